"""Line searches that stay strictly inside the unit cube."""

import math
from typing import NamedTuple

from ipog_mvmo.evaluation.tally import Tally, evaluate_one, noise
from ipog_mvmo.numerics.compiler import inline, routine
from ipog_mvmo.numerics.elementary import log
from ipog_mvmo.numerics.lanes import maximum, where
from ipog_mvmo.numerics.memory import Array, Load, across, store
from ipog_mvmo.numerics.vectors import add_scaled, sum_of

_EPSILON = 2.220446049250313e-16
_TO_BOUNDARY = 0.995  # A step covers at most this share of the way to the boundary.
_ARMIJO = 1e-4
_MAX_TRIALS = 30
_MAX_REFINEMENTS = 4
_MAX_BISECTIONS = 12
_CLOSE_ENOUGH = 0.2  # Lengths that differ by less than this share count as the same.


class SearchLine(NamedTuple):
    """A point and a direction, with scratch space."""

    x: Array
    direction: Array
    trial: Array
    scratch: Array


@inline
def _log_of_distances(load: Load, j: int, out: Array, x: Array) -> None:
    store(out, j, log(load(x, j) * (1.0 - load(x, j))))


@inline
def barrier(x: Array, scratch: Array, dim: int) -> float:
    """Return the log barrier phi(x) of the unit cube."""
    across(0, dim, _log_of_distances, (scratch, x))
    return -sum_of(scratch, dim)


@inline
def distance_to_bound(x: float, direction: float) -> float:
    """Return how far a coordinate can move without rounding onto a bound. It is never zero."""
    return float(maximum(where(direction > 0.0, 1.0 - x, x) - 4 * _EPSILON, 1e-30))


@inline
def max_step_length(x: Array, direction: Array, dim: int) -> float:
    """Return the longest step that the fraction-to-boundary rule allows."""
    fastest = 0.0
    for j in range(dim):
        fastest = max(fastest, abs(direction[j]) / distance_to_bound(x[j], direction[j]))
    return _TO_BOUNDARY / fastest


@inline
def _value_at(tally: Tally, line: SearchLine, length: float) -> float:
    add_scaled(line.trial, line.x, length, line.direction)
    return evaluate_one(tally, line.trial)


@routine
def search_by_value(
    tally: Tally, line: SearchLine, value: float, slope: float, t: float
) -> tuple[float, float]:
    """Return a step length that lowers F + phi / t, and F there; or 0 if there is none.

    A value costs one evaluation and a gradient D, so an accepted step is refined while a parabola
    through it promises a clearly different one.
    """
    dim = tally.dim
    phi, limit = barrier(line.x, line.scratch, dim), max_step_length(line.x, line.direction, dim)
    length, refinements = min(1.0, limit), 0
    best_length, best_value, best_change = 0.0, value, 0.0
    for _ in range(_MAX_TRIALS):
        trial_value = _value_at(tally, line, length)
        change = trial_value - value + (barrier(line.trial, line.scratch, dim) - phi) / t
        bend = change - slope * length
        vertex = -0.5 * slope * length * length / bend if bend > 0.0 else math.inf
        if change < min(best_change, _ARMIJO * slope * length):
            best_length, best_value, best_change = length, trial_value, change
            length, refinements = min(vertex, 4.0 * length, limit), refinements + 1
            is_settled = abs(length - best_length) < _CLOSE_ENOUGH * best_length
            if is_settled or refinements > _MAX_REFINEMENTS:
                break
        else:
            length = min(max(vertex, 0.1 * length), 0.5 * length)
            if best_length > 0.0 or -slope * length < noise(tally, value):
                break
    return best_length, best_value


@routine
def search_by_slope(tally: Tally, line: SearchLine) -> tuple[float, float]:
    """Return a length near which F turns from falling to rising, and F there, even if higher.

    This crosses a jump in F, which stops a search by value. The suite's asymmetry has such jumps.
    """
    limit = max_step_length(line.x, line.direction, tally.dim)
    falling, rising, length = 0.0, math.inf, min(1.0, limit)
    tried, value = 0.0, math.inf
    for _ in range(_MAX_BISECTIONS):
        just_before = _value_at(tally, line, length * (1.0 - 1e-4))
        tried, value = length, _value_at(tally, line, length)
        falling, rising = (length, rising) if value < just_before else (falling, length)
        if rising - falling < _CLOSE_ENOUGH * length or falling == limit:
            break
        if rising == math.inf:
            length = min(2.0 * length, limit)
        else:
            length = 0.5 * (falling + rising) if falling > 0.0 else 0.25 * rising
    return tried, value
