"""Ranking without allocation. No value may be NaN."""

from ipog_mvmo.numerics.compiler import inline, routine
from ipog_mvmo.numerics.memory import Array, Indices
from ipog_mvmo.numerics.statistics import count_below

_GAPS = (8929, 3905, 1750, 701, 301, 132, 57, 23, 10, 4, 1)
_SHORT = 256  # Up to here, counting beats Shell's sort: it has no branch to mispredict.


@routine
def argsort(order: Indices, values: Array, count: int) -> None:
    """Write the indices of the first `count` values, smallest first; equal ones by index."""
    if count <= _SHORT:
        _sort_by_counting(order, values, count)
    else:
        _shell_sort(order, values, count)


@inline
def _sort_by_counting(order: Indices, values: Array, count: int) -> None:
    for i in range(count):
        order[i] = -1
    for i in range(count):
        rank = count_below(values, count, values[i])
        while order[rank] >= 0:
            rank += 1
        order[rank] = i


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
    best = 0
    for i in range(1, count):
        best = i if values[i] < values[best] else best
    return best


@inline
def argmax(values: Array, count: int) -> int:
    worst = 0
    for i in range(1, count):
        worst = i if values[i] > values[worst] else worst
    return worst
