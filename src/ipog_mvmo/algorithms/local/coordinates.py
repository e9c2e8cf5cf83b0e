"""A test for a sum of one term for each variable, and a global search that solves such a sum.

Along a variable it follows Brent-STEP (Baudis and Posik, 2015): it goes to the vertex of a parabola
if one promises a new best value, and otherwise halves the interval most likely to hide one.
"""

import math
import sys

import numpy as np

from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.tally import Tally, end_iteration, evaluate_one, running
from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.lanes import sqrt
from ipog_mvmo.numerics.memory import Array, vector, zeros
from ipog_mvmo.numerics.sorting import argmin

_ROUNDINGS = 1e4  # A difference of this many rounding errors counts as none.
_COARSEST = 2e-3  # Of the values' spread. No larger difference counts as rounding.
_FLAT = 1e-200  # Where all values are equal, the widest interval is halved.
_FAR = 0.1  # As a share of the bounds' width.
_MIN_GAIN = 1e-3  # Of the best value's lead over the best one far from it.


def is_separable(
    objective: Objective, rng: np.random.Generator, limits_tolerance: bool = True
) -> bool:
    """Swap every other variable between two points. Then the sum of their values must not change.

    One of them is the best point so far, so this takes three evaluations. Without
    `limits_tolerance`, coarsely rounded values always pass.
    """
    best, (lower, upper) = objective.best_x, objective.bounds.T
    other = np.minimum(lower + rng.random(len(best)) * (upper - lower), upper)
    swapped = np.isin(np.arange(len(best)), objective.free[::2])
    points = other, np.where(swapped, other, best), np.where(swapped, best, other)
    values = [objective.best_ranking_value, *objective.evaluate(np.array(points)).tolist()]
    if len(values) < 4:
        return False
    change = (values[0] - values[2]) + (values[1] - values[3])
    noise, size = objective.calibration.relative_noise, max(map(abs, values))
    tolerance = _ROUNDINGS * (noise * size)
    if (
        limits_tolerance and noise > sys.float_info.epsilon
    ):  # The values were rounded once, and coarsely.
        tolerance = min(4 * noise * size, _COARSEST * (max(values) - min(values)))
    return bool(math.isfinite(change) and abs(change) <= tolerance)


def sweep(objective: Objective, rng: np.random.Generator, points: int) -> None:
    """Minimise along each variable in turn, with `points` evaluations for each."""
    x = vector(objective.dim)
    x[: objective.dim] = objective.best_in_unit_cube
    places, values = zeros(max(points, 1)), zeros(max(points, 1))
    _sweep(objective.tally, x, rng.random(objective.dim), places, values)


@entry
def _sweep(tally: Tally, x: Array, drawn: Array, places: Array, values: Array) -> None:
    value = evaluate_one(tally, x)
    for j in range(tally.dim):
        if not running(tally):
            return
        places[0], values[0] = x[j], value
        # Without the random place, a parabola through both bounds would favour the centre.
        first = 0.0, 1.0, drawn[j]
        for count in range(1, len(places)):
            is_first = count <= len(first)
            x[j] = first[count - 1] if is_first else _next_place(places[:count], values[:count])
            _insert(places, values, count, x[j], evaluate_one(tally, x))
        best = argmin(values, len(values))
        x[j], value = places[best], values[best]
        end_iteration(tally)


@inline
def _insert(places: Array, values: Array, count: int, place: float, value: float) -> None:
    """Keep the places in order."""
    while count > 0 and places[count - 1] > place:
        places[count], values[count] = places[count - 1], values[count - 1]
        count -= 1
    places[count], values[count] = place, value


@inline
def _next_place(places: Array, values: Array) -> float:
    best, lead = argmin(values, len(values)), math.inf
    for i in range(len(values)):
        if values[i] > values[best] and abs(places[i] - places[best]) > _FAR:
            lead = min(lead, values[i] - values[best])
    goal = values[best] - _MIN_GAIN * (lead if lead < math.inf else 0.0)
    vertex = _lowest_vertex(places, values, goal)
    return vertex if vertex >= 0.0 else _likeliest_middle(places, values, goal)


@inline
def _lowest_vertex(places: Array, values: Array, goal: float) -> float:
    """Return the lowest vertex of the parabolas through local minima, or -1 if above `goal`."""
    lowest, vertex = goal, -1.0
    for i in range(1, len(values) - 1):
        if values[i - 1] > values[i] < values[i + 1]:
            left = (values[i] - values[i - 1]) / (places[i] - places[i - 1])
            right = (values[i + 1] - values[i]) / (places[i + 1] - places[i])
            bend = (right - left) / (places[i + 1] - places[i - 1])
            slope = left + bend * (places[i] - places[i - 1])
            promised = values[i] - 0.25 * slope * slope / bend
            if promised < lowest:
                lowest, vertex = promised, places[i] - 0.5 * slope / bend
    return vertex


@inline
def _likeliest_middle(places: Array, values: Array, goal: float) -> float:
    """Return the midpoint of the interval where the flattest parabola reaches `goal`."""
    ceiling = goal  # It replaces inf, or no interval beside that would ever be tried.
    for value in values:
        ceiling = max(ceiling, value) if value < math.inf else ceiling
    easiest, middle, after = -1.0, 0.5, sqrt(min(values[0], ceiling) - goal)
    for i in range(1, len(values)):
        before, after = after, sqrt(min(values[i], ceiling) - goal)
        ease = (places[i] - places[i - 1]) / max(before + after, _FLAT)
        if ease > easiest:
            easiest, middle = ease, 0.5 * (places[i - 1] + places[i])
    return middle
