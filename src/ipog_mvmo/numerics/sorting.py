"""Ranking without allocation. No value may be NaN."""

import numpy as np

from ipog_mvmo.numerics.compiler import inline, routine
from ipog_mvmo.numerics.lanes import WIDE, where
from ipog_mvmo.numerics.memory import Array, Indices, load_wide, unpack

_GAPS = (8929, 3905, 1750, 701, 301, 132, 57, 23, 10, 4, 1)
_SHORT = 1024  # Up to here, counting beats Shell's sort: it has no branch to mispredict.
_LANE_NUMBERS = np.arange(float(WIDE))


@routine
def argsort(order: Indices, values: Array, count: int) -> None:
    """Write the indices of the first `count` values, smallest first; equal ones by index."""
    if count <= _SHORT:
        _sort_by_counting(order, values, count)
    else:
        _shell_sort(order, values, count)


@inline
def _sort_by_counting(order: Indices, values: Array, count: int) -> None:
    """Sort by counting, for each value, the smaller values and the equal ones before it."""
    for first in range(0, count, WIDE):
        end = min(first + WIDE, count)
        block, places = load_wide(values, first), first + load_wide(_LANE_NUMBERS, 0)
        ranks = 0.0 * places
        for j in range(first):
            ranks += where(values[j] > block, 0.0, 1.0)
        for j in range(first, end):
            wins_tie = where(j < places, 1.0, 0.0)
            ranks += where(values[j] == block, wins_tie, where(values[j] < block, 1.0, 0.0))
        for j in range(end, count):
            ranks += where(values[j] < block, 1.0, 0.0)
        for lane, rank in enumerate(unpack(ranks)):
            if first + lane < end:
                order[int(rank)] = first + lane


@inline
def _shell_sort(order: Indices, values: Array, count: int) -> None:
    for i in range(count):
        order[i] = i
    for gap in _GAPS:
        for i in range(gap, count):
            moving, j = order[i], i
            while j >= gap and (values[order[j - gap]], order[j - gap]) > (values[moving], moving):
                order[j] = order[j - gap]
                j -= gap
            order[j] = moving


@inline
def argmin(values: Array, count: int) -> int:
    """Return the index of the first smallest value."""
    best = 0
    for i in range(1, count):
        best = i if values[i] < values[best] else best
    return best


@inline
def argmax(values: Array, count: int) -> int:
    """Return the index of the first largest value."""
    worst = 0
    for i in range(1, count):
        worst = i if values[i] > values[worst] else worst
    return worst
