"""What an algorithm written in plain Python sees of its objective."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ipog_mvmo.evaluation import tally
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.numerics.memory import Array, matrix


class _RunIsOver(BaseException):
    """Not an Exception, so that a solver neither swallows it nor the user's error inside it."""

    def __init__(self, error: Exception | None = None) -> None:
        self.error = error


def _shielded(function: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return function(*arguments)
    except Exception as error:
        raise _RunIsOver(error) from None


class Problem:
    """The function to minimise. Once the run is over, calling it leaves the solver.

    Attributes:
        bounds: a (dim, 2) array of lower and upper bounds.
        dim: the number of variables.
        budget: the number of evaluations that the run may use.
    """

    def __init__(self, objective: Objective) -> None:
        self._objective = objective
        self._bounds = objective.bounds[objective.free]
        self.bounds, self.dim, self.budget = self._bounds.copy(), objective.dim, objective.budget

    def __call__(self, x: ArrayLike) -> Any:
        """Return the value of one point, or of each row. What is not finite comes back as inf."""
        given = np.asarray(x, dtype=np.float64)
        if given.ndim not in (1, 2) or given.shape[-1] != self.dim:
            raise ValueError(
                f"The problem takes shape ({self.dim},) or (n, {self.dim}), not {given.shape}."
            )
        if not np.all((self._bounds[:, 0] <= given) & (given <= self._bounds[:, 1])):
            raise ValueError("The algorithm asked for a point outside the bounds, or with NaN.")
        points = np.tile(self._objective.bounds[:, 0], (given.size // self.dim, 1))
        points[:, self._objective.free] = given
        values = _shielded(self._objective.evaluate, points)
        if not self._objective.running:
            raise _RunIsOver
        return values if given.ndim == 2 else float(values[0])

    def initial_points(self, count: int) -> Array:
        """Return the next `count` of the starting points that all algorithms share."""
        unit = matrix(count, self.dim)
        tally.draw_starts(self._objective.tally, unit)
        lower, upper = self._bounds.T
        return np.minimum(lower + unit[:, : self.dim] * (upper - lower), upper)

    def end_iteration(self) -> None:
        """Count an iteration, for the convergence curves and the user's callback."""
        _shielded(tally.count_iteration, self._objective.tally)


def adapt(solve: Callable[..., object]) -> Callable[..., None]:
    """Give a plug-in's `solve` the form of a built-in algorithm's."""

    def solve_objective(objective: Objective, rng: np.random.Generator, /, **options: Any) -> None:
        error = None
        try:
            solve(Problem(objective), rng, **options)
        except _RunIsOver as end:
            error = end.error
        if error is not None:
            raise error

    return solve_objective
