"""One way to call any objective function from compiled code: Python, Numba or benchmark."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple, Protocol

import numba
import numpy as np
from numba.core import types

from ipog_mvmo.numerics.calls import address_of, call_python, check_signals
from ipog_mvmo.numerics.compiler import entry
from ipog_mvmo.numerics.memory import POINTER, Array, Pointer, offset, stride_of

# (context, padded points, values, number of points, dimension)
KERNEL_ARGUMENTS = (types.int64, POINTER, POINTER, types.int64, types.int64)


class Binding(NamedTuple):
    """A compiled kernel that takes `KERNEL_ARGUMENTS`, and what it needs kept alive."""

    address: int
    context: int
    owner: object


class Evaluator(Protocol):
    """Anything that compiled code can call as an objective function."""

    def bind(self, points: Array, values: Array) -> Binding:
        """Return a kernel that turns the first rows of `points` into the first `values`."""


class PythonEvaluator:
    """Calls `function(x)` for each point, or, if `batched`, once with an (n, D) array.

    The function gets a copy, and must return a float, or n of them. If it is `lazy` as well as
    `batched`, it yields them. `unfinished` keeps what a batch had found when it was cut short.
    """

    def __init__(
        self, function: Callable[[Array], Any], *, batched: bool = False, lazy: bool = False
    ) -> None:
        self.function, self._batched, self._lazy = function, batched, lazy
        self.unfinished: list[tuple[Array, float]] = []

    def bind(self, points: Array, values: Array) -> Binding:
        """Return a kernel that calls the Python function."""
        function = self.function

        def evaluate_each(count: int) -> None:
            i = 0
            try:
                found = function(points[:count].copy()) if self._lazy else None
                for i in range(count):
                    values[i] = function(points[i].copy()) if found is None else next(found)
            except BaseException:
                self.unfinished = list(zip(points[:i].copy(), values[:i].tolist(), strict=True))
                raise

        def evaluate_batch(count: int) -> None:
            values[:count] = function(points[:count].copy())

        hook = evaluate_batch if self._batched and not self._lazy else evaluate_each
        return Binding(address_of(_python_kernel, *KERNEL_ARGUMENTS), id(hook), hook)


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
