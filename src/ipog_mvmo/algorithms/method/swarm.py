"""The swarm of MVMO-SH (Rueda and Erlich, 2013): particles that each map round an archive."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ipog_mvmo.algorithms.method import mapping
from ipog_mvmo.algorithms.method.barrier import (
    BarrierSettings,
    Workspace,
    allocate_workspace,
    follow_path,
)
from ipog_mvmo.algorithms.method.mapping import Chosen, draw_count, map_coordinates, move_to
from ipog_mvmo.algorithms.method.population import Population
from ipog_mvmo.algorithms.method.shapes import Shapes, replace_member
from ipog_mvmo.evaluation.tally import (
    Tally,
    begin_iterations,
    end_iteration,
    evaluate_iterations,
    running,
)
from ipog_mvmo.numerics.compiler import entry, inline, routine
from ipog_mvmo.numerics.memory import Array, Indices, Pointer, offset, zeros
from ipog_mvmo.numerics.random import Random, below, new_random, uniform
from ipog_mvmo.numerics.sorting import argmax
from ipog_mvmo.numerics.vectors import copy

_GOOD_AT_FIRST, _GOOD_AT_LAST = 0.7, 0.2  # Shares of the particles.
_LOCAL_RESERVE_PER_DIM = 50  # No local search starts within this many evaluations of the end.

# The defaults of MATLAB's fmincon, for which the barrier method stands in.
_LOCAL_T0, _LOCAL_MU, _LOCAL_FINAL_T = 10.0, 5.0, 1e6
_LOCAL_ITERATIONS, _LOCAL_EVALUATIONS = 1000, 3000


class SwarmSchedule(NamedTuple):
    """The range of evaluations, and the chance of a local search."""

    first_evaluation: int  # Progress runs from 0 at this count to 1 at the last.
    last_evaluation: int
    local_chance: float  # Of a local search, in each turn.


class Swarm(NamedTuple):
    """The particles' archives and statistics, with one item for each particle in every array."""

    archives: Array
    values: Array  # Of the archive's members.
    best: Indices  # The best member's place in the archive.
    mean: Array
    sharpness: Array
    d: Array
    repeats: Array
    order: Indices  # The particles by their best values, ties by index.
    rank: Indices  # Its inverse.


def start_swarm(start: Population, archive_size: int, d_initial: float) -> Swarm:
    """Fill each archive with copies of its first point, which the statistics count once.

    So a later point enters only if it beats the worst, even while there is room.
    """
    particles, stride = start.points.shape
    archives, repeats = (zeros(particles, archive_size, stride) for _ in range(2))
    archives[:], repeats[:] = start.points[:, None], np.arange(archive_size)[:, None]
    mean, sharpness, d = zeros(3, particles, stride)
    mean[:], d[:] = start.points, d_initial
    values = np.repeat(start.values[:, None], archive_size, axis=1)
    best, order = np.zeros(particles, np.int64), np.argsort(start.values, kind="stable")
    return Swarm(archives, values, best, mean, sharpness, d, repeats, order, np.argsort(order))


def search(
    tally: Tally,
    start: Population,
    plan: SwarmSchedule,
    rng: np.random.Generator,
    options: Mapping[str, Any],
    *,
    scales_d: bool,
) -> Population:
    """Run on from evaluated points, one for each particle, and return each particle's best."""
    dim = int(tally["dim"])
    scaling = options["fs_initial"], options["fs_final"], options["delta_d0"]
    settings = mapping.Settings(0, *scaling, maps_all=False, scales_d=scales_d)
    swarm = start_swarm(start, options["archive_size"], options["d_initial"])
    chosen, work = mapping.allocate_chosen(dim), allocate_workspace(dim)
    _search(tally, swarm, start, plan, settings, chosen, work, new_random(rng))
    best = np.arange(len(swarm.best)), swarm.best
    return Population(swarm.archives[best], swarm.values[best], start.gradients)


@entry
def _search(
    tally: Tally,
    swarm: Swarm,
    pending: Population,
    plan: SwarmSchedule,
    settings: mapping.Settings,
    chosen: Chosen,
    work: Workspace,
    random: Random,
) -> None:
    begin_iterations(tally)
    particles, sweep = len(swarm.best), 0
    while running(tally) and tally.evaluations < plan.last_evaluation:
        sweep += 1
        spent = tally.evaluations - plan.first_evaluation
        progress = spent / (plan.last_evaluation - plan.first_evaluation)
        count = draw_count(tally.dim, progress, random)
        good = particles if sweep == 1 else count_good(particles, progress)
        if sweep > 1:
            _evaluate_pending(tally, pending, plan, work, random)
        for p in range(particles):
            offer(swarm, p, pending.points[p], pending.values[p])
            child = centre = pending.points[p]
            if swarm.rank[p] < good:
                copy(child, _best_point(swarm, p))
                centre = swarm.mean[p]
            else:
                cross(child, swarm, good, progress, tally.dim, random)
            _choose_coordinates(chosen, sweep, count, random)
            shapes = _shapes(swarm, p, centre)
            map_coordinates(child, count, progress, settings, shapes, chosen, random)


