"""Check that what a user's function returns is real numbers, as many as expected."""

import contextlib
import numbers
import reprlib
from decimal import Decimal
from typing import Any

import numpy as np

from ipog_mvmo.numerics.memory import Array

_REAL = float, numbers.Real, Decimal


def as_scalar(returned: Any) -> float:
    """Return the objective's value as a float."""
    if isinstance(returned, _REAL):
        return float(returned)
    return float(as_reals(returned, 1, "fun must return a real scalar")[0])


def as_reals(returned: Any, size: int | None, rule: str) -> Array:
    """Return a flat array of `size` numbers, or of any number. Raise ValueError with the rule."""
    if (
        type(returned) is np.ndarray
        and returned.dtype == np.float64
        and size in (None, returned.size)
    ):
        return returned.flatten()  # The usual case, without the checks below.
    with contextlib.suppress(ValueError):  # A ragged sequence.
        values = np.asarray(returned)
        if np.ma.is_masked(returned):  # What lies beneath a mask is no value.
            values = np.where(returned.mask, np.nan, values)
        if size in (None, values.size) and values.dtype.kind in "fiub":
            return values.astype(np.float64).reshape(-1)
    if isinstance(returned, np.ndarray):
        raise ValueError(f"{rule}, not a {returned.dtype} array of shape {returned.shape}.")
    raise ValueError(f"{rule}, not {reprlib.repr(returned)}.")
