"""Matrix products.

Every element of a product is one chain of fused multiply-adds in index order. So its rounding does
not depend on how rows and columns are grouped for speed, nor on the other rows of a batch.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba.core import cgutils, types

from ipog_mvmo.numerics.compiler import inline, routine
from ipog_mvmo.numerics.lanes import (
    DOUBLE,
    INT64,
    NARROW,
    REGISTER,
    broadcast,
    call_llvm,
    constant,
    where,
)
from ipog_mvmo.numerics.memory import (
    POINTER,
    Array,
    Pointer,
    any_lane,
    emit_load,
    emit_store,
    intrinsic,
    load,
    offset,
    splat,
    stride_of,
    zeros,
)

# Tiles whose sums fill the registers: 4 rows of 3 with AVX2 and of 4 with AVX-512, or 1 row.
_TALL_ROWS, _FLAT_WIDTH = 4, 13 * NARROW
_SHORT_ROW = 3 * NARROW  # Looking for a common beginning costs it more than it can save.
_TALL_WIDTH = (3 if REGISTER == NARROW else 4) * REGISTER

_Factors: TypeAlias = tuple[Pointer, Pointer, Pointer]  # Left, right, and a row of earlier sums.
# Left's steps to the next row and term, the strides of out and right, the number of terms, and
# the number that the earlier sums hold.
_Steps: TypeAlias = tuple[int, int, int, int, int, int]


def _emit_tile(builder: Any, rows: int, width: int, arguments: Any) -> None:
    out, left, right, start, row_step, inner_step, out_stride, stride, inner, resumes = arguments
    columns = {c: min(REGISTER, width - c) for c in range(0, width, REGISTER)}  # With their lanes.
    sums = {
        (r, c): cgutils.alloca_once_value(builder, constant(ir.VectorType(DOUBLE, count), 0.0))
        for r in range(rows)
        for c, count in columns.items()
    }
    with builder.if_then(cgutils.is_not_null(builder, resumes)):
        for (_, c), slot in sums.items():
            builder.store(emit_load(builder, builder.gep(start, [INT64(c)]), columns[c]), slot)

    def at(memory: Any, row: Any, step: Any, column: Any) -> Any:
        return builder.gep(memory, [builder.add(builder.mul(row, step), column)])

    with cgutils.for_range(builder, inner) as loop:
        terms = {
            c: emit_load(builder, at(right, loop.index, stride, INT64(c)), count)
            for c, count in columns.items()
        }
        for r in range(rows):
            address = at(left, INT64(r), row_step, builder.mul(loop.index, inner_step))
            number = builder.load(address)
            for c, term in terms.items():
                factor, so_far = broadcast(builder, number, columns[c]), builder.load(sums[r, c])
                builder.store(call_llvm(builder, "fma", factor, term, so_far), sums[r, c])
    for (r, c), slot in sums.items():
        emit_store(builder, at(out, INT64(r), out_stride, INT64(c)), builder.load(slot))


def _tile(rows: int, widest: int) -> Callable[..., Any]:
    """Make the kernel for `rows` rows and any width up to `widest`, with all sums in registers."""

    def multiply_tile(_typing: Any, width: Any, corners: Any, steps: Any) -> Any:
        def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> None:
            unpacked = [item for each in values[1:] for item in cgutils.unpack_tuple(builder, each)]
            done = builder.append_basic_block()
            switch = builder.switch(values[0], done)
            for case in range(NARROW, widest + 1, NARROW):
                block = builder.append_basic_block()
                switch.add_case(INT64(case), block)
                builder.position_at_end(block)
                _emit_tile(builder, rows, case, unpacked)
                builder.branch(done)
            builder.position_at_end(done)

        kinds = types.UniTuple(POINTER, 4), types.UniTuple(types.int64, 6)
        return types.void(types.int64, *kinds), emit

    return intrinsic(multiply_tile)


_tall_tile = _tile(_TALL_ROWS, _TALL_WIDTH)
_flat_tile = _tile(1, _FLAT_WIDTH)


@inline
def aligned_stride(dim: int) -> int:
    """Return the row stride of an `aligned` matrix."""
    return (stride_of(dim) + REGISTER - 1) & -REGISTER


def aligned(square: Array) -> Array:
    """Lay out a constant right factor so that no load straddles two cache lines."""
    table = zeros(len(square), aligned_stride(len(square)))
    table[:, : len(square)] = square
    return table


@inline
def _one_row(out: Pointer, factors: _Factors, steps: _Steps, width: int) -> None:
    left, right, start = factors
    for c in range(0, width, _FLAT_WIDTH):
        corners = offset(out, c), left, offset(right, c), offset(start, c)
        _flat_tile(min(_FLAT_WIDTH, width - c), corners, steps)


@routine
def _add_terms(out: Pointer, factors: _Factors, steps: _Steps, rows: int, width: int) -> None:
    (left, right, start), (row_step, _, stride, _, _, _) = factors, steps
    grouped = rows & -_TALL_ROWS
    for r in range(0, grouped, _TALL_ROWS):
        c = 0
        while c < width:
            # A last tile of one register would wait on its own sums, so the last two split evenly.
            tile_width = min(_TALL_WIDTH, width - c)
            if _TALL_WIDTH < width - c <= _TALL_WIDTH + REGISTER:
                tile_width -= REGISTER
            corner, row = offset(out, r * stride + c), offset(left, r * row_step)
            _tall_tile(tile_width, (corner, row, offset(right, c), offset(start, c)), steps)
            c += tile_width
    for r in range(grouped, rows):
        _one_row(offset(out, r * stride), (offset(left, r * row_step), right, start), steps, width)


@inline
def multiply_strided(
    out: Pointer,
    left: Pointer,
    left_steps: tuple[int, int],
    right: Pointer,
    stride: int,
    sizes: tuple[int, int, int],
) -> None:
    """Compute out = left @ right, for sizes (rows, inner, width). `stride` is also out's."""
    (row_step, inner_step), (rows, inner, width) = left_steps, sizes
    steps = row_step, inner_step, stride, stride, inner, 0
    _add_terms(out, (left, right, out), steps, rows, width)


