"""The archive's mean and variance in each coordinate (Equations 4 and 5), kept up to date."""

from typing import NamedTuple

from ipog_mvmo.numerics.compiler import inline
from ipog_mvmo.numerics.elementary import log
from ipog_mvmo.numerics.lanes import NARROW, fma, where
from ipog_mvmo.numerics.memory import Array, any_lane, load, splat, store, zeros


class Shapes(NamedTuple):
    """The statistics from which the mapping function takes its shape."""

    mean: Array
    sharpness: Array  # -ln v. It keeps its last value while v = 0.
    d: Array  # Algorithm 5
    repeats: Array  # For each entry of the archive, the earlier members that have its value.
    counts_distinct: bool


def initial_shapes(points: Array, d: float, counts_distinct: bool) -> Shapes:
    """Allocate the statistics of an archive."""
    mean, sharpness, each_d = zeros(3, points.shape[1])
    each_d[:], repeats = d, zeros(*points.shape)
    for member in range(len(points) if counts_distinct else 0):
        repeats[member] = (points[:member] == points[member]).sum(axis=0)
    return Shapes(mean, sharpness, each_d, repeats, counts_distinct)


@inline
def measure_all(shapes: Shapes, points: Array) -> None:
    """Compute the mean and variance of every coordinate."""
    for j in range(0, points.shape[1], NARROW):
        _measure(shapes, points, j)


@inline
def replace_member(shapes: Shapes, points: Array, member: int, child: Array) -> None:
    """Put the child in a member's place, and measure again the coordinates that this changes."""
    for j in range(0, points.shape[1], NARROW):
        old, new = load(points[member], j), load(child, j)
        if any_lane(abs(new - old) > 0.0):
            if shapes.counts_distinct:
                _recount(shapes.repeats, points, member, child, j)
            store(points[member], j, new)
            _measure(shapes, points, j)


@inline
def _recount(repeats: Array, points: Array, member: int, child: Array, j: int) -> None:
    old, new, matches = load(points[member], j), load(child, j), splat(0.0)
    for earlier in range(member):
        matches += where(load(points[earlier], j) == new, 1.0, 0.0)
    store(repeats[member], j, matches)
    for later in range(member + 1, len(points)):
        x = load(points[later], j)
        change = where(x == new, 1.0, 0.0) - where(x == old, 1.0, 0.0)
        store(repeats[later], j, load(repeats[later], j) + change)


@inline
def _measure(shapes: Shapes, points: Array, j: int) -> None:
    """Take moments about the first member, so that equal values give exactly v = 0."""
    centre = load(points[0], j)
    count = first_moment = second_moment = splat(0.0)
    for member in range(len(points)):
        counts = load(shapes.repeats[member], j) == 0.0
        gap = where(counts, load(points[member], j) - centre, 0.0)
        count, first_moment = count + where(counts, 1.0, 0.0), first_moment + gap
        second_moment = fma(gap, gap, second_moment)
    shift = first_moment / count  # (4)
    variance = fma(-shift, shift, second_moment / count)  # (5)
    store(shapes.mean, j, centre + shift)
    store(shapes.sharpness, j, where(variance > 0.0, -log(variance), load(shapes.sharpness, j)))
