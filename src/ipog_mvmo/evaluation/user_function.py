"""Adapt a function and its gradient, written to SciPy's conventions, for the objective."""

import contextlib
import numbers
import reprlib
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np
from numba.core.errors import NumbaError
from numba.extending import is_jitted

from ipog_mvmo.evaluation.evaluators import Evaluator, NumbaEvaluator, PythonEvaluator
from ipog_mvmo.numerics.memory import Array

UserCallable = Callable[..., Any]
PointMapper = Callable[[list[Array]], Iterable[Any]]  # From points to what `fun` returns for each.


class UserFunction:
    """Chooses the fastest way to call `fun`, and checks what it returns."""

    def __init__(
        self,
        fun: UserCallable,
        jac: UserCallable | bool | None,
        args: Any,
        vectorized: bool,
        dim: int,
    ) -> None:
        if not callable(fun):
            raise TypeError(f"fun must be callable, not {reprlib.repr(fun)}.")
        if not (jac is None or isinstance(jac, bool) or callable(jac)):
            raise ValueError(f"jac must be callable, True, or None for differences, not {jac!r}.")
        if jac is True and vectorized:
            raise ValueError("jac=True cannot be vectorized. Pass the gradient as a function.")
        self._fun, self._jac, self._vectorized, self._dim = fun, jac, vectorized, dim
        self.args = args if isinstance(args, tuple) else (args,)
        self._last_gradient: Any = None
        self.has_gradient = jac is not None and jac is not False
        self.gradient_calls = 0

    def evaluator(self, spread: PointMapper | None = None) -> Evaluator:
        """Return the fastest evaluator for this function."""
        if spread is not None:
            return PythonEvaluator(partial(self._spread_values, spread), batched=True, lazy=True)
        if self._jac is True:
            return PythonEvaluator(lambda x: self._keep_gradient(self._fun(x, *self.args)))
        if self._vectorized:
            return PythonEvaluator(self._values, batched=True)
        if is_jitted(self._fun):
            # What cannot be compiled in still runs, or fails with a plain message, from Python.
            with contextlib.suppress(NumbaError):
                return NumbaEvaluator(self._fun, self.args)
        return PythonEvaluator(self._value)

    def gradient(self, x: Array) -> Array:
        """Return the gradient at x, which must be the point that was evaluated last."""
        self.gradient_calls += 1
        returned = self._jac(x, *self.args) if callable(self._jac) else self._last_gradient
        return _real(returned, self._dim, f"The gradient must be {self._dim} real numbers")

    def _value(self, x: Array) -> float:
        value = self._fun(x, *self.args)
        return value if isinstance(value, float) else _scalar(value)  # Saves a call, usually.

    def _spread_values(self, spread: PointMapper, rows: Array) -> Iterator[float]:
        count = 0
        for returned in spread([x[:, None] if self._vectorized else x for x in rows]):
            count += 1
            yield self._keep_gradient(returned) if self._jac is True else _scalar(returned)
        raise ValueError(f"workers gave {count} values for {len(rows)} points.")

    def _keep_gradient(self, returned: Any) -> float:
        if not isinstance(returned, tuple | list) or len(returned) != 2:
            raise ValueError("With jac=True, fun must return a pair (value, gradient).")
        value, self._last_gradient = returned
        return _scalar(value)

    def _values(self, rows: Array) -> Array:
        count, columns = len(rows), rows.T
        rule = f"With vectorized=True, fun must map shape {columns.shape} to {count} real numbers"
        return _real(self._fun(columns, *self.args), count, rule)


def _scalar(returned: Any) -> float:
    if isinstance(returned, numbers.Real | Decimal):
        return float(returned)
    return float(_real(returned, 1, "fun must return a real scalar")[0])


def _real(returned: Any, size: int, rule: str) -> Array:
    with contextlib.suppress(ValueError):  # A ragged sequence.
        values = np.asarray(returned)
        if np.ma.is_masked(returned):  # What lies beneath a mask is no value.
            values = np.where(returned.mask, np.nan, values)
        if values.size == size and values.dtype.kind in "fiub":
            return values.reshape(size)
    if isinstance(returned, np.ndarray):
        raise ValueError(f"{rule}, not a {returned.dtype} array of shape {returned.shape}.")
    raise ValueError(f"{rule}, not {reprlib.repr(returned)}.")
