"""One way to call any objective function from compiled code: Python, Numba or benchmark."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Protocol

import numba
import numpy as np
from numba.core import types

from ipog_mvmo.numerics.calls import address_of, call_python, check_signals
from ipog_mvmo.numerics.compiler import entry
from ipog_mvmo.numerics.memory import POINTER, Array, Pointer, offset, stride_of

# (context, padded points, values, number of points, dimension)
KERNEL_ARGUMENTS = (types.int64, POINTER, POINTER, types.int64, types.int64)
# From a number m of constraints to rows of 1 + m places. Point i's constraints go to rows[i, 1:].
RowAllocator = Callable[[int], Array]


@dataclass
class Binding:
    """A compiled kernel that takes `KERNEL_ARGUMENTS`, and what it needs kept alive."""

    address: int
    context: int
    owner: object
    # After an exception, how many points of its batch were done.
    interrupted: list[int] = field(default_factory=list)


class Evaluator(Protocol):
    """Anything that compiled code can call as an objective function."""

    def bind(self, points: Array, values: Array) -> Binding:
        """Return a kernel that turns the first rows of `points` into the first `values`."""


def has_constraints(evaluator: object) -> bool:
    """Return whether an evaluator also computes constraints.

    Its `bind` then takes a third argument, a `RowAllocator`.
    """
    return bool(getattr(evaluator, "has_constraints", False))


class PythonEvaluator:
    """Calls `function(x)` for each point, or, if `batched`, once with an (n, D) array.

    The function gets a copy, and must return a float, or n of them.
    """

    def __init__(self, function: Callable[[Array], Any], *, batched: bool = False) -> None:
        self.function, self._batched = function, batched

    def bind(self, points: Array, values: Array) -> Binding:
        """Return a kernel that calls the Python function."""
        function, interrupted = self.function, list[int]()

        def evaluate_each(count: int) -> None:
            i = 0
            try:
                for i in range(0 if interrupted else count):
                    values[i] = function(points[i].copy())
            except BaseException:
                interrupted.append(i)
                raise

        def evaluate_batch(count: int) -> None:
            values[:count] = function(points[:count].copy())

        return bind_hook(evaluate_batch if self._batched else evaluate_each, interrupted)


def bind_hook(hook: Callable[[int], None], interrupted: list[int]) -> Binding:
    """Return a kernel that calls a Python function with the number of points.

    Once `interrupted` has an item, the hook must leave the values as they are.
    """
    return Binding(address_of(_python_kernel, *KERNEL_ARGUMENTS), id(hook), hook, interrupted)


class NumbaEvaluator:
    """Calls a Numba function `function(x, *args)` without passing through Python.

    Construction compiles, and raises `numba.core.errors.NumbaError` if the function does not
    return a real scalar or if `args` cannot be compiled in as constants.
    """

    def __init__(self, function: Any, args: tuple[Any, ...] = ()) -> None:
        self._kernel = _numba_kernel(function, args) if args else _kernel_without_args(function)
        self._address = address_of(self._kernel, *KERNEL_ARGUMENTS)

    def bind(self, points: Array, values: Array) -> Binding:
        """Return the compiled kernel."""
        return Binding(self._address, 0, self._kernel)


@entry
def _python_kernel(hook: int, _points: Pointer, _values: Pointer, count: int, _dim: int) -> None:
    call_python(hook, count)


def _numba_kernel(function: Any, args: tuple[Any, ...]) -> Any:
    def kernel(_context: int, points: Pointer, values: Pointer, count: int, dim: int) -> None:
        x = np.empty(dim)
        for i in range(count):
            check_signals()
            row = offset(points, i * stride_of(dim))
            for j in range(dim):
                x[j] = row[j]
            values[i] = float(function(x, *args))

    return numba.njit(kernel)


@lru_cache(maxsize=32)
def _kernel_without_args(function: Any) -> Any:
    return _numba_kernel(function, ())
