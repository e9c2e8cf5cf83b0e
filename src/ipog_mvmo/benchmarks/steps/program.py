"""A benchmark function is a short program: a list of compiled steps over a block of points.

Each step is compiled once and shared by all the functions that use it.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numba
import numpy as np
from numba.core import types
from numpy.typing import ArrayLike

from ipog_mvmo.evaluation.evaluators import KERNEL_ARGUMENTS, Binding
from ipog_mvmo.numerics.calls import address_of, call, caster, floats_at
from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.lanes import NARROW
from ipog_mvmo.numerics.memory import (
    POINTER,
    Array,
    Pointer,
    load,
    matrix,
    offset,
    store,
    stride_of,
)

BLOCK = 64  # The most points that go through the steps together.
_LONGEST = 64  # Steps in a program.
_CALLER = 0  # As a source: the caller's points. As a target: the caller's values.

_INSTRUCTION = np.dtype(
    [(field, np.int64) for field in ("kernel", "source", "earlier", "target", "table", "dim")]
    + [("number", np.float64)],
    align=True,
)
_INSTRUCTION_SIZE = _INSTRUCTION.itemsize
_instruction_at = caster(numba.from_dtype(_INSTRUCTION))


class Step(NamedTuple):
    """What a step works on. Rows are padded, and buffers have slack."""

    source: Pointer  # The previous step's result. A base function may overwrite it.
    earlier: Pointer  # The result before that.
    target: Pointer
    table: Pointer  # The step's constants,
    number: float  # and one more.
    rows: int
    dim: int


Kernel = Callable[[Step], None]
_STEP_TYPE = types.NamedTuple((POINTER,) * 4 + (types.float64, types.int64, types.int64), Step)


@inline
def _block_size(dim: int) -> int:
    """Return how many points go through the steps together, so that they stay in the L1 cache."""
    return BLOCK if dim <= 10 else BLOCK // 2 if dim <= 20 else BLOCK // 4


@inline
def size_of(step: Step) -> int:
    """Count the places that the step's rows take, padding included."""
    return step.rows * stride_of(step.dim)


@inline
def row_of(step: Step, block: Pointer, row: int) -> Pointer:
    """Return a pointer to one row of a block."""
    return offset(block, row * stride_of(step.dim))


class Program:
    """Collects steps and owns their memory."""

    def __init__(self, dim: int) -> None:
        self.dim = dim
        self._instructions = np.zeros(_LONGEST, _INSTRUCTION)
        self._length = 0
        self._arrays: list[Array] = []
        self._ring = [self.keep(matrix(BLOCK, dim)) for _ in range(3)]
        self._padded = matrix(BLOCK, dim)
        self._addresses = self._instructions.ctypes.data, self._padded.ctypes.data
        self.points = _CALLER

    def keep(self, array: Array) -> int:
        """Hold on to the array, and return its address."""
        self._arrays.append(array)
        return int(array.ctypes.data)

    def rows(self, table: ArrayLike, repeats: int = 1) -> int:
        """Store a row or matrix with padding. `BLOCK` repeats line a row up with a whole block."""
        rows = np.tile(np.atleast_2d(table), (repeats, 1))
        padded = matrix(*rows.shape)
        padded[:, : rows.shape[1]] = rows
        return self.keep(padded)

    def add(
        self,
        kernel: Kernel,
        table: int = 0,
        number: float = 0.0,
        *,
        source: int | None = None,
        target: int | None = None,
        dim: int | None = None,
    ) -> None:
        """Append a step. By default it reads the previous step's result, and all coordinates."""
        earlier, previous, free = self._ring
        self._instructions[self._length] = (
            _kernel_address(kernel),
            previous if source is None else source,
            earlier,
            free if target is None else target,
            table,
            dim or self.dim,
            number,
        )
        self._length += 1
        self._ring = [previous, free, earlier]

    def add_last(self, kernel: Kernel, table: int, number: float, source: int) -> None:
        """Append the step that writes the function's values."""
        self.add(kernel, table, number, source=source, target=_CALLER)

    def bind(self, points: Array, values: Array) -> Binding:
        """Return the compiled kernel that runs this program."""
        return Binding(_driver_address(), self._instructions.ctypes.data, self)

    def value_at(self, x: Array) -> float:
        """Evaluate one point."""
        program, padded = self._addresses
        return _run_one(_driver_address(), program, padded, np.ascontiguousarray(x))

    def __call__(self, points: Array) -> Array:
        values, program = np.empty(len(points)), self._addresses[0]
        if not points.flags.carray:  # Any other kind of array would be compiled for anew.
            points = np.array(points, order="C")
        _run_unpadded(_driver_address(), program, points, self._padded, values)
        return values


@cache
def _kernel_address(kernel: Kernel) -> int:
    return address_of(kernel, _STEP_TYPE)


@cache
def _driver_address() -> int:
    return address_of(_run, *KERNEL_ARGUMENTS)


@entry
def _run(program: int, points: Pointer, values: Pointer, count: int, dim: int) -> None:
    size = _block_size(dim)
    for first in range(0, count, size):
        rows = min(size, count - first)
        for index in range(_LONGEST):
            line = _instruction_at(program + index * _INSTRUCTION_SIZE)
            is_last = line.target == _CALLER
            from_caller = line.source == _CALLER
            source = (
                offset(points, first * stride_of(dim)) if from_caller else floats_at(line.source)
            )
            target = offset(values, first) if is_last else floats_at(line.target)
            earlier, table = floats_at(line.earlier), floats_at(line.table)
            call(line.kernel, (Step(source, earlier, target, table, line.number, rows, line.dim),))
            if is_last:
                break


@entry
def _run_one(driver: int, program: int, padded: int, x: Array) -> float:
    point = floats_at(padded)
    for j in range(len(x)):
        point[j] = x[j]
    value = offset(point, stride_of(len(x)))  # The second row's first place.
    call(driver, (program, point, value, 1, len(x)))
    return float(value[0])


@entry
def _run_unpadded(driver: int, program: int, points: Array, padded: Array, values: Array) -> None:
    count, dim = points.shape
    stride = stride_of(dim)
    size = _block_size(dim)
    for first in range(0, count, size):
        rows, source = min(size, count - first), offset(points, first * dim)
        for j in range(0, dim if dim >= NARROW else 0, NARROW):
            start = min(j, dim - NARROW)  # The last lanes overlap, and so end with the row.
            for row in range(rows):
                store(padded, row * stride + start, load(source, row * dim + start))
        for j in range(dim if dim < NARROW else 0):
            for row in range(rows):
                padded[row, j] = source[row * dim + j]
        call(driver, (program, offset(padded, 0), offset(values, first), rows, dim))
