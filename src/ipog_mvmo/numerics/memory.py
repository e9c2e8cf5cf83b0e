"""Padded arrays, and moving lanes in and out of them.

A row of `dim` numbers takes `stride_of(dim)` places. Indices here are flat and unchecked.
"""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic as numba_intrinsic
from numpy.typing import DTypeLike, NDArray

from ipog_mvmo.numerics.compiler import inline
from ipog_mvmo.numerics.lanes import (
    DOUBLE,
    INT32,
    INT64,
    NARROW,
    REGISTER,
    WIDE,
    LanesType,
    broadcast,
    like,
)

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
Pointer: TypeAlias = Any  # The address of some floats, or an array of them.
Struct: TypeAlias = Any  # A NumPy structured scalar: named, mutable fields.

Load: TypeAlias = Callable[[Pointer, int], Any]

POINTER = types.CPointer(types.float64)
SLACK = 64  # Spare items after every array, so that loops may round their length up.
_CACHE_LINE = 64

intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = numba_intrinsic


@inline
def stride_of(dim: int) -> int:
    """Round up to whole lanes, with at least one spare place."""
    return (dim + NARROW) & -NARROW


def zeros(*shape: int, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """Allocate an array that starts on a cache line and has slack after its end."""
    item = np.dtype(dtype).itemsize
    size = math.prod(shape) * item
    raw = np.zeros(size + SLACK * 8 + _CACHE_LINE, np.uint8)
    return np.ndarray(shape, dtype, raw, offset=-raw.ctypes.data % _CACHE_LINE)


def vector(dim: int) -> Array:
    """Allocate one padded row."""
    return zeros(stride_of(dim))


def matrix(rows: int, dim: int) -> Array:
    """Allocate padded rows."""
    return zeros(rows, stride_of(dim))


def address_in(context: Any, builder: Any, kind: Any, memory: Any, index: Any) -> Any:
    """Emit the address of item `index` of an array or pointer."""
    if isinstance(kind, types.Array):
        memory = context.make_array(kind)(context, builder, memory).data
    return builder.gep(memory, [index])


def emit_load(builder: Any, address: Any, count: int, element: Any = DOUBLE) -> Any:
    """Emit a load of `count` lanes."""
    lanes = ir.VectorType(element, count)
    return builder.load(builder.bitcast(address, lanes.as_pointer()), align=8, typ=lanes)


def emit_store(builder: Any, address: Any, value: Any) -> None:
    """Emit a store of lanes."""
    builder.store(value, builder.bitcast(address, value.type.as_pointer()), align=8)


def loader(count: int) -> Callable[..., Any]:
    """Return a compiled function that loads `count` lanes."""

    def load_lanes(_typing: Any, memory: Any, index: Any) -> Any:
        def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            return emit_load(builder, address_in(context, builder, memory, *values), count)

        return LanesType(count)(memory, types.int64), emit

    return intrinsic(load_lanes)


load, load_register, load_wide = map(loader, (NARROW, REGISTER, WIDE))


@inline
def across(first: int, end: int, step: Callable[..., None], arguments: tuple[Any, ...]) -> None:
    """Call `step(load, j, *arguments)` along a row, with the widest `load` that fits.

    It covers what narrow lanes would, and suits work whose lanes never meet.
    """
    j = first
    while j + REGISTER - NARROW < end:
        step(load_register, j, *arguments)
        j += REGISTER
    if j < end:
        step(load, j, *arguments)


@intrinsic
def store(_typing: Any, memory: Any, index: Any, lanes: Any) -> Any:
    """Write lanes to `memory[index:]`."""

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> None:
        emit_store(builder, address_in(context, builder, memory, *values[:2]), values[2])

    return types.void(memory, types.int64, lanes), emit


@intrinsic
def offset(_typing: Any, memory: Any, index: Any) -> Any:
    """Return a pointer to `memory[index]`."""

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return address_in(context, builder, memory, *values)

    return POINTER(memory, types.int64), emit


@intrinsic
def gather(_typing: Any, table: Any, positions: Any) -> Any:
    """Return `table[p]` for each lane p, a whole number held as a float."""

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        def fetch(index: Any) -> Any:
            return builder.load(address_in(context, builder, table, values[0], index))

        indices = builder.fptosi(values[1], like(values[1], INT32))
        if not isinstance(positions, LanesType):
            return fetch(indices)
        result = values[1]
        for lane in map(INT32, range(positions.count)):
            item = fetch(builder.extract_element(indices, lane))
            result = builder.insert_element(result, item, lane)
        return result

    return positions(table, positions), emit


@intrinsic
def splat(_typing: Any, number: Any) -> Any:
    """Return narrow lanes that all hold `number`."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return broadcast(builder, values[0], NARROW)

    return LanesType(NARROW)(types.float64), emit


@intrinsic
def first_lanes(_typing: Any, count: Any) -> Any:
    """Return a narrow mask that is true in its first `count` lanes."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        numbers = ir.Constant(ir.VectorType(INT64, NARROW), list(range(NARROW)))
        return builder.icmp_signed("<", numbers, broadcast(builder, values[0], NARROW))

    return LanesType(NARROW, is_mask=True)(types.int64), emit


@intrinsic
def lane_numbers(_typing: Any) -> Any:
    """Return narrow lanes that hold 0, 1, 2, 3."""
    numbers = ir.Constant(ir.VectorType(DOUBLE, NARROW), list(map(float, range(NARROW))))
    return LanesType(NARROW)(), lambda *_: numbers


@intrinsic
def mask_from_bits(_typing: Any, word: Any, first: Any) -> Any:
    """Return a narrow mask of the word's bits from `first` on."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        bits = ir.Constant(ir.VectorType(INT64, NARROW), [1 << lane for lane in range(NARROW)])
        words = broadcast(builder, builder.lshr(*values), NARROW)
        return builder.icmp_unsigned("==", builder.and_(words, bits), bits)

    return LanesType(NARROW, is_mask=True)(types.uint64, types.int64), emit


@intrinsic
def unpack(_typing: Any, lanes: Any) -> Any:
    """Return the lanes as a tuple of floats."""
    result = types.UniTuple(types.float64, lanes.count)

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        items = [builder.extract_element(values[0], INT32(i)) for i in range(lanes.count)]
        return context.make_tuple(builder, result, items)

    return result(lanes), emit


@intrinsic
def totals(_typing: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    """Add up each of four narrow lanes as `vectors.total` does, and return the sums as lanes."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        def add_picked(x: Any, y: Any, *picks: list[int]) -> Any:
            masks = (ir.Constant(ir.VectorType(INT32, NARROW), pick) for pick in picks)
            return builder.fadd(*(builder.shuffle_vector(x, y, mask) for mask in masks))

        halves = [add_picked(values[k], values[k + 2], [0, 1, 4, 5], [2, 3, 6, 7]) for k in (0, 1)]
        return add_picked(halves[0], halves[1], [0, 4, 2, 6], [1, 5, 3, 7])

    return a(a, b, c, d), emit


@intrinsic
def any_lane(_typing: Any, mask: Any) -> Any:
    """Say whether a comparison held in any lane."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        if not isinstance(mask, LanesType):
            return values[0]
        bits = ir.IntType(mask.count)
        return builder.icmp_unsigned("!=", builder.bitcast(values[0], bits), bits(0))

    return types.boolean(mask), emit
