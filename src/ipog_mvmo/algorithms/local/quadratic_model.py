"""A quadratic model that interpolates 2 D + 1 points, and its minimum within a trust region.

As in NEWUOA (Powell, 2006), each fit changes the Hessian as little as it can. Here the gradient is
lightly penalised too, which makes the system positive definite for any points.
"""

import math
from typing import NamedTuple

from ipog_mvmo.numerics.cholesky import solve_shifted
from ipog_mvmo.numerics.compiler import inline, routine
from ipog_mvmo.numerics.lanes import sqrt
from ipog_mvmo.numerics.memory import Array, matrix, vector, zeros
from ipog_mvmo.numerics.vectors import add_scaled, copy, dot, fill

_LINEAR_WEIGHT = 100.0  # How much more freely the gradient changes than the Hessian.
_RIDGE = 1e-9
_AT_BOUND = 1e-14
_ENOUGH_GAIN = 1e-3


class Model(NamedTuple):
    """The points, the model about the best of them, and scratch space."""

    points: Array
    values: Array
    offsets: Array  # From the best point. Zero for a point without a finite value.
    hessian: Array
    kernel: Array
    factor: Array
    residuals: Array
    weights: Array
    ridge: Array
    gradient: Array
    step: Array
    slope: Array
    direction: Array
    product: Array


def allocate_model(dim: int) -> Model:
    """Allocate a model."""
    count = 2 * dim + 1
    return Model(
        *(matrix(count, dim), zeros(count), matrix(count, dim), matrix(dim, dim)),
        *(matrix(count, count) for _ in range(2)),
        *(vector(count) for _ in range(3)),
        *(vector(dim) for _ in range(5)),
    )


@routine
def _hessian_times(model: Model, row: Array, dim: int) -> float:
    """Set `product` to H row, and return row' H row."""
    for j in range(dim):
        model.product[j] = dot(model.hessian[j], row, dim)
    return dot(model.product, row, dim)


@routine
def _dot(a: Array, b: Array, dim: int) -> float:
    return dot(a, b, dim)  # Compiled once, and not at every use.


@routine
def _add(out: Array, factor: float, row: Array) -> None:
    add_scaled(out, out, factor, row)


@routine
def fit(model: Model, best: int, dim: int) -> None:
    """Make the model interpolate the points, or reset it if that fails."""
    offsets, count, scale = model.offsets, len(model.values), 0.0
    for i in range(count):
        copy(offsets[i], model.points[i if model.values[i] < math.inf else best])
        _add(offsets[i], -1.0, model.points[best])
        scale += _dot(offsets[i], offsets[i], dim) / count
    for i in range(count):
        for k in range(i + 1):
            inner = _dot(offsets[i], offsets[k], dim) / scale
            model.kernel[i, k] = model.kernel[k, i] = inner * (_LINEAR_WEIGHT + inner)
        rise = model.values[i] - model.values[best] - 0.5 * _hessian_times(model, offsets[i], dim)
        is_used = model.kernel[i, i] > 0.0
        model.residuals[i] = rise if is_used else 0.0
        model.ridge[i] = _RIDGE * model.kernel[i, i] if is_used else 1.0
    is_solved = solve_shifted(
        model.weights, model.kernel, model.ridge, model.residuals, model.factor
    )
    fill(model.gradient, 0.0)
    for i in range(count):
        weight = model.weights[i] / scale
        _add(model.gradient, _LINEAR_WEIGHT * weight, offsets[i])
        for j in range(dim):
            _add(model.hessian[j], 2.0 * weight * offsets[i, j] / scale, offsets[i])
    if not (is_solved and math.isfinite(_dot(model.gradient, model.gradient, dim))):
        fill(model.hessian, 0.0)
        fill(model.gradient, 0.0)


@routine
def minimise(model: Model, x: Array, radius: float, dim: int) -> float:
    """Set the step by truncated conjugate gradients, and return the gain that the model promises.

    A variable that meets a bound of the unit cube stays there, and the iteration restarts.
    """
    step, direction, gain, previous = model.step, model.direction, 0.0, 0.0
    fill(step, 0.0)
    copy(model.slope, model.gradient)
    for _ in range(2 * dim):
        size = _next_direction(model, x, previous, dim)
        if not size > 0.0:
            break
        bend, rate = _hessian_times(model, direction, dim), -_dot(direction, model.slope, dim)
        square, along = _dot(direction, direction, dim), _dot(step, direction, dim)
        room = max(radius * radius - _dot(step, step, dim), 0.0)
        to_edge = (sqrt(along * along + square * room) - along) / square
        length, previous = min(to_edge, rate / bend if bend > 0.0 else math.inf), size
        for j in range(dim):
            to_bound = ((1.0 if direction[j] > 0.0 else 0.0) - x[j] - step[j]) / direction[j]
            if direction[j] and to_bound < length:
                length, previous = max(to_bound, 0.0), 0.0
        won = length * (rate - 0.5 * length * bend)
        if not won >= 0.0:
            break
        gain += won
        _add(step, length, direction)
        _add(model.slope, length, model.product)
        if length == to_edge or (previous > 0.0 and won < _ENOUGH_GAIN * gain):
            break
    return gain


@inline
def _next_direction(model: Model, x: Array, previous: float, dim: int) -> float:
    """Set the conjugate direction of the free variables. Return their squared slope."""
    free_slope, size = model.product, 0.0
    for j in range(dim):
        place, slope, step = x[j] + model.step[j], model.slope[j], model.step[j]
        is_at_lower = place <= _AT_BOUND and (slope > 0.0 or step < 0.0)
        is_at_upper = place >= 1.0 - _AT_BOUND and (slope < 0.0 or step > 0.0)
        free_slope[j] = 0.0 if is_at_lower or is_at_upper else slope
        size += free_slope[j] * free_slope[j]
    for j in range(dim):
        kept = size / previous * model.direction[j] if previous > 0.0 else 0.0
        model.direction[j] = kept - free_slope[j] if free_slope[j] else 0.0
    return size
