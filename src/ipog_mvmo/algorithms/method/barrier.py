"""The barrier method from one point (the WHILE loop of Algorithm 2), and its final polish."""

import math
from typing import NamedTuple

from ipog_mvmo.algorithms.method.gradient import (
    Probes,
    allocate_probes,
    central_gradient,
    forward_gradient,
)
from ipog_mvmo.algorithms.method.line_search import SearchLine, search_by_slope, search_by_value
from ipog_mvmo.algorithms.method.newton import (
    Newton,
    allocate_newton,
    find_direction,
    reset_model,
    update_model,
)
from ipog_mvmo.evaluation.tally import Tally, evaluate_one, noise, running
from ipog_mvmo.numerics.compiler import inline, routine
from ipog_mvmo.numerics.lanes import sqrt
from ipog_mvmo.numerics.memory import Array, vector
from ipog_mvmo.numerics.vectors import add_scaled, copy, fill, scale

_MARGIN = 1e-12  # A start on the boundary moves this far inside.
_CENTRED = 1e-3  # A stage ends when the squared Newton decrement of t F + phi is below this.
_BLOCKED = 1e-3  # A step this much shorter than Newton's has met an obstacle,
_WELL_RESOLVED = 1e4  # if the promised gain was at least this many times F's rounding.
_WINDOW = 10  # Iterations.
_STEADY = 0.3  # Gains that fall faster than this from window to window are those of convergence.


class BarrierSettings(NamedTuple):
    """The barrier parameter's schedule, and the limits of one descent."""

    t0: float
    mu: float
    final_t: float  # D / epsilon
    max_iterations: int
    last_evaluation: int  # No iteration starts beyond this count.
    patience: int = 0  # Polishing ends after this many iterations without a new best value,
    min_gain: float = 0.0  # or once it steadily gains less than this share of |F| in a window.


class Workspace(NamedTuple):
    """Preallocated arrays for a descent."""

    newton: Newton
    probes: Probes
    x: Array
    gradient: Array
    gradient_change: Array
    trial: Array
    scratch: Array


def allocate_workspace(dim: int) -> Workspace:
    """Allocate the arrays for a descent."""
    return Workspace(allocate_newton(dim), allocate_probes(dim), *(vector(dim) for _ in range(5)))


@inline
def may_continue(tally: Tally, path: BarrierSettings) -> bool:
    """Return whether the run and this descent both have evaluations left."""
    return running(tally) and tally.evaluations < path.last_evaluation


@routine
def follow_path(
    tally: Tally, x: Array, gradient: Array, path: BarrierSettings, work: Workspace
) -> float:
    """Move x along the central path. Leave its gradient, and return its value."""
    for j in range(tally.dim):
        x[j] = min(max(x[j], _MARGIN), 1.0 - _MARGIN)
    value = evaluate_one(tally, x)
    if value == math.inf:
        return value
    forward_gradient(tally, gradient, x, value, work.probes)
    reset_model(work.newton, gradient)
    line = SearchLine(x, work.newton.direction, work.trial, work.scratch)
    t, iterations, failed_slope = path.t0, 0, 0.0
    while may_continue(tally, path) and iterations < path.max_iterations:
        slope, length, new_value = find_direction(work.newton, x, gradient, t), 0.0, value
        # Once the barrier is negligible, a larger t only repeats a search that has failed.
        if -slope * t > _CENTRED and abs(slope - failed_slope) > -0.01 * slope:
            length, new_value = search_by_value(tally, line, value, slope, t)
            failed_slope = slope if length == 0.0 else 0.0
        if length > 0.0:
            value, iterations = new_value, iterations + 1
            _move(x, gradient, length, work)
            forward_gradient(tally, gradient, x, value, work.probes)
            _learn(gradient, length, work)
        elif t < path.final_t:  # x is as near to this stage's centre as its gradient can tell.
            t *= path.mu
        else:
            break
    return value


@routine
def polish(
    tally: Tally,
    best: Array,
    best_gradient: Array,
    best_value: float,
    path: BarrierSettings,
    work: Workspace,
) -> float:
    """Run on at the final t with central differences, which give the last digits.

    F may rise on the way, so `best` and `best_gradient` keep the lowest point. Return its value.
    """
    x, gradient, value, t = work.x, work.gradient, best_value, path.final_t
    copy(x, best)
    fill(work.scratch, tally.forward_step)
    central_gradient(tally, gradient, x, work.scratch, work.probes)
    reset_model(work.newton, gradient)
    line = SearchLine(x, work.newton.direction, work.trial, work.scratch)
    last_gain, value_at_reset = 0, value
    value_before, gain_before = value, math.inf
    for iteration in range(path.max_iterations):
        if not may_continue(tally, path) or iteration - last_gain > path.patience:
            break
        length, new_value = _polishing_step(tally, line, gradient, value, t, work.newton)
        if length == 0.0:
            # A difference across a jump spoils the model, so a fresh one gets a chance.
            if abs(value - value_at_reset) <= _WELL_RESOLVED * noise(tally, value):
                break
            reset_model(work.newton, gradient)
            value_at_reset = value
            continue
        if iteration % _WINDOW == _WINDOW - 1:
            gain = value_before - best_value
            if _STEADY * gain_before < gain < path.min_gain * abs(best_value):
                break
            value_before, gain_before = best_value, gain
        value = new_value
        _move(x, gradient, length, work)
        _choose_steps(tally, work.scratch, work.newton.model, value)
        central_gradient(tally, gradient, x, work.scratch, work.probes)
        _learn(gradient, length, work)
        if value < best_value:
            best_value, last_gain = value, iteration
            copy(best, x)
            copy(best_gradient, gradient)
    return best_value


@inline
def _polishing_step(
    tally: Tally, line: SearchLine, gradient: Array, value: float, t: float, newton: Newton
) -> tuple[float, float]:
    """Return the length of the next step, or 0, and F after it."""
    slope = find_direction(newton, line.x, gradient, t)
    if not -slope * t > _CENTRED:
        return 0.0, value
    length, new_value = search_by_value(tally, line, value, slope, t)
    if length < _BLOCKED and -slope > _WELL_RESOLVED * noise(tally, value):
        length, new_value = search_by_slope(tally, line)
    return (length, new_value) if new_value < math.inf else (0.0, value)


@inline
def _move(x: Array, gradient: Array, length: float, work: Workspace) -> None:
    add_scaled(x, x, length, work.newton.direction)
    copy(work.gradient_change, gradient)


@inline
def _learn(gradient: Array, length: float, work: Workspace) -> None:
    scale(work.trial, length, work.newton.direction)
    add_scaled(work.gradient_change, gradient, -1.0, work.gradient_change)
    update_model(work.newton, work.trial, work.gradient_change)


@inline
def _choose_steps(tally: Tally, steps: Array, model: Array, value: float) -> None:
    """Choose the shortest difference steps whose curvature term exceeds F's rounding error."""
    for j in range(len(model)):
        resolved = sqrt(100.0 * noise(tally, value) / model[j, j])
        step = min(max(resolved, tally.min_step), tally.max_step)
        steps[j] = step if math.isfinite(resolved) else tally.forward_step
