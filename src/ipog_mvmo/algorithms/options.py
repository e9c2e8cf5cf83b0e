"""An algorithm's options: their defaults and limits, and checking what users give."""

import math
import re
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

import numpy as np

from ipog_mvmo.text.names import match_name

_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


@dataclass(frozen=True)
class Option:
    """An option's default, description, and limits or choices."""

    default: Any
    description: str = ""
    above: float = -math.inf
    at_least: float = -math.inf
    at_most: float = math.inf
    choices: tuple[str, ...] = ()

    @property
    def allowed(self) -> str:
        """The choices or the limits, in words."""
        limits = {"above": self.above, "at least": self.at_least, "at most": self.at_most}
        stated = [f"{words} {limit:g}" for words, limit in limits.items() if math.isfinite(limit)]
        return ", ".join(self.choices or stated)

    def fresh_default(self) -> Any:
        """Return the default, or a copy if a run could edit it."""
        is_mutable = isinstance(self.default, list | dict | set | np.ndarray)
        return deepcopy(self.default) if is_mutable else self.default

    def check(self, name: str, value: Any) -> Any:
        """Return the value in the default's type, or raise ValueError."""
        if self.choices:
            return match_name(value, self.choices, name)
        if isinstance(self.default, bool):
            if str(value).casefold() not in _TRUTH:
                raise ValueError(f"Option {name!r} must be true or false, not {value!r}.")
            return _TRUTH[str(value).casefold()]
        if isinstance(self.default, int | float):
            return self._check_number(name, value)
        if isinstance(self.default, list | tuple | np.ndarray) and isinstance(value, list):
            return self._as_sequence(name, value)
        return value

    def _as_sequence(self, name: str, value: list[Any]) -> Any:
        """Restore the type of a sequence, which JSON and YAML do not keep."""
        if not isinstance(self.default, np.ndarray):
            return tuple(value) if isinstance(self.default, tuple) else value
        try:
            return np.array(value, np.result_type(self.default, np.array(value)))
        except (TypeError, ValueError):
            raise ValueError(f"Option {name!r} must be an array, not {value!r}.") from None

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


def as_json(value: Any) -> Any:
    """Return a value as JSON can hold it. Any other object becomes a text that identifies it."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(as_json, value))
    if isinstance(value, set | frozenset):
        return sorted(map(as_json, value), key=repr)
    if isinstance(value, bool | int | float | str | None):
        return value
    return re.sub(r" at 0x[0-9a-fA-F]+", "", str(value))


def resolve(known: Mapping[str, Option], given: Mapping[str, Any], owner: str) -> dict[str, Any]:
    """Return every option's value: the given one, checked, or else the default."""
    values = {name: option.fresh_default() for name, option in known.items()}
    for typed, value in given.items():  # Of two spellings of one name, the later holds.
        name = match_name(typed, known, f"{owner} option")
        option = known[name]
        # A stored default may be one that JSON cannot hold, such as a function.
        is_stored_default = repr(value) == repr(as_json(option.default))
        values[name] = option.fresh_default() if is_stored_default else option.check(name, value)
    return values
