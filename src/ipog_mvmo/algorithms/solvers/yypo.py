"""Yin-yang-pair optimisation (Punnathanam and Kotecha, 2016)."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.tally import (
    Tally,
    begin_iterations,
    end_iteration,
    evaluate,
    next_start,
    running,
)
from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.lanes import NARROW, fma, where
from ipog_mvmo.numerics.memory import Array, load, mask_from_bits, matrix, store, zeros
from ipog_mvmo.numerics.random import Random, below, fill_uniform, new_random, random_bits, uniform
from ipog_mvmo.numerics.sorting import argmin
from ipog_mvmo.numerics.vectors import copy

LABEL = "YYPO"
OPTIONS = {
    "i_min": Option(5, "Fewest iterations between two archive stages.", at_least=1),
    "i_max": Option(10, "Most iterations between two archive stages.", at_least=1),
    "alpha": Option(
        25.0, "The radii change by 1 / alpha at each stage. Lower it for a small budget.", above=1
    ),
}

_LARGEST_RADIUS = 0.75
_WORD = 64


class PointPair(NamedTuple):
    """Two points and their values."""

    points: Array
    values: Array


class Candidates(NamedTuple):
    """The 2 D candidates of a splitting stage."""

    points: Array
    values: Array
    draws: Array
    signs: NDArray[np.uint64]  # Of the first 64 coordinates, a bit each.


def check_options(options: Mapping[str, Any]) -> None:
    """Raise ValueError if the options contradict each other."""
    if options["i_min"] > options["i_max"]:
        raise ValueError("YYPO's i_min must not exceed its i_max.")


def allocate_candidates(dim: int) -> Candidates:
    """Allocate the candidates."""
    count = 2 * dim
    return Candidates(matrix(count, dim), zeros(count), matrix(count, dim), np.zeros(count, "u8"))


def solve(
    objective: Objective, rng: np.random.Generator, i_min: int, i_max: int, alpha: float
) -> None:
    """Minimise the objective."""
    pair, archive = (PointPair(matrix(2, objective.dim), zeros(2)) for _ in range(2))
    candidates = allocate_candidates(objective.dim)
    _search(objective.tally, pair, archive, candidates, (i_min, i_max), alpha, new_random(rng))


@entry
def _search(
    tally: Tally,
    pair: PointPair,
    archive: PointPair,
    candidates: Candidates,
    interval: tuple[int, int],
    alpha: float,
    random: Random,
) -> None:
    """Alternate splitting stages and archive stages.

    The archive stage takes only the two best entries, so the archive keeps only those.
    """
    for k in range(2):
        next_start(tally, pair.points[k])
    evaluate(tally, pair.points, pair.values)
    begin_iterations(tally)
    radii = (0.5, 0.5)
    while running(tally):
        _assign(archive, pair)
        archive.values[0] = archive.values[1] = math.inf
        for _ in range(interval[0] + below(random, interval[1] - interval[0] + 1)):
            if not running(tally):
                return
            if pair.values[1] < pair.values[0]:
                _swap(pair)
                radii = (radii[1], radii[0])
            remember(archive, pair)
            for k in range(2):
                _split(tally, pair, k, radii[k], candidates, random)
            end_iteration(tally)
        remember(archive, pair)
        _assign(pair, archive)
        radii = (radii[0] * (1 - 1 / alpha), min(radii[1] * (1 + 1 / alpha), _LARGEST_RADIUS))


@inline
def _assign(target: PointPair, source: PointPair) -> None:
    copy(target.points, source.points)
    target.values[0], target.values[1] = source.values[0], source.values[1]


@inline
def _swap(pair: PointPair) -> None:
    pair.values[0], pair.values[1] = pair.values[1], pair.values[0]
    for j in range(pair.points.shape[1]):
        pair.points[0, j], pair.points[1, j] = pair.points[1, j], pair.points[0, j]


@inline
def remember(archive: PointPair, pair: PointPair) -> None:
    """Add the pair to the archive, which keeps the two best points."""
    for k in range(2):
        if pair.values[k] < archive.values[1]:
            copy(archive.points[1], pair.points[k])
            archive.values[1] = pair.values[k]
            if archive.values[1] < archive.values[0]:
                _swap(archive)


@inline
def _split(
    tally: Tally, pair: PointPair, k: int, radius: float, candidates: Candidates, random: Random
) -> None:
    """Replace a point by the best of 2 D candidates, even if that is worse."""
    if uniform(random) < 0.5:
        split_one_way(candidates, pair.points[k], radius, random)
    else:
        split_d_way(candidates, pair.points[k], radius, random)
    evaluate(tally, candidates.points, candidates.values)
    best = argmin(candidates.values, len(candidates.values))
    copy(pair.points[k], candidates.points[best])
    pair.values[k] = candidates.values[best]


@inline
def split_one_way(candidates: Candidates, point: Array, radius: float, random: Random) -> None:
    """Write candidates that each differ from the point in one coordinate."""
    for k in range(len(candidates.values)):
        j, sign = k // 2, 1 - 2 * (k % 2)
        moved = point[j] + sign * uniform(random) * radius
        copy(candidates.points[k], point)
        candidates.points[k, j] = moved if 0.0 <= moved <= 1.0 else uniform(random)


@inline
def split_d_way(candidates: Candidates, point: Array, radius: float, random: Random) -> None:
    """Write candidates that differ from the point in all coordinates."""
    dim, reach = len(candidates.values) // 2, radius * math.sqrt(0.5)
    fill_uniform(random, candidates.points)
    fill_uniform(random, candidates.draws)
    for k in range(2 * dim):
        row, signs = candidates.points[k], _new_signs(candidates.signs, k, dim, random)
        for j in range(0, dim, NARROW):
            if j > 0 and j % _WORD == 0:
                signs = random_bits(random)
            signed_reach = where(mask_from_bits(signs, j % _WORD), reach, -reach)
            moved, redrawn = (
                fma(signed_reach, load(row, j), load(point, j)),
                load(candidates.draws[k], j),
            )
            store(row, j, where(moved < 0.0, redrawn, where(moved > 1.0, redrawn, moved)))


@inline
def _new_signs(taken: NDArray[np.uint64], count: int, dim: int, random: Random) -> Any:
    """Draw a sign vector that differs from the `count` drawn before."""
    while True:
        taken[count] = random_bits(random) >> np.uint64(max(_WORD - dim, 0))
        repeats = 0
        for k in range(count):
            repeats += taken[k] == taken[count]
        if repeats == 0:
            return taken[count]
