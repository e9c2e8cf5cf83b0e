"""Follow the log-barrier path from one point (the WHILE loop of Algorithm 2).

Each stage minimises F + phi / t, which has the minimiser of the paper's t F + phi. Its Newton
steps use a damped BFGS model of F and the exact, diagonal Hessian of the barrier phi.
"""

import math
from typing import NamedTuple

from ipog_mvmo.algorithms.parts.gradient import (
    FORWARD_STEP,
    Probes,
    central_gradient,
    forward_gradient,
)
from ipog_mvmo.numerics.cholesky import solve_shifted
from ipog_mvmo.numerics.compiler import inline, routine
from ipog_mvmo.numerics.elementary import log
from ipog_mvmo.numerics.lanes import NARROW, fma, sqrt
from ipog_mvmo.numerics.memory import Array, load, matrix, store, vector
from ipog_mvmo.numerics.products import combine_rows
from ipog_mvmo.numerics.vectors import add_scaled, copy, dot, set_identity, sum_of
from ipog_mvmo.tally import Tally, evaluate_one, running

_EPSILON = 2.220446049250313e-16
_MARGIN = 1e-12  # A start on the boundary moves this far inside.
_FIRST_STEP = 0.1  # In widths of the box, before anything is known of the curvature.
_TO_BOUNDARY = 0.995  # A step covers at most this share of the way to the boundary.
_CENTRED = 1e-3  # A stage ends when the squared Newton decrement of t F + phi is below this.
_ARMIJO = 1e-4
_DAMPING = 0.2  # Powell's
_MOST_TRIALS = 30  # In one line search.
_MOST_REFINEMENTS = 4


class Path(NamedTuple):
    mu: float
    final_t: float  # D / epsilon
    most_iterations: int
    central: bool  # Central differences cost twice as much, and give the last digits.
    last_evaluation: int  # No iteration starts beyond this count.


class Workspace(NamedTuple):
    model: Array  # The BFGS approximation of F's Hessian.
    factor: Array
    descent: Array  # Minus the gradient of F + phi / t.
    barrier_curvature: Array
    direction: Array
    trial: Array
    gradient_change: Array
    predicted_change: Array
    scratch: Array


def allocate_workspace(dim: int) -> Workspace:
    return Workspace(matrix(dim, dim), matrix(dim, dim), *(vector(dim) for _ in range(7)))


@routine
def follow_path(
    tally: Tally, x: Array, gradient: Array, t: float, path: Path, work: Workspace, probes: Probes
) -> tuple[float, float]:
    """Move x along the path from t. Leave its gradient; return its value and the t reached."""
    dim = tally.dim
    for j in range(dim):
        x[j] = min(max(x[j], _MARGIN), 1.0 - _MARGIN)
    value = evaluate_one(tally, x)
    if value == math.inf:
        return value, t
    _differentiate(tally, gradient, x, value, path.central, False, work, probes)
    set_identity(work.model, dim, _first_curvature(gradient, dim))
    iterations, has_curvature = 0, False
    while running(tally) and iterations < path.most_iterations:
        if tally.evaluations >= path.last_evaluation:
            break
        if not _newton_direction(x, gradient, t, work, dim):
            set_identity(work.model, dim, _first_curvature(gradient, dim))
            has_curvature, iterations = False, iterations + 1
            continue
        slope, length, new_value = -dot(work.descent, work.direction, dim), 0.0, value
        if -slope * t > _CENTRED:
            length, new_value = _line_search(tally, x, value, slope, t, work)
        if length == 0.0:  # As near to this stage's centre as the gradient can tell.
            if t >= path.final_t:
                break
            t *= path.mu
            continue
        add_scaled(x, x, length, work.direction)
        value, iterations = new_value, iterations + 1
        copy(work.gradient_change, gradient)
        _differentiate(tally, gradient, x, value, path.central, has_curvature, work, probes)
        add_scaled(work.gradient_change, gradient, -1.0, work.gradient_change)
        update_model(work, length, not has_curvature, dim)
        has_curvature = True
    return value, t


@inline
def _first_curvature(gradient: Array, dim: int) -> float:
    return float(sqrt(dot(gradient, gradient, dim)) / _FIRST_STEP)