@inline
def count_good(particles: int, progress: float) -> int:
    """Return the number of good particles.

    At least three, because the crossover takes the first, the last and one between.
    """
    share = _GOOD_AT_FIRST + progress * (_GOOD_AT_LAST - _GOOD_AT_FIRST)
    return max(int(particles * share + 0.5), 3)


@routine
def _evaluate_pending(
    tally: Tally, pending: Population, plan: SwarmSchedule, work: Workspace, random: Random
) -> None:
    """Evaluate the children in batches, between those that start a local search instead."""
    done, end = 0, min(len(pending.values), plan.last_evaluation - tally.evaluations)
    for p in range(end if plan.local_chance > 0.0 else 0):
        if uniform(random) < plan.local_chance:
            evaluate_iterations(tally, pending.points[done:p], pending.values[done:p])
            done = p
            left = plan.last_evaluation - tally.evaluations
            if running(tally) and left > _LOCAL_RESERVE_PER_DIM * tally.dim:
                last = tally.evaluations + _LOCAL_EVALUATIONS
                path = BarrierSettings(
                    _LOCAL_T0, _LOCAL_MU, _LOCAL_FINAL_T, _LOCAL_ITERATIONS, last
                )
                x, gradient = pending.points[p], pending.gradients[p]
                pending.values[p] = follow_path(tally, x, gradient, path, work)
                end_iteration(tally)
                done = p + 1
    evaluate_iterations(tally, pending.points[done:end], pending.values[done:end])


@inline
def _best_point(swarm: Swarm, p: int) -> Pointer:
    return offset(swarm.archives[p, swarm.best[p]], 0)


@inline
def _best_value(swarm: Swarm, p: int) -> float:
    return float(swarm.values[p, swarm.best[p]])


@inline
def _shapes(swarm: Swarm, p: int, centre: Array) -> Shapes:
    return Shapes(centre, swarm.sharpness[p], swarm.d[p], swarm.repeats[p], True)


@inline
def offer(swarm: Swarm, p: int, point: Array, value: float) -> None:
    """Let a point replace the worst of particle p's archive if it is better."""
    worst = argmax(swarm.values[p], swarm.values.shape[1])
    if value < swarm.values[p, worst]:
        is_best = value < _best_value(swarm, p)
        replace_member(_shapes(swarm, p, swarm.mean[p]), swarm.archives[p], worst, point)
        swarm.values[p, worst] = value
        if is_best:
            swarm.best[p] = worst
            _promote(swarm, p)


@inline
def _promote(swarm: Swarm, p: int) -> None:
    rank = swarm.rank[p]
    while rank > 0:
        ahead = swarm.order[rank - 1]
        if (_best_value(swarm, ahead), ahead) < (_best_value(swarm, p), p):
            break
        swarm.order[rank], swarm.rank[ahead] = ahead, rank
        rank -= 1
    swarm.order[rank], swarm.rank[p] = p, rank


@inline
def cross(
    parent: Array, swarm: Swarm, good: int, progress: float, dim: int, random: Random
) -> None:
    """Write a bad particle's parent, x_r + b (x_1 - x_G), from three good particles."""
    first, last = _best_point(swarm, swarm.order[0]), _best_point(swarm, swarm.order[good - 1])
    between = _best_point(swarm, swarm.order[1 + below(random, good - 2)])
    c = 1.0 - 0.99 * progress * progress
    b = 2.0 * uniform(random) - c
    for j in range(dim):
        x = between[j] + b * (first[j] - last[j])
        while x < 0.0 or x > 1.0:
            x = between[j] + (2.0 * uniform(random) - c) * (first[j] - last[j])
        parent[j] = x


@inline
def _choose_coordinates(chosen: Chosen, sweep: int, count: int, random: Random) -> None:
    """Choose the coordinates to map.

    One in rotation, the others at random. The authors' rounding halves the ends' chances.
    """
    dim = len(chosen.order)
    move_to(chosen, -sweep % dim, 0)
    place = 1
    while place < count:
        coordinate = int(uniform(random) * (dim - 1) + 0.5)
        if chosen.place[coordinate] >= place:
            move_to(chosen, coordinate, place)
            place += 1
