"""Logarithmic scales: which variables have one, and the way there and back."""

from typing import Any

import numpy as np

from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.numerics.calls import floats_at
from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.dense import logs
from ipog_mvmo.numerics.elementary import exp
from ipog_mvmo.numerics.memory import Array, Pointer, offset

WIDE = 300  # Positive bounds with at least this ratio may be meant on either scale.
_SMALL = 0.02  # Of its upper bound. A best value below this suggests a logarithmic scale.
_LINEAR_PART = 0.3  # Of such a variable's scale, in units of its logarithmic part.
_COLUMNS = 7  # Of `Scales.table`.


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
        limits = lower[chosen], upper[chosen]
        self.table = np.empty((len(chosen), _COLUMNS))
        lower = np.maximum(objective.bounds[chosen, 0], lower[chosen] / 2)  # With half a step.
        self._knees = upper = objective.bounds[chosen, 1]
        if len(chosen):
            guessed = upper / (_LINEAR_PART * (logs(upper) - logs(lower)))
            self._knees = np.where(objective.is_log[chosen], upper, guessed)
            self._log_knees = logs(self._knees)
            self._origin = self._stretched(lower)
            self._width = self._stretched(upper) - self._origin
            columns = chosen, self._origin, self._width, self._knees, self._log_knees, *limits
            self.table[:] = np.column_stack(columns)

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
        """Undo `forward`, for rows of points."""
        points = points.copy()
        if len(self.scaled):
            _unscale_each(self.table.ctypes.data, len(self.table), points)
        return points

    def slopes(self, x: Array) -> Array:
        """Return the derivative of `back` where it gives x."""
        slopes = np.ones(len(x))
        if len(self.scaled):
            slopes[self.scaled] = np.minimum(x[self.scaled], self._knees) * self._width
        return slopes


@inline
def unscale(table: int, count: int, x: Pointer) -> None:
    """Take one point back from its scales, given the address and length of `Scales.table`."""
    for k in range(count):
        row = offset(floats_at(table), _COLUMNS * k)
        j, origin, width, knee, log_knee = int(row[0]), row[1], row[2], row[3], row[4]
        u = origin + x[j] * width
        value = exp(u + log_knee) if u < 0 else knee * (1 + u)
        x[j] = min(max(value, row[5]), row[6])


@entry
def _unscale_each(table: int, count: int, points: Array) -> None:
    for i in range(len(points)):
        unscale(table, count, offset(points, i * points.shape[1]))
