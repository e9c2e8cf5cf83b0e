"""Counts, variances and medians without allocation. No value may be NaN."""

from ipog_mvmo.numerics.compiler import inline, routine
from ipog_mvmo.numerics.lanes import NARROW, Lanes, fma, maximum, minimum, where
from ipog_mvmo.numerics.memory import Array, first_lanes, load, splat, store
from ipog_mvmo.numerics.vectors import add_scaled, fill, total


@inline
def count_below(values: Array, count: int, limit: float) -> int:
    """Count the first `count` values that are below the limit."""
    whole = count & -NARROW
    below = where(first_lanes(count - whole), where(load(values, whole) < limit, 1.0, 0.0), 0.0)
    for j in range(0, whole, NARROW):
        below += where(load(values, j) < limit, splat(1.0), 0.0)
    return int(total(below))


@inline
def column_variances(out: Array, rows: Array) -> None:
    """Compute each column's sample variance, with the divisor n - 1."""
    count = len(rows)
    fill(out, 0.0)
    for i in range(count):
        add_scaled(out, out, 1.0, rows[i])
    for j in range(0, len(out), NARROW):
        mean, squares = load(out, j) / count, splat(0.0)
        for i in range(count):
            gap = load(rows[i], j) - mean
            squares = fma(gap, gap, squares)
        store(out, j, squares / (count - 1))


@inline
def column_extremes(rows: Array, j: int) -> tuple[Lanes, Lanes]:
    """Return the minimum and the maximum of each of the four columns from j on."""
    low = high = load(rows, j)
    for i in range(1, len(rows)):
        low, high = minimum(low, load(rows[i], j)), maximum(high, load(rows[i], j))
    return low, high


@inline
def extremes(values: Array) -> tuple[float, float]:
    """Return the minimum and the maximum."""
    low = high = values[0]
    for value in values:
        low, high = min(low, value), max(high, value)
    return low, high


@routine
def median(values: Array, scratch: Array) -> float:
    """Return the median by Hoare's selection, which works on a copy in `scratch`."""
    count = len(values)
    for i in range(count):
        scratch[i] = values[i]
    middle, low, high = count // 2, 0, count
    while high - low > 1:
        pivot = scratch[(low + high) // 2]
        below = _partition(scratch, low, high, pivot, False)
        if middle < below:
            high = below
            continue
        low = _partition(scratch, below, high, pivot, True)
        if middle < low:
            break
    if count % 2:
        return float(scratch[middle])
    return float(0.5 * (extremes(scratch[:middle])[1] + scratch[middle]))


@inline
def _partition(values: Array, low: int, high: int, pivot: float, with_equal: bool) -> int:
    """Move the values below the pivot to the front, without branches; return where they end."""
    for i in range(low, high):
        value = values[i]
        values[i], values[low] = values[low], value
        low += (value < pivot) | (with_equal & (value == pivot))
    return low
