"""Operations on padded rows. Those that take no `dim` also run over the padding."""

from ipog_mvmo.numerics.compiler import inline
from ipog_mvmo.numerics.lanes import NARROW, Lanes, fma, maximum, minimum, where
from ipog_mvmo.numerics.memory import (
    Array,
    Load,
    Pointer,
    across,
    first_lanes,
    lane_numbers,
    load,
    splat,
    store,
    totals,
    unpack,
)


@inline
def total(lanes: Lanes) -> float:
    """Add up narrow lanes."""
    a, b, c, d = unpack(lanes)
    return float((a + c) + (b + d))


@inline
def sum_of(row: Pointer, dim: int) -> float:
    """Return the sum of a row's first `dim` items."""
    whole = dim & -NARROW
    partial = where(first_lanes(dim - whole), load(row, whole), 0.0)
    for j in range(0, whole, NARROW):
        partial += load(row, j)
    return total(partial)


@inline
def sums_of_four(rows: Pointer, stride: int, dim: int) -> Lanes:
    """Return `sum_of` each of four rows, bitwise identical, as lanes."""
    whole = dim & -NARROW
    rest = first_lanes(dim - whole)
    a = where(rest, load(rows, whole), 0.0)
    b = where(rest, load(rows, stride + whole), 0.0)
    c = where(rest, load(rows, 2 * stride + whole), 0.0)
    d = where(rest, load(rows, 3 * stride + whole), 0.0)
    for j in range(0, whole, NARROW):
        a, b = a + load(rows, j), b + load(rows, stride + j)
        c, d = c + load(rows, 2 * stride + j), d + load(rows, 3 * stride + j)
    return totals(a, b, c, d)


@inline
def product_of(row: Pointer, dim: int) -> float:
    """Return the product of a row's first `dim` items."""
    whole = dim & -NARROW
    partial = where(first_lanes(dim - whole), load(row, whole), 1.0)
    for j in range(0, whole, NARROW):
        partial *= load(row, j)
    a, b, c, d = unpack(partial)
    return float((a * c) * (b * d))


@inline
def dot(a: Pointer, b: Pointer, dim: int) -> float:
    """Return the dot product of two rows."""
    whole = dim & -NARROW
    partial = where(first_lanes(dim - whole), load(a, whole) * load(b, whole), 0.0)
    for j in range(0, whole, NARROW):
        partial = fma(load(a, j), load(b, j), partial)
    return total(partial)


@inline
def fill(out: Array, number: float) -> None:
    """Set every item to `number`."""
    for j in range(0, out.size, NARROW):
        store(out, j, splat(number))


@inline
def _copy(load: Load, j: int, out: Array, source: Pointer) -> None:
    store(out, j, load(source, j))


@inline
def copy(out: Array, source: Pointer) -> None:
    """Copy `source` into `out`."""
    across(0, out.size, _copy, (out, source))


@inline
def scale(out: Array, factor: float, source: Pointer) -> None:
    """Compute out = factor * source."""
    for j in range(0, out.size, NARROW):
        store(out, j, factor * load(source, j))


@inline
def add_scaled_at(
    load: Load, j: int, out: Array, base: Pointer, factor: float, source: Pointer
) -> None:
    """Do as `add_scaled` for the lanes at j."""
    store(out, j, fma(factor, load(source, j), load(base, j)))


@inline
def add_scaled(out: Array, base: Pointer, factor: float, source: Pointer) -> None:
    """Compute out = base + factor * source."""
    across(0, out.size, add_scaled_at, (out, base, factor, source))


@inline
def add_two_at(load: Load, j: int, out: Array, a: float, x: Array, b: float, y: Array) -> None:
    """Compute out += a * x + b * y for the lanes at j."""
    store(out, j, fma(a, load(x, j), fma(b, load(y, j), load(out, j))))


@inline
def _mix(load: Load, j: int, out: Array, keep: float, factor: float, source: Pointer) -> None:
    store(out, j, fma(factor, load(source, j), keep * load(out, j)))


@inline
def mix(out: Array, keep: float, factor: float, source: Pointer) -> None:
    """Compute out = keep * out + factor * source."""
    across(0, out.size, _mix, (out, keep, factor, source))


@inline
def clip(out: Array, low: float, high: float) -> None:
    """Clip every item, in place."""
    for j in range(0, out.size, NARROW):
        store(out, j, minimum(maximum(load(out, j), low), high))


@inline
def keep_window(out: Array, elsewhere: Array, start: int, length: int, dim: int) -> None:
    """Keep `length` items from `start` on, wrapping round at `dim`; replace the others."""
    distance = lane_numbers() - start
    for j in range(0, dim, NARROW):
        is_kept = where(distance < 0.0, distance + dim, distance) < length
        store(out, j, where(is_kept, load(out, j), load(elsewhere, j)))
        distance += NARROW


@inline
def equal(a: Array, b: Array, dim: int) -> bool:
    """Return whether two rows are equal."""
    j = 0
    while j < dim and a[j] == b[j]:
        j += 1
    return j == dim


@inline
def set_identity(out: Array, dim: int, diagonal: float) -> None:
    """Make a square matrix `diagonal` times the identity."""
    fill(out, 0.0)
    for i in range(dim):
        out[i, i] = diagonal
