"""Adapt a function, its gradient and its constraints, written to SciPy's conventions."""

import contextlib
import reprlib
import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numba.core.errors import NumbaError
from numba.extending import is_jitted

from ipog_mvmo.evaluation.evaluators import (
    Binding,
    NumbaEvaluator,
    PythonEvaluator,
    RowAllocator,
    bind_hook,
)
from ipog_mvmo.evaluation.returned_values import as_reals, as_scalar
from ipog_mvmo.evaluation.user_constraints import Constraint, Inequalities
from ipog_mvmo.numerics.memory import Array

UserCallable = Callable[..., Any]
# Takes a point's index and its result. A true answer asks that no further point be started.
Receiver = Callable[[int, Any], object]
# Evaluates points, and hands each result to the receiver.
PointMapper = Callable[[Sequence[Array], Receiver], None]

NOT_CALLED = sys.float_info.max  # The cost where `keep_feasible` forbids calling the function.


class Evaluation(NamedTuple):
    """All that the user's functions gave at one point."""

    value: float
    constraints: Sequence[Array] = ()
    gradient: Array | None = None  # With jac=True.


class UserFunction:
    """Chooses the fastest way to call `fun`, and checks what it returns."""

    def __init__(
        self,
        fun: UserCallable,
        jac: UserCallable | bool | None,
        args: Any,
        vectorized: bool,
        dim: int,
        constraints: Sequence[Constraint] = (),
    ) -> None:
        if not callable(fun):
            raise TypeError(f"fun must be callable, not {reprlib.repr(fun)}.")
        if not (jac is None or isinstance(jac, bool) or callable(jac)):
            raise ValueError(f"jac must be callable, True, or None for differences, not {jac!r}.")
        if jac is True and vectorized:
            raise ValueError("jac=True cannot be vectorized. Pass the gradient as a function.")
        self._fun, self._jac, self._vectorized, self._dim = fun, jac, vectorized, dim
        self.args = args if isinstance(args, tuple) else (args,)
        self.constraints = constraints
        self.inequalities: Inequalities | None = None
        self.last_gradient: Any = None
        self.has_gradient = jac is not None and jac is not False
        self.returns_gradient, self.gradient_calls = jac is True, 0
        self.at_point = partial(_call_at_point, fun, self.args, constraints, vectorized)

    def evaluator(self) -> Any:
        """Return the fastest evaluator for this function, in this process."""
        if self.constraints or self.returns_gradient:
            return MappedEvaluator(self, self.mapper(None))
        if self._vectorized:
            return PythonEvaluator(self._values, batched=True)
        if is_jitted(self._fun):
            # What cannot be compiled in still runs, or fails with a plain message, from Python.
            with contextlib.suppress(NumbaError):
                return NumbaEvaluator(self._fun, self.args)
        return PythonEvaluator(self._value)

    def mapper(self, workers: PointMapper | None) -> PointMapper:
        """Return a mapper whose results are `Evaluation`s. `workers` maps `at_point`."""
        is_guarded = any(constraint.is_guard for constraint in self.constraints)
        if workers is None and self._vectorized and not is_guarded:
            return self._map_at_once
        spread = workers or self._map_in_turn
        return lambda points, receive: spread(points, lambda i, r: receive(i, self._checked(r)))

    def gradient(self, x: Array) -> Array:
        """Return the gradient at x, which must be the point that was evaluated last."""
        self.gradient_calls += 1
        if callable(self._jac):
            return self._as_gradient(self._jac(x, *self.args))
        return np.zeros(self._dim) if self.last_gradient is None else self.last_gradient

    def inequalities_at(self, evaluation: Evaluation) -> Array:
        """Return every g. The first evaluation settles how many there are."""
        if not self.constraints:
            return np.empty(0)
        if self.inequalities is None:
            self.inequalities = Inequalities(self.constraints, evaluation.constraints)
        return self.inequalities(evaluation.constraints)

    def _value(self, x: Array) -> float:
        value = self._fun(x, *self.args)
        return value if isinstance(value, float) else as_scalar(value)  # Saves a call, usually.

    def _values(self, rows: Array) -> Array:
        count, columns = len(rows), rows.T
        rule = f"With vectorized=True, fun must map shape {columns.shape} to {count} real numbers"
        return as_reals(self._fun(columns, *self.args), count, rule)

    def _as_gradient(self, returned: Any) -> Array:
        return as_reals(returned, self._dim, f"The gradient must be {self._dim} real numbers")

    def _map_in_turn(self, points: Sequence[Array], receive: Receiver) -> None:
        for i, x in enumerate(points):
            if receive(i, self.at_point(x)):
                return

    def _map_at_once(self, points: Sequence[Array], receive: Receiver) -> None:
        rows = np.array(points)
        values = self._values(rows.copy()).tolist()
        tables = [constraint.values(rows.T) for constraint in self.constraints]
        for i, value in enumerate(values):
            receive(i, Evaluation(value, [table[i] for table in tables]))

    def _checked(self, result: Any) -> Evaluation:
        is_called, returned, constraints = result if self.constraints else (True, result, ())
        if not is_called:
            return Evaluation(NOT_CALLED, constraints)
        if not self.returns_gradient:
            return Evaluation(as_scalar(returned), constraints)
        if not isinstance(returned, tuple | list) or len(returned) != 2:
            raise ValueError("With jac=True, fun must return a pair (value, gradient).")
        return Evaluation(as_scalar(returned[0]), constraints, self._as_gradient(returned[1]))


def _call_at_point(
    fun: UserCallable,
    args: tuple[Any, ...],
    constraints: Sequence[Constraint],
    vectorized: bool,
    point: Array,
) -> Any:
    """Return what `fun` does. With constraints, return whether it was called, that, and theirs."""
    x = point[:, None] if vectorized else point
    if not constraints:
        return fun(x.copy(), *args)
    values = [constraint.values(x).reshape(-1) for constraint in constraints]
    for constraint, found in zip(constraints, values, strict=True):
        if constraint.is_guard and constraint.forbids(found):
            return False, None, values
    return True, fun(x.copy(), *args), values


class MappedEvaluator:
    """Evaluates through a mapper: with constraints, in other processes, or under observation."""

    def __init__(self, function: UserFunction, mapper: PointMapper) -> None:
        self._function, self._mapper = function, mapper
        self.has_constraints = bool(function.constraints)

    def bind(self, points: Array, values: Array, allocate: RowAllocator | None = None) -> Binding:
        """Return a kernel that calls the mapper."""
        function, interrupted, done = self._function, list[int](), set[int]()

        def receive(i: int, evaluation: Evaluation) -> None:
            values[i], function.last_gradient = evaluation.value, evaluation.gradient
            if allocate:
                g = function.inequalities_at(evaluation)
                allocate(len(g))[i, 1:] = g
            done.add(i)

        def evaluate(count: int) -> None:
            if interrupted:
                return
            done.clear()
            try:
                self._mapper(list(points[:count].copy()), receive)
            except BaseException:
                interrupted.append(min(set(range(count + 1)) - done))
                raise

        return bind_hook(evaluate, interrupted)
