"""Newton directions for F + phi / t: a damped BFGS model of F, and phi's exact diagonal Hessian.

phi is the log barrier of the unit cube. F + phi / t has the minimiser of the paper's t F + phi.
"""

import math
from typing import NamedTuple

from ipog_mvmo.algorithms.method.line_search import distance_to_bound
from ipog_mvmo.numerics.cholesky import solve_shifted
from ipog_mvmo.numerics.compiler import inline, routine
from ipog_mvmo.numerics.lanes import NARROW, sqrt
from ipog_mvmo.numerics.memory import Array, across, load, matrix, store, vector
from ipog_mvmo.numerics.products import combine_rows
from ipog_mvmo.numerics.vectors import add_two_at, dot, mix, set_identity

_FIRST_STEP = 0.1  # As a share of the bounds' width, before anything is known of the curvature.
_DAMPING = 0.2  # Powell's
_MAX_STEP_OVER_DISTANCE = 100.0
_MAX_SOLVES = 8


class Newton(NamedTuple):
    """The BFGS model and the arrays of a Newton step."""

    model: Array
    factor: Array
    descent: Array  # Minus the gradient of F + phi / t.
    barrier_curvature: Array
    direction: Array
    predicted_change: Array


def allocate_newton(dim: int) -> Newton:
    """Allocate the arrays of a Newton step."""
    return Newton(matrix(dim, dim), matrix(dim, dim), *(vector(dim) for _ in range(4)))


@inline
def reset_model(newton: Newton, gradient: Array) -> None:
    """Reset the model to a multiple of the identity.

    The usual rescaling after the first step is left out: BFGS soon corrects a curvature that is
    too low, but stalls in flat directions on one that is too high.
    """
    dim = len(newton.model)
    set_identity(newton.model, dim, sqrt(dot(gradient, gradient, dim)) / _FIRST_STEP)


@routine
def find_direction(newton: Newton, x: Array, gradient: Array, t: float) -> float:
    """Set the direction; return the slope of F + phi / t along it, or 0 if there is none."""
    dim = len(newton.model)
    for j in range(0, dim, NARROW):
        from_lower, from_upper = 1.0 / load(x, j), 1.0 / (1.0 - load(x, j))
        store(newton.descent, j, (from_lower - from_upper) / t - load(gradient, j))
        store(newton.barrier_curvature, j, (from_lower * from_lower + from_upper * from_upper) / t)
    shift, slope = newton.barrier_curvature, 0.0
    for _ in range(_MAX_SOLVES):
        if not solve_shifted(newton.direction, newton.model, shift, newton.descent, newton.factor):
            reset_model(newton, gradient)  # Rounding has made it indefinite.
            continue
        slope = -dot(newton.descent, newton.direction, dim)
        if not _damp_near_bounds(newton, x):
            break
    return slope if math.isfinite(slope) else 0.0


@inline
def _damp_near_bounds(newton: Newton, x: Array) -> bool:
    """Damp coordinates so near a bound that they would shrink the whole step to nothing.

    The barrier does this by itself unless F is huge beside 1 / t. Say whether there were any.
    """
    found = False
    for j in range(len(newton.model)):
        wanted, room = abs(newton.direction[j]), distance_to_bound(x[j], newton.direction[j])
        if wanted > _MAX_STEP_OVER_DISTANCE * room:
            force = abs(newton.descent[j]) + newton.model[j, j] * wanted
            newton.barrier_curvature[j] += force / room
            found = True
    return found


@routine
def update_model(newton: Newton, step: Array, change: Array) -> None:
    """Apply the BFGS update, with Powell's damping, for a step and its change of gradient."""
    dim, predicted = len(newton.model), newton.predicted_change
    combine_rows(predicted, step, newton.model)
    curvature, expected = dot(step, change, dim), dot(step, predicted, dim)
    if not 0.0 < expected < math.inf:
        return
    if curvature < _DAMPING * expected:
        share = (1.0 - _DAMPING) * expected / (expected - curvature)
        mix(change, share, 1.0 - share, predicted)
        curvature = _DAMPING * expected
    for i in range(dim):
        row, gained, lost = newton.model[i], change[i] / curvature, -predicted[i] / expected
        across(0, dim, add_two_at, (row, gained, change, lost, predicted))
