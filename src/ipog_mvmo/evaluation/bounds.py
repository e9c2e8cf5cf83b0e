"""Check the bounds that a user gives."""

from collections.abc import Iterable, Mapping, Sequence, Sized
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ipog_mvmo.evaluation.tally import MAX_DIM
from ipog_mvmo.numerics.memory import Array


def check_bounds(bounds: Any, x0: ArrayLike | None = None) -> Array:
    """Return scipy.optimize.Bounds, or pairs from any iterable, as a (D, 2) array."""
    if hasattr(bounds, "lb"):
        # As in SciPy, one pair of numbers stands for every variable of x0.
        repeats = np.size(x0) if x0 is not None and np.size(bounds.lb) == 1 else 1
        bounds = np.tile(np.column_stack([bounds.lb, bounds.ub]), (repeats, 1))
    is_ready = isinstance(bounds, Sequence | Mapping) or hasattr(bounds, "__array__")
    if isinstance(bounds, Iterable) and not is_ready:
        bounds = list(islice(bounds, MAX_DIM + 1))
    if isinstance(bounds, Sized) and len(bounds) > MAX_DIM:
        raise ValueError(f"At most {MAX_DIM:,} variables are supported, not {len(bounds):,}.")

    expected = "bounds must be scipy.optimize.Bounds or one (lower, upper) pair for each variable"
    try:
        limits = np.array(bounds, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{expected}: {error}") from None
    if limits.ndim != 2 or limits.shape[1] != 2 or not len(limits):
        raise ValueError(
            f"{expected}, not {'None' if bounds is None else f'shape {limits.shape}'}."
        )

    for i, (lower, upper) in enumerate(limits.tolist()):
        problems = {
            "must be finite, not inf, NaN or None": not np.isfinite([lower, upper]).all(),
            "are reversed": lower > upper,
            "are further apart than a float can hold": upper - lower == np.inf,
        }
        for problem, found in problems.items():
            if found:
                raise ValueError(f"The bounds of variable {i}, ({lower}, {upper}), {problem}.")
    return limits
