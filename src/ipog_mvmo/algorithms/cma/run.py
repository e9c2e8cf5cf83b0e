"""One CMA-ES run, from a starting point until one of NBIPOP's stopping rules holds."""

import math
from typing import NamedTuple

from ipog_mvmo.algorithms.cma.strategy import (
    Distribution,
    Generation,
    Rates,
    Update,
    adapt,
    refresh_axes,
    reset,
    sample,
)
from ipog_mvmo.algorithms.settling import cannot_beat_best
from ipog_mvmo.evaluation.tally import (
    Tally,
    begin_iterations,
    end_iteration,
    evaluate,
    next_start,
    running,
)
from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.lanes import NARROW, nearest, sqrt
from ipog_mvmo.numerics.memory import Array, load, store, zeros
from ipog_mvmo.numerics.random import Random
from ipog_mvmo.numerics.sorting import argsort
from ipog_mvmo.numerics.statistics import extremes, median
from ipog_mvmo.numerics.vectors import copy, fill

_TOL_FUN = 1e-12
_TOL_X = 6e-13  # The author's 1.2e-10, as a share of the bounds' width.
_WORST_CONDITION = 1e14
_MAX_WINDOW = 20_000  # Generations that the stagnation rule looks back.


class Limits(NamedTuple):
    """The termination settings of one run."""

    generations: float
    recent: int  # Generations that the rules on the range of values look back.
    eigen_gap: int  # Generations between decompositions.
    is_bounded: bool
    stops_early: bool  # Whether it also ends once it cannot beat the best so far.


class History(NamedTuple):
    """Each generation's best and median value, and the generations with the latest ties."""

    best: Array
    median: Array
    ties: Array
    scratch: Array


def allocate_history(n: int) -> History:
    """Allocate the history that the stopping rules need."""
    length = 2 * _MAX_WINDOW
    return History(zeros(length), zeros(length), zeros(10 + n), zeros(_MAX_WINDOW))


@entry
def run_cma(
    tally: Tally,
    distribution: Distribution,
    generation: Generation,
    update: Update,
    history: History,
    rates: Rates,
    limits: Limits,
    sigma: float,
    random: Random,
) -> float:
    """Return the best value that this run saw."""
    size, values, order = len(generation.values), generation.values, generation.order
    reset(distribution)
    fill(history.ties, 0.0)
    next_start(tally, distribution.mean)
    best = _evaluate_mean(tally, distribution, generation, limits)
    begin_iterations(tally)
    t, kept, fading, condition = 0, 0, 1.0, 1.0
    while running(tally):
        t += 1
        sample(generation, distribution, sigma, random)
        _evaluate(tally, generation.x, values, limits)
        argsort(order, values, size)
        best = min(best, values[order[0]])
        fading *= (1 - rates.c_s) * (1 - rates.c_s) if fading > 1e-20 else 0.0
        sigma = adapt(distribution, generation, update, rates, sigma, fading)
        if t % limits.eigen_gap == 0:
            condition = refresh_axes(distribution)
        kept = _record(history, kept, generation)
        end_iteration(tally)
        if (
            t >= limits.generations
            or condition > _WORST_CONDITION
            or values[order[0]] == math.inf
            or has_stopped_moving(distribution, sigma, t)
            or is_flat(history.best[:kept], values[order[size - 1]], t, limits.recent)
            or (
                limits.stops_early
                and cannot_beat_best(tally, values[order[0]], values[order[size - 1]])
            )
            or has_many_ties(history.ties, generation, t)
            or has_stagnated(history, kept, t, tally.dim, size)
        ):
            break
    return min(best, _evaluate_mean(tally, distribution, generation, limits))


@inline
def mirror_into_cube(points: Array) -> None:
    """Reflect the points into the unit cube, in place."""
    for j in range(0, points.size, NARROW):
        x = load(points, j)
        store(points, j, abs(x - 2.0 * nearest(0.5 * x)))


@inline
def _evaluate(tally: Tally, points: Array, values: Array, limits: Limits) -> None:
    if limits.is_bounded:
        mirror_into_cube(points)
    evaluate(tally, points, values)


@inline
def _evaluate_mean(
    tally: Tally, distribution: Distribution, generation: Generation, limits: Limits
) -> float:
    copy(generation.x[0], distribution.mean)
    _evaluate(tally, generation.x[:1], generation.values, limits)
    return float(generation.values[0])


@inline
def _record(history: History, kept: int, generation: Generation) -> int:
    """Append to the history, dropping its older half when it is full. Return its length."""
    if kept == len(history.best):
        kept = _MAX_WINDOW
        copy(history.best[:kept], history.best[kept:])
        copy(history.median[:kept], history.median[kept:])
    values, order, size = generation.values, generation.order, len(generation.order)
    history.best[kept] = values[order[0]]
    history.median[kept] = 0.5 * (values[order[(size - 1) // 2]] + values[order[size // 2]])
    return kept + 1


@inline
def has_stopped_moving(distribution: Distribution, sigma: float, t: int) -> bool:
    """Test the stopping rules TolX, NoEffectCoord and NoEffectAxis."""
    n, mean = len(distribution.axes), distribution.mean
    axis = distribution.axes[t % n]
    is_tiny, axis_is_idle, coordinate_is_idle = True, True, False
    for j in range(n):
        spread = sqrt(distribution.covariance[j, j])
        is_tiny &= sigma * max(abs(distribution.path_c[j]), spread) < _TOL_X
        coordinate_is_idle |= mean[j] + 0.2 * sigma * spread == mean[j]
        axis_is_idle &= mean[j] + 0.1 * sigma * axis[j] == mean[j]
    return is_tiny or axis_is_idle or coordinate_is_idle


@inline
def is_flat(best: Array, worst_now: float, t: int, recent: int) -> bool:
    """Test the stopping rules TolFun and TolHistFun, and for an exactly constant history."""
    if t <= 2 or abs(best[-1] - best[-2]) > _TOL_FUN:
        return False
    low, high = extremes(best[-min(recent, len(best)) :])
    return (
        max(high, worst_now) - low <= _TOL_FUN
        or (t >= recent and high - low <= _TOL_FUN)
        or high == low
    )


@inline
def has_many_ties(ties: Array, generation: Generation, t: int) -> bool:
    """Test the stopping rule EqualFunVals.

    As in the author's program the record starts as zeros, so one early tie is enough.
    """
    values, order = generation.values, generation.order
    if values[order[0]] != values[order[math.ceil(0.1 + len(order) / 4)]]:
        return False
    for i in range(1, len(ties)):
        ties[i - 1] = ties[i]
    ties[-1] = t
    return bool(t - ties[0] < 3 * len(ties))


@inline
def has_stagnated(history: History, kept: int, t: int, n: int, size: int) -> bool:
    """Test the stopping rule Stagnation."""
    first_length = 120 + math.ceil(30 * n / size)
    window = min(t, first_length + max(t - first_length, 0) // 5, _MAX_WINDOW)
    if t <= n * (5 + 100 / size) or window <= 100:
        return False
    third, start = window // 3, kept - window
    for series in (history.best, history.median):
        newest, oldest = series[kept - third : kept], series[start : start + third]
        if median(newest, history.scratch) < median(oldest, history.scratch):
            return False
    return True
