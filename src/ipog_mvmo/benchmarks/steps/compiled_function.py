"""A benchmark function as users see it."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ipog_mvmo.benchmarks.steps.program import Program
from ipog_mvmo.numerics.memory import Array


class CompiledFunction:
    """One function in one dimension. Call it with a point or an (n, D) array."""

    name: str
    f_opt: float
    x_opt: Array

    def __init__(self, function: int, dim: int, suite: str) -> None:
        self.function, self.dim, self.suite = function, dim, suite
        self.bounds = np.tile([-100.0, 100.0], (dim, 1))
        self.evaluator = Program(dim)

    def __call__(self, x: ArrayLike) -> Any:
        points = np.asarray(x, dtype=np.float64)
        if points.ndim == 1 and len(points) == self.dim:
            return self.evaluator.value_at(points)
        if points.ndim != 2 or points.shape[1] != self.dim:
            raise ValueError(
                f"{self!r} takes shape ({self.dim},) or (n, {self.dim}), not {points.shape}."
            )
        return self.evaluator(points)