@inline
def multiply_block(
    out: Pointer, points: Pointer, stride: int, count: int, block: Pointer, size: int
) -> None:
    """Multiply `size` places of each row by a matrix whose rows are padded to whole lanes."""
    width = (size + NARROW - 1) & -NARROW
    _add_terms(out, (points, block, out), (stride, 1, stride, width, size, 0), count, width)


@inline
def transform_points(
    out: Pointer, points: Pointer, count: int, table: Pointer, dim: int, scratch: Pointer
) -> None:
    """Multiply padded rows by an `aligned` square matrix.

    The points of a finite difference begin alike, for longer and longer. The sums over such a
    common beginning are made once, in `scratch`.
    """
    stride, wide, shared = stride_of(dim), aligned_stride(dim), 0
    if count == 1:
        _one_row(out, (points, table, out), (0, 1, 0, wide, dim, 0), stride)
        return
    if stride <= _SHORT_ROW:
        _add_terms(out, (points, table, out), (stride, 1, stride, wide, dim, 0), count, stride)
        return
    for r in range(0, count, _TALL_ROWS):
        rows, row = min(_TALL_ROWS, count - r), offset(points, r * stride)
        # With the row before, whose beginning `scratch` has summed.
        alike = _common_beginning(points, max(r - 1, 0), r + rows, dim)
        shared = shared if shared <= alike else 0
        if shared < alike:
            factors = offset(row, shared), offset(table, shared * wide), scratch
            _one_row(scratch, factors, (0, 1, 0, wide, alike - shared, shared), stride)
        shared = alike
        factors = offset(row, shared), offset(table, shared * wide), scratch
        steps = stride, 1, stride, wide, dim - shared, shared
        _add_terms(offset(out, r * stride), factors, steps, rows, stride)


@inline
def _common_beginning(points: Pointer, first: int, end: int, dim: int) -> int:
    """Count the leading coordinates, in whole narrow lanes, that these rows all share."""
    stride = stride_of(dim)
    for j in range(0, dim & -NARROW, NARROW):
        lanes, differs = load(points, first * stride + j), splat(0.0)
        for row in range(first + 1, end):
            differs = where(load(points, row * stride + j) == lanes, differs, 1.0)
        if any_lane(differs > 0.0):
            return j
    return dim & -NARROW


@inline
def _multiply(out: Array, rows: int, left: Pointer, steps: tuple[int, int], right: Array) -> None:
    inner, stride = right.shape
    sizes = rows, inner, stride
    multiply_strided(offset(out, 0), offset(left, 0), steps, offset(right, 0), stride, sizes)


@inline
def multiply(out: Array, left: Array, right: Array) -> None:
    """Compute out = left @ right."""
    _multiply(out, len(out), left, (left.shape[1], 1), right)


@inline
def multiply_transposed(out: Array, left: Array, right: Array) -> None:
    """Compute out = left.T @ right."""
    _multiply(out, len(out), left, (1, left.shape[1]), right)


@inline
def combine_rows(out: Array, weights: Pointer, rows: Array) -> None:
    """Compute out = weights @ rows."""
    _multiply(out, 1, weights, (0, 1), rows)


@inline
def combine_corner(out: Array, weights: Array, rows: Array, first: int, end: int) -> None:
    """Do as `combine_rows` for rows first ... end - 1 and the columns from `first` on.

    Up to three columns before `first` are written too.
    """
    stride, column = rows.shape[1], first & -NARROW
    corner, sizes = offset(rows, first * stride + column), (1, end - first, stride - column)
    multiply_strided(offset(out, column), offset(weights, first), (0, 1), corner, stride, sizes)
