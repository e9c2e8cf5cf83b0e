"""Logarithmic scales, and an objective through which an algorithm searches on them."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ipog_mvmo.evaluation import tally
from ipog_mvmo.evaluation.evaluators import Binding, RowAllocator, bind_hook
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.numerics.dense import exps, logs
from ipog_mvmo.numerics.memory import Array

WIDE = 300  # Positive bounds with at least this ratio may be meant on either scale.
_SMALL = 0.02  # Of its upper bound. A best value below this suggests a logarithmic scale.
_LINEAR_PART = 0.3  # Of such a variable's scale, in units of its logarithmic part.


def spans_decades(objective: Objective) -> Any:
    """Return which variables have wide positive bounds, and no stated scale."""
    lower, upper = objective.limits.T
    is_stated = objective.is_log | objective.is_choice
    return (lower > 0) & (upper >= WIDE * lower) & ~is_stated


def seems_logarithmic(objective: Objective, x: Array) -> Any:
    """Return which of those variables are small in a good point."""
    return spans_decades(objective) & (x < _SMALL * objective.limits[:, 1])


class Scales:
    """Maps the variables in `scaled` to [0, 1]: by their logarithm up to a knee, then linearly.

    A logarithmic variable has its knee at the upper bound. One that spans decades, and is true in
    `guesses`, gets a knee that leaves part of its scale linear, so that it suits either meaning.
    """

    def __init__(self, objective: Objective, guesses: Any) -> None:
        lower, upper = objective.limits.T
        is_scaled = objective.is_log | (spans_decades(objective) & guesses)
        self.scaled = chosen = np.flatnonzero(is_scaled & (lower < upper))
        self._limits = lower[chosen], upper[chosen]
        lower = np.maximum(objective.bounds[chosen, 0], lower[chosen] / 2)  # With half a step.
        self._knees = upper = objective.bounds[chosen, 1]
        if len(chosen):
            guessed = upper / (_LINEAR_PART * (logs(upper) - logs(lower)))
            self._knees = np.where(objective.is_log[chosen], upper, guessed)
            self._log_knees = logs(self._knees)
            self._origin = self._stretched(lower)
            self._width = self._stretched(upper) - self._origin

    def _stretched(self, x: Array) -> Array:
        return np.where(x < self._knees, logs(x) - self._log_knees, x / self._knees - 1)

    def forward(self, points: Array) -> Array:
        """Return points with their scaled variables in [0, 1]."""
        points = points.copy()
        if len(self.scaled):
            stretched = self._stretched(points[..., self.scaled])
            points[..., self.scaled] = np.clip((stretched - self._origin) / self._width, 0, 1)
        return points

    def back(self, points: Array) -> Array:
        """Undo `forward`."""
        points = points.copy()
        if len(self.scaled):
            u = self._origin + points[..., self.scaled] * self._width
            x = np.where(u < 0, exps(np.minimum(u, 0) + self._log_knees), self._knees * (1 + u))
            points[..., self.scaled] = np.clip(x, *self._limits)
        return points

    def slopes(self, x: Array) -> Array:
        """Return the derivative of `back` where it gives x."""
        slopes = np.ones(len(x))
        if len(self.scaled):
            slopes[self.scaled] = np.minimum(x[self.scaled], self._knees) * self._width
        return slopes


class Rescaled(Objective):
    """Another objective on other scales, with what is left of its budget.

    A point that the other remembers counts here, but costs nothing there.
    """

    def __init__(self, outer: Objective, scales: Scales) -> None:
        self._outer, self._scales, self._synced = outer, scales, 0
        limits, steps = outer.limits.copy(), outer.steps.copy()
        limits[scales.scaled], steps[scales.scaled] = (0, 1), 0
        self._best = scales.forward(outer.best_x) if outer.evaluations else None
        self._outer_best = outer.best_x
        super().__init__(
            _Through(self._evaluate_outside, outer.has_constraints),
            limits,
            budget=outer.remaining + (self._best is not None),
            starts=np.random.default_rng(0),
            gradient=self._gradient_outside if outer.has_gradient else None,
            callback=self._follow,
            steps=steps,
        )
        self.begin(outer.calibration)
        self.tally["start_random"] = outer.tally["start_random"]
        if self._best is not None:
            self.evaluate(self._best[None])
            if outer.tally["x0_is_next"]:
                self.start_next_at(self.best_in_unit_cube)

    def _outside(self, points: Array) -> Array:
        found = self._scales.back(points)
        if len(self._scales.scaled):
            if self._best is not None:  # The way there and back rounds.
                found[(points == self._best).all(axis=1)] = self._outer_best
            found = np.array([self._outer.rounded(x) for x in found])
        return found

    def _evaluate_outside(self, points: Array) -> Array:
        rows = self._outer.recall_or_evaluate(self._outside(points))
        if not self._outer.running:
            self.end(self._outer.stop, after=len(rows))
        return rows

    def _gradient_outside(self, point: Array) -> Array:
        x = self._outside(point[None])[0]
        assert self._outer.gradient
        return np.asarray(self._outer.gradient(x), float) * self._scales.slopes(x)

    def _follow(self, _self: Objective) -> str:
        outer, ended = self._outer, self.iterations - self._synced
        self._synced = self.iterations
        if not ended:
            outer.report_progress()
        for _ in range(ended):
            tally.count_iteration(outer.address)
        return "" if outer.running else outer.stop

    def end_phase(self, name: str) -> None:
        """Record the end of a phase in the other objective, which also gets its next starts."""
        self._outer.tally["start_random"] = self.tally["start_random"]
        self._outer.end_phase(name)


class _Through:
    """An evaluator of rows that hold a cost and its constraints."""

    def __init__(self, evaluate: Callable[[Array], Array], has_constraints: bool) -> None:
        self._evaluate, self.has_constraints = evaluate, has_constraints

    def bind(self, points: Array, values: Array, allocate: RowAllocator | None = None) -> Binding:
        def hook(count: int) -> None:
            rows = self._evaluate(points[:count])
            values[:count] = math.inf
            values[: len(rows)] = rows[:, 0]
            if allocate:
                allocate(rows.shape[1] - 1)[: len(rows), 1:] = rows[:, 1:]

        return bind_hook(hook, [])
