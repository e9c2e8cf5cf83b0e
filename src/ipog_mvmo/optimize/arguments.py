"""Check the arguments of `minimize` before anything is compiled or evaluated."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ipog_mvmo.algorithms import Algorithm, load_algorithm
from ipog_mvmo.numerics.memory import Array


def find_algorithm(method: str | Path) -> Algorithm:
    """Load a built-in algorithm by name, or a plug-in by the path of its file."""
    path = Path(str(method))
    if path.suffix != ".py":
        return load_algorithm(str(method))
    if not path.is_file():
        raise ValueError(f"There is no plug-in file {path}.")
    return load_algorithm(path.stem, [path])


def check_x0(x0: ArrayLike, limits: Array) -> Array:
    """Return x0 as an array, or raise ValueError if it is not within the bounds."""
    start = np.array(x0, dtype=np.float64, ndmin=1)
    if start.shape != (len(limits),):
        raise ValueError(f"x0 has shape {start.shape}, but the bounds are for ({len(limits)},).")
    for i, (value, (lower, upper)) in enumerate(zip(start, limits, strict=True)):
        if not lower <= value <= upper:
            raise ValueError(f"x0[{i}] = {value} is outside its bounds ({lower}, {upper}).")
    return start
