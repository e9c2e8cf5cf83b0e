"""Check the arguments of `minimize` before anything is compiled or evaluated."""

from collections.abc import Sized
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds

from ipog_mvmo.algorithms import Algorithm, load_algorithm
from ipog_mvmo.evaluation.tally import MAX_DIM
from ipog_mvmo.numerics.memory import Array


def find_algorithm(method: str | Path) -> Algorithm:
    """Load a built-in algorithm by name, or a plug-in by the path of its file."""
    path = Path(str(method))
    if path.suffix != ".py":
        return load_algorithm(str(method))
    if not path.is_file():
        raise ValueError(f"There is no plug-in file {path}.")
    return load_algorithm(path.stem, [path.parent])


def check_bounds(bounds: Bounds | ArrayLike, x0: ArrayLike | None) -> Array:
    """Return the bounds as a (D, 2) array."""
    if isinstance(bounds, Bounds):
        # As in SciPy, one pair of numbers stands for every variable of x0.
        repeats = np.size(x0) if x0 is not None and np.size(bounds.lb) == 1 else 1
        bounds = np.tile(np.column_stack([bounds.lb, bounds.ub]), (repeats, 1))
    if isinstance(bounds, Sized) and len(bounds) > MAX_DIM:
        raise ValueError(f"At most {MAX_DIM:,} variables are supported, not {len(bounds):,}.")

    expected = "bounds must be scipy.optimize.Bounds or one (lower, upper) pair for each variable"
    try:
        box = np.array(bounds, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{expected}: {error}") from None
    if box.ndim != 2 or box.shape[1] != 2 or not len(box):
        raise ValueError(f"{expected}, not {'None' if bounds is None else f'shape {box.shape}'}.")

    for i, (lower, upper) in enumerate(box.tolist()):
        problems = {
            "must be finite, not inf, NaN or None": not np.isfinite([lower, upper]).all(),
            "are reversed": lower > upper,
            "are further apart than a float can hold": upper - lower == np.inf,
        }
        for problem, found in problems.items():
            if found:
                raise ValueError(f"The bounds of variable {i}, ({lower}, {upper}), {problem}.")
    return box


def check_x0(x0: ArrayLike, box: Array) -> Array:
    start = np.array(x0, dtype=np.float64, ndmin=1)
    if start.shape != (len(box),):
        raise ValueError(f"x0 has shape {start.shape}, but the bounds are for ({len(box)},).")
    for i, (value, (lower, upper)) in enumerate(zip(start, box, strict=True)):
        if not lower <= value <= upper:
            raise ValueError(f"x0[{i}] = {value} is outside its bounds ({lower}, {upper}).")
    return start
