"""An algorithm's options: their defaults and limits, and checking what users give."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ipog_mvmo.text.names import match_name

_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


@dataclass(frozen=True)
class Option:
    """A value must have the default's type, and lie within the limits or among the choices."""

    default: Any
    above: float = -math.inf
    at_least: float = -math.inf
    at_most: float = math.inf
    choices: tuple[str, ...] = ()

    def check(self, name: str, value: Any) -> Any:
        if self.choices:
            return match_name(value, self.choices, name)
        if isinstance(self.default, bool):
            if str(value).casefold() not in _TRUTH:
                raise ValueError(f"Option {name!r} must be true or false, not {value!r}.")
            return _TRUTH[str(value).casefold()]
        if isinstance(self.default, int | float):
            return self._check_number(name, value)
        return value

    def _check_number(self, name: str, value: Any) -> float:
        try:
            number = math.nan if isinstance(value, bool | np.bool_) else float(value)
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        is_whole = isinstance(self.default, int)
        limits = {
            "a finite number": math.isfinite(number),
            "a whole number below 2^53": not is_whole or (number % 1 == 0 and abs(number) < 2**53),
            f"above {self.above:g}": number > self.above,
            f"at least {self.at_least:g}": number >= self.at_least,
            f"at most {self.at_most:g}": number <= self.at_most,
        }
        for limit, holds in limits.items():
            if not holds:
                raise ValueError(f"Option {name!r} must be {limit}, not {value!r}.")
        return int(number) if is_whole else number


def resolve(known: Mapping[str, Option], given: Mapping[str, Any], owner: str) -> dict[str, Any]:
    """Return every option's value: the given one, checked, or else the default."""
    values = {name: option.default for name, option in known.items()}
    for typed, value in given.items():  # Of two spellings of one name, the later holds.
        name = match_name(typed, known, f"{owner} option")
        values[name] = known[name].check(name, value)
    return values
