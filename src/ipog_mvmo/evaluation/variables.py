"""The kinds of variable that a named search space is made of."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real as Number
from typing import Any

MAX_CHOICES = 1000


@dataclass(frozen=True)
class Real:
    """A real variable.

    Parameters
    ----------
    lower, upper : float
        Finite bounds, which are both included.
    log : bool, optional
        Search on a logarithmic scale. The bounds must then be positive.
    step : float, optional
        Allow only the values lower + k step.

    Examples
    --------
    >>> from ipog_mvmo import Real, minimize
    >>> space = {"width": Real(0, 1, step=0.25)}
    >>> minimize(lambda x: abs(x["width"] - 0.7), space).x
    {'width': 0.75}
    """

    lower: float
    upper: float
    log: bool = False
    step: float | None = None

    def __post_init__(self) -> None:
        _check_range(self, self.lower, self.upper, self.log)
        if self.step is not None and not (_is_finite(self.step) and self.step > 0):
            raise ValueError(f"{self}: the step must be a number above 0.")


@dataclass(frozen=True)
class Integer:
    """A whole number.

    Parameters
    ----------
    lower, upper : int
        Both are included.
    log : bool, optional
        Search on a logarithmic scale. The bounds must then be positive.

    Examples
    --------
    >>> from ipog_mvmo import Integer, minimize
    >>> minimize(lambda x: (x["ribs"] - 4.2) ** 2, {"ribs": Integer(1, 12)}).x
    {'ribs': 4}
    """

    lower: int
    upper: int
    log: bool = False

    def __post_init__(self) -> None:
        _check_range(self, self.lower, self.upper, self.log)
        if self.lower % 1 or self.upper % 1 or max(-self.lower, self.upper) >= 2**52:
            raise ValueError(f"{self}: the bounds must be whole numbers, below 2^52 in size.")


@dataclass(frozen=True)
class Choice:
    """One of some values, which have no order.

    Parameters
    ----------
    values : sequence
        Any objects, all different, and at most 1,000.

    Examples
    --------
    >>> from ipog_mvmo import Choice, minimize
    >>> minimize(lambda x: len(x["alloy"]), {"alloy": Choice(["bronze", "tin"])}).x
    {'alloy': 'tin'}
    """

    values: Sequence[Any]

    def __post_init__(self) -> None:
        given = self.values
        if isinstance(given, str | bytes | set | frozenset) or not isinstance(given, Iterable):
            raise ValueError(f"A Choice takes a list of values, not {given!r}.")
        object.__setattr__(self, "values", values := tuple(given))
        if not 0 < len(values) <= MAX_CHOICES:
            raise ValueError(f"A Choice needs 1 to {MAX_CHOICES:,} values, not {len(values):,}.")
        if len(set(map(repr, values))) < len(values):
            raise ValueError(f"{self} has a value twice.")


def _is_finite(number: object) -> bool:
    return isinstance(number, Number) and math.isfinite(number)


def _check_range(variable: object, lower: float, upper: float, log: bool) -> None:
    if not (_is_finite(lower) and _is_finite(upper)):
        raise ValueError(f"{variable}: the bounds must be finite numbers.")
    if lower > upper:
        raise ValueError(f"{variable}: the bounds are reversed.")
    if log not in (True, False):
        raise ValueError(f"{variable}: log must be True or False.")
    if log and lower <= 0:
        raise ValueError(f"{variable}: a logarithmic scale needs positive bounds.")
