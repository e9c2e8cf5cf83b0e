"""A trust-region search on quadratic models. Its long steps suit noise and kinks."""

import math

import numpy as np

from ipog_mvmo.algorithms.local.quadratic_model import Model, allocate_model, fit, minimise
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.tally import Tally, end_iteration, evaluate, running
from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.lanes import sqrt
from ipog_mvmo.numerics.memory import Array
from ipog_mvmo.numerics.sorting import argmin
from ipog_mvmo.numerics.vectors import dot

_FIRST_RADIUS, _LAST_RADIUS = 0.1, 1e-8  # As shares of the bounds' width.
_FAR = 3.0  # Radii. After a poor step, a point beyond this is replaced before the radius shrinks.
_TOO_SHORT = 0.05
_POOR, _GOOD = 0.1, 0.7  # Ratios of the gain to the promised gain.
_SHRINKAGE = 0.7


def search(objective: Objective) -> None:
    """Search from the best point until the radius is tiny, or the run or its phase ends."""
    model, x = allocate_model(objective.dim), objective.best_in_unit_cube
    variables, radius = np.arange(objective.dim), _FIRST_RADIUS
    above = np.where(x < 1 - 0.3 * radius, np.minimum(x + radius, 1.0), x - 2 * radius)
    below = np.where(x > 0.3 * radius, np.maximum(x - radius, 0.0), x + 2 * radius)
    model.points[:, : objective.dim] = x
    model.points[2 * variables + 1, variables] = above
    model.points[2 * variables + 2, variables] = below
    model.values[0] = objective.best_ranking_value * objective.calibration.factor
    _search(objective.tally, model)


@entry
def _search(tally: Tally, model: Model) -> None:
    dim, values, radius, was_poor = tally.dim, model.values, _FIRST_RADIUS, False
    evaluate(tally, model.points[1:], values[1:])
    while running(tally) and radius > _LAST_RADIUS:
        best = argmin(values, len(values))
        x = model.points[best]
        fit(model, best, dim)
        promised = minimise(model, x, radius, dim)
        length = sqrt(dot(model.step, model.step, dim))
        worst, distance = _farthest(model, best, dim)
        is_useless = not (promised > 0.0 and length > _TOO_SHORT * radius)
        mends_the_points = is_useless or (was_poor and distance > _FAR * radius)
        radius *= 0.5 if is_useless else 1.0
        if mends_the_points:
            _step_towards(model, x, model.points[worst], radius, dim)
        for j in range(dim):
            model.points[worst, j] = min(max(x[j] + model.step[j], 0.0), 1.0)
        evaluate(tally, model.points[worst : worst + 1], values[worst:])
        ratio = (values[best] - values[worst]) / promised
        was_poor = not (mends_the_points or ratio > _POOR)
        if was_poor and (distance <= _FAR * radius or values[worst] == math.inf):
            radius *= _SHRINKAGE
        elif ratio > _GOOD and not mends_the_points:
            radius = min(max(radius, 2.0 * length), 1.0)
        end_iteration(tally)


@inline
def _farthest(model: Model, best: int, dim: int) -> tuple[int, float]:
    """Return the point to replace and its distance, which is inf if it has no finite value."""
    worst, largest = 0, -1.0
    for i in range(len(model.values)):
        square = dot(model.offsets[i], model.offsets[i], dim)
        square = square if model.values[i] < math.inf else math.inf
        if square > largest and i != best:
            worst, largest = i, square
    return worst, sqrt(largest)


@inline
def _step_towards(model: Model, x: Array, point: Array, radius: float, dim: int) -> None:
    """Step by the radius along the line through a point: downhill if the model knows."""
    step = model.step
    for j in range(dim):
        step[j] = point[j] - x[j]
    is_downhill = dot(step, model.gradient, dim) < 0.0
    size = (radius if is_downhill else -radius) / max(sqrt(dot(step, step, dim)), 1e-300)
    for j in range(dim):
        step[j] *= size if 0.0 <= x[j] + size * step[j] <= 1.0 else -size