@routine
def _differentiate(
    tally: Tally,
    gradient: Array,
    x: Array,
    value: float,
    central: bool,
    has_curvature: bool,
    work: Workspace,
    probes: Probes,
) -> None:
    if not central:
        forward_gradient(tally, gradient, x, value, probes)
        return
    # The shortest steps over which the model's curvature rises well above F's rounding.
    for j in range(tally.dim):
        resolved = sqrt(100.0 * _EPSILON * abs(value) / work.model[j, j])
        known = has_curvature and math.isfinite(resolved)
        work.scratch[j] = min(max(resolved, 1e-11), 1e-5) if known else FORWARD_STEP
    central_gradient(tally, gradient, x, work.scratch, probes)


@inline
def _newton_direction(x: Array, gradient: Array, t: float, work: Workspace, dim: int) -> bool:
    for j in range(dim):
        from_lower, from_upper = 1.0 / x[j], 1.0 / (1.0 - x[j])
        work.descent[j] = (from_lower - from_upper) / t - gradient[j]
        work.barrier_curvature[j] = (from_lower * from_lower + from_upper * from_upper) / t
    curvature = work.barrier_curvature
    return solve_shifted(work.direction, work.model, curvature, work.descent, work.factor)


@inline
def barrier(x: Array, scratch: Array, dim: int) -> float:
    """phi(x) for the unit cube."""
    for j in range(0, dim, NARROW):
        store(scratch, j, log(load(x, j) * (1.0 - load(x, j))))
    return -sum_of(scratch, dim)


@inline
def longest_step(x: Array, direction: Array, dim: int) -> float:
    """The fraction-to-boundary rule."""
    fastest = 0.0
    for j in range(dim):
        room = 1.0 - x[j] if direction[j] > 0.0 else x[j]
        fastest = max(fastest, abs(direction[j]) / room)
    return _TO_BOUNDARY / fastest


@routine
def _line_search(
    tally: Tally, x: Array, value: float, slope: float, t: float, work: Workspace
) -> tuple[float, float]:
    """Return a step length that lowers F + phi / t, and F there; or 0 if there is none.

    A value costs one evaluation and a gradient D, so an accepted step is refined while a parabola
    through it promises a clearly different one.
    """
    dim = tally.dim
    phi, limit = barrier(x, work.scratch, dim), longest_step(x, work.direction, dim)
    length, refinements = min(1.0, limit), 0
    best_length, best_value, best_change = 0.0, value, 0.0
    for _ in range(_MOST_TRIALS):
        add_scaled(work.trial, x, length, work.direction)
        trial_value = evaluate_one(tally, work.trial)
        change = trial_value - value + (barrier(work.trial, work.scratch, dim) - phi) / t
        bend = change - slope * length
        vertex = -0.5 * slope * length * length / bend if bend > 0.0 else math.inf
        if change < min(best_change, _ARMIJO * slope * length):
            best_length, best_value, best_change = length, trial_value, change
            length, refinements = min(vertex, 4.0 * length, limit), refinements + 1
            if refinements > _MOST_REFINEMENTS or abs(length - best_length) < 0.2 * best_length:
                break
        else:
            length = min(max(vertex, 0.1 * length), 0.5 * length)
            if best_length > 0.0 or -slope * length < _EPSILON * abs(value):
                break
    return best_length, best_value


@routine
def update_model(work: Workspace, length: float, is_first: bool, dim: int) -> None:
    """The BFGS update for the step `length * direction`, with Powell's damping."""
    step, change, predicted = work.trial, work.gradient_change, work.predicted_change
    for j in range(dim):
        step[j] = length * work.direction[j]
    curvature = dot(step, change, dim)
    if is_first and curvature > 0.0:
        set_identity(work.model, dim, curvature / dot(step, step, dim))
    combine_rows(predicted, step, work.model)
    expected = dot(step, predicted, dim)
    if not (0.0 < expected < math.inf):
        return
    if curvature < _DAMPING * expected:
        share = (1.0 - _DAMPING) * expected / (expected - curvature)
        for j in range(dim):
            change[j] = share * change[j] + (1.0 - share) * predicted[j]
        curvature = _DAMPING * expected
    for i in range(dim):
        row, gained, lost = work.model[i], change[i] / curvature, -predicted[i] / expected
        for j in range(0, dim, NARROW):
            store(row, j, fma(gained, load(change, j), fma(lost, load(predicted, j), load(row, j))))
