"""Phase 3, mean-variance mapping (Equations 4-11, Algorithms 5 and 6)."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ipog_mvmo.algorithms.method.population import Population
from ipog_mvmo.algorithms.method.shapes import Shapes, initial_shapes, measure_all, replace_member
from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.evaluation.tally import Tally, begin_iterations, end_iteration, evaluate_one, running
from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.elementary import exp
from ipog_mvmo.numerics.lanes import NARROW, Lanes, maximum, minimum, where
from ipog_mvmo.numerics.memory import Array, Indices, load, matrix, store, vector, zeros
from ipog_mvmo.numerics.random import Random, below, fill_uniform, new_random, uniform
from ipog_mvmo.numerics.sorting import argmax, argmin
from ipog_mvmo.numerics.vectors import copy

OPTIONS = {
    "archive_size": Option(
        15, "Best points kept for the mean and variance (Table 1).", at_least=2, at_most=1000
    ),
    "fs_initial": Option(1.0, "Scaling factor at the start (Equation 10).", above=0),
    "fs_final": Option(25.0, "Scaling factor at the end (Equation 10).", above=0),
    "d_initial": Option(
        1.0, "First value of the alternative shape factor d (Algorithm 5).", above=0
    ),
    "delta_d0": Option(0.05, "Step by which d changes (Equation 11).", at_least=0),
    "selection": Option(
        "classic",
        "Map a few coordinates as classic MVMO does, or all as printed.",
        choices=("classic", "all"),
    ),
    "statistics": Option(
        "distinct",
        "Count each distinct value once in Equations 4 and 5, or all as printed.",
        choices=("distinct", "all"),
    ),
}


class Settings(NamedTuple):
    """The parameters of the mapping."""

    iterations: int
    fs_initial: float
    fs_final: float
    delta_d0: float
    maps_all: bool
    scales_d: bool = False  # MVMO-SH scales s and d after comparing them; the paper s before.


class Chosen(NamedTuple):
    """The coordinates to map in this iteration, packed together."""

    order: Indices  # A permutation that starts with them.
    place: Indices  # Its inverse.
    mean: Array
    sharpness: Array
    d: Array
    mapped: Array
    draws: Array


def allocate_chosen(dim: int) -> Chosen:
    """Allocate room for the coordinates to map."""
    mean, sharpness, d, new = matrix(4, dim)
    return Chosen(np.arange(dim), np.arange(dim), mean, sharpness, d, new, zeros(4 * NARROW))


def search(
    tally: Tally,
    archive: Population,
    iterations: int,
    rng: np.random.Generator,
    options: Mapping[str, Any],
) -> None:
    """Run mean-variance mapping from an evaluated archive."""
    dim = int(tally["dim"])
    settings = Settings(
        iterations,
        options["fs_initial"],
        options["fs_final"],
        options["delta_d0"],
        options["selection"] == "all",
    )
    shapes = initial_shapes(
        archive.points, options["d_initial"], options["statistics"] == "distinct"
    )
    _search(tally, archive, settings, shapes, allocate_chosen(dim), vector(dim), new_random(rng))


@entry
def _search(
    tally: Tally,
    archive: Population,
    settings: Settings,
    shapes: Shapes,
    chosen: Chosen,
    child: Array,
    random: Random,
) -> None:
    """Run Algorithm 6."""
    dim, size = tally.dim, len(archive.values)
    best, worst = argmin(archive.values, size), argmax(archive.values, size)
    measure_all(shapes, archive.points)
    begin_iterations(tally)
    for j in range(1, settings.iterations + 1):
        if not running(tally):
            break
        progress = j / settings.iterations
        count = dim if settings.maps_all else choose_coordinates(chosen, j, progress, random)
        copy(child, archive.points[best])
        map_coordinates(child, count, progress, settings, shapes, chosen, random)
        value = evaluate_one(tally, child)
        if value < archive.values[worst]:
            best = worst if value < archive.values[best] else best
            replace_member(shapes, archive.points, worst, child)
            archive.values[worst] = value
            worst = argmax(archive.values, size)
        end_iteration(tally)


@inline
def move_to(chosen: Chosen, coordinate: int, place: int) -> None:
    """Move a coordinate to a position in the permutation."""
    displaced, vacated = chosen.order[place], chosen.place[coordinate]
    chosen.order[place], chosen.order[vacated] = coordinate, displaced
    chosen.place[displaced] = vacated
    chosen.place[coordinate] = place


@inline
def draw_count(dim: int, progress: float, random: Random) -> int:
    """Draw the number of coordinates to map: up to about half at first, and one at the end."""
    max_at_first = min(dim, (dim + 1) // 2 + 1)
    most = int(max_at_first - progress * (max_at_first - 1) + 0.5)
    return int(1.5 + uniform(random) * (most - 1))


@inline
def choose_coordinates(chosen: Chosen, iteration: int, progress: float, random: Random) -> int:
    """Choose one coordinate in rotation and some at random, and return how many."""
    dim = len(chosen.order)
    count = draw_count(dim, progress, random)
    move_to(chosen, -iteration % dim, 0)
    for place in range(1, count):
        move_to(chosen, chosen.order[place + below(random, dim - place)], place)
    return count


@inline
def map_coordinates(
    child: Array,
    count: int,
    progress: float,
    settings: Settings,
    shapes: Shapes,
    chosen: Chosen,
    random: Random,
) -> None:
    """Redraw the chosen coordinates of the child from the mapping function."""
    for k in range(count):
        i = chosen.order[k]
        chosen.mean[k], chosen.d[k] = shapes.mean[i], shapes.d[i]
        chosen.sharpness[k] = shapes.sharpness[i]
    fs_star = scaling_factor(progress, settings.fs_initial, settings.fs_final)
    for k in range(0, count, NARROW):
        fill_uniform(random, chosen.draws)
        for_scale, for_step = load(chosen.draws, 0), load(chosen.draws, NARROW)
        coin, u = load(chosen.draws, 2 * NARROW), load(chosen.draws, 3 * NARROW)
        fs, sharpness = fs_star * (1.0 + for_scale), load(chosen.sharpness, k)  # (9)
        s = sharpness if settings.scales_d else fs * sharpness  # (8)
        s1, s2, d = shape_variables(s, load(chosen.d, k), settings.delta_d0, for_step, coin)
        if settings.scales_d:
            s1, s2 = fs * s1, fs * s2
        store(chosen.d, k, d)
        store(chosen.mapped, k, mapped(u, load(chosen.mean, k), s1, s2))
    for k in range(count):
        i = chosen.order[k]
        child[i], shapes.d[i] = chosen.mapped[k], chosen.d[k]


@inline
def scaling_factor(progress: float, initial: float, final: float) -> float:
    """Return the scaling factor of Equation 10."""
    return initial + progress * progress * (final - initial)  # (10)


@inline
def shape_variables(
    s: Lanes, d: Lanes, delta_d0: float, draw: Lanes, coin: Lanes
) -> tuple[Lanes, Lanes, Lanes]:
    """Return s1, s2 and the new d by Algorithm 5."""
    step = 1.0 + delta_d0 + 2.0 * delta_d0 * (draw - 0.5)  # (11)
    d = where(s > 0.0, where(s > d, d * step, d / step), d)
    other = where(s > 0.0, d, s)
    return where(coin < 0.5, s, other), where(coin < 0.5, other, s), d


@entry
def map_each(out: Array, u: Array, mean: Array, s1: Array, s2: Array) -> None:
    """Apply `mapped` to padded vectors."""
    for k in range(0, len(out), NARROW):
        store(out, k, mapped(load(u, k), load(mean, k), load(s1, k), load(s2, k)))


@inline
def mapped(u: Lanes, mean: Lanes, s1: Lanes, s2: Lanes) -> Lanes:
    """Map a uniform number u to [0, 1] by Equations 6 and 7."""
    h_u = mean * (1.0 - exp(-u * s1)) + (1.0 - mean) * exp((u - 1.0) * s2)  # (6)
    h_0 = (1.0 - mean) * exp(-s2)
    one_less_h_1 = mean * exp(-s1)
    x = h_u + (one_less_h_1 + h_0) * u - h_0  # (7)
    return minimum(maximum(x, 0.0), 1.0)  # Against rounding.
