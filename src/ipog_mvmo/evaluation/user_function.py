"""Adapt a function, its gradient and its constraints, written to SciPy's conventions."""

import contextlib
import math
import reprlib
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numba.core.errors import NumbaError
from numba.extending import is_jitted

from ipog_mvmo.evaluation.calibration import NOT_CALLED
from ipog_mvmo.evaluation.evaluators import (
    Binding,
    NumbaEvaluator,
    PythonEvaluator,
    RowAllocator,
    bind_hook,
)
from ipog_mvmo.evaluation.inequalities import Inequalities
from ipog_mvmo.evaluation.returned_values import as_reals, as_scalar
from ipog_mvmo.evaluation.user_constraints import Constraint
from ipog_mvmo.numerics.memory import Array

UserCallable = Callable[..., Any]
# Takes a point's index and its result. A true answer asks that no further point be started.
Receiver = Callable[[int, Any], object]
# Evaluates points, and hands each result to the receiver.
PointMapper = Callable[[Sequence[Array], Receiver], None]


FAILED = object()  # From a worker that died or was ended, in place of what `at_point` returns.


class Evaluation(NamedTuple):
    """All that the user's functions gave at one point."""

    value: float
    constraints: Sequence[Array | None] = ()  # None where `keep_feasible` forbade the call.
    gradient: Array | None = None  # With jac=True.

    @property
    def has_failed(self) -> bool:
        found = (values for values in self.constraints if values is not None)
        return not math.isfinite(self.value) or any(np.isnan(values).any() for values in found)


class UserFunction:
    """Chooses the fastest way to call `fun`, and checks what it returns."""

    def __init__(
        self,
        fun: UserCallable,
        bounds: Array,
        constraints: Sequence[Constraint] = (),
        *,
        jac: UserCallable | bool | None = None,
        args: Any = (),
        vectorized: bool = False,
        in_order: Callable[[Any], Any] = lambda gradient: gradient,
    ) -> None:
        if not callable(fun):
            raise TypeError(f"fun must be callable, not {reprlib.repr(fun)}.")
        if not (jac is None or isinstance(jac, bool) or callable(jac)):
            raise ValueError(f"jac must be callable, True, or None for differences, not {jac!r}.")
        if jac is True and vectorized:
            raise ValueError("jac=True cannot be vectorized. Pass the gradient as a function.")
        self.fun, self._jac, self._vectorized, self._bounds = fun, jac, vectorized, bounds
        self.args = args if isinstance(args, tuple) else (args,)
        self.constraints, self._in_order = constraints, in_order
        self.takes_batches = vectorized and not any(each.is_guard for each in constraints)
        self.has_gradient = jac is not None and jac is not False
        self.returns_gradient, self.gradient_calls = jac is True, 0
        # A constraint may share a simulation with `fun`, so those that guard it come first.
        in_turn = sorted(enumerate(constraints), key=_order_of_calls)
        self.at_point = partial(_call_at_point, fun, self.args, in_turn, vectorized, bounds)
        self.start_run()

    def start_run(self) -> None:
        """Forget all that an earlier run has shown."""
        self.inequalities, self.last = Inequalities(self.constraints), Evaluation(math.nan)
        # The best feasible point that `rounding_violation` passes, with its value and its g.
        self.best_despite_rounding: tuple[Array, float, Array] | None = None

    def evaluator(self) -> Any:
        """Return the fastest evaluator for this function, in this process."""
        if self.constraints or self.returns_gradient:
            return MappedEvaluator(self, self.mapper())
        if self._vectorized:
            return PythonEvaluator(self._values, batched=True)
        if is_jitted(self.fun):
            # What cannot be compiled in still runs, or fails with a plain message, from Python.
            with contextlib.suppress(NumbaError):
                return NumbaEvaluator(self.fun, self.args)
        return PythonEvaluator(self._value)

    def mapper(self, workers: PointMapper | None = None) -> PointMapper:
        """Return a mapper whose results are `Evaluation`s. `workers` maps `at_point`."""
        if workers is None and self.takes_batches:
            return self._map_at_once
        spread = workers or self._map_in_turn
        return lambda points, receive: spread(points, lambda i, r: receive(i, self._checked(r)))

    def evaluate_aside(self, x: Array, workers: PointMapper | None = None) -> Evaluation:
        """Evaluate a point of which the algorithm learns nothing."""
        found: dict[int, Evaluation] = {}
        self.mapper(workers)([x], found.__setitem__)
        return found[0]

    def gradient(self, x: Array) -> Array:
        """Return the gradient at x, which must be the point that was evaluated last."""
        if self.last.value == NOT_CALLED:
            return np.zeros(len(x))
        self.gradient_calls += 1
        if callable(self._jac):
            return self._as_gradient(self._jac(x, *self.args))
        return np.zeros(len(x)) if self.last.gradient is None else self.last.gradient

    def rounding_violation(self, x: Array) -> float:
        """Return how far x violates the linear constraints in the user's own arithmetic."""
        return max((each.rounding_violation(x) for each in self.constraints), default=0.0)

    def _value(self, x: Array) -> float:
        try:
            value = self.fun(x, *self.args)
        except Exception as error:
            _note_the_point(error, x, self._bounds)
            raise
        return value if isinstance(value, float) else as_scalar(value)  # Saves a call, usually.

    def _values(self, rows: Array) -> Array:
        count, columns = len(rows), rows.T
        rule = f"With vectorized=True, fun must map shape {columns.shape} to {count} real numbers"
        return as_reals(self.fun(columns, *self.args), count, rule)

    def _as_gradient(self, returned: Any) -> Array:
        dim = len(self._bounds)
        return as_reals(self._in_order(returned), dim, f"The gradient must be {dim} real numbers")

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
        if result is FAILED:
            return Evaluation(math.nan, [None] * len(self.constraints))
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
    constraints: Sequence[tuple[int, Constraint]],
    vectorized: bool,
    bounds: Array,
    point: Array,
) -> Any:
    """Return what `fun` does. With constraints, return whether it was called, that, and theirs."""
    x = point[:, None] if vectorized else point
    try:
        if not constraints:
            return fun(x.copy(), *args)
        values: list[Array | None] = [None] * len(constraints)
        is_allowed = True
        for k, each in constraints:
            if is_allowed or each.is_linear:
                values[k] = found = each.values(x).reshape(-1)
                is_allowed &= not (each.is_guard and each.forbids(found))
        return is_allowed, fun(x.copy(), *args) if is_allowed else None, values
    except Exception as error:
        _note_the_point(error, point, bounds)
        raise


def _order_of_calls(numbered: tuple[int, Constraint]) -> tuple[bool, bool]:
    return not numbered[1].is_linear, not numbered[1].is_guard


def _note_the_point(error: Exception, x: Array, bounds: Array) -> None:
    note = f"It was raised at x = {x.tolist()}."
    on_bounds = (x[:, None] == bounds).any(axis=1) & (bounds[:, 0] < bounds[:, 1])
    if on_bounds.any():
        note += (
            f" There x[{on_bounds.argmax()}] is on its bound. If the function has no value on a "
            "bound, move that inwards, or return NaN."
        )
    error.add_note(note)


class MappedEvaluator:
    """Evaluates through a mapper: with constraints, in other processes, or under observation."""

    def __init__(self, function: UserFunction, mapper: PointMapper) -> None:
        self._function, self._mapper = function, mapper
        self.has_constraints = bool(function.constraints)

    def bind(self, points: Array, values: Array, allocate: RowAllocator | None = None) -> Binding:
        """Return a kernel that calls the mapper."""
        function, interrupted = self._function, list[int]()
        function.start_run()

        def store(done: Mapping[int, Evaluation]) -> None:
            """Put the finished points first, since the mapper may have left gaps."""
            for evaluation in done.values() if allocate else ():
                function.inequalities.settle(evaluation.constraints)
            for row, i in enumerate(sorted(done)):
                points[row], values[row] = points[i], done[i].value
                if allocate:
                    g = function.inequalities(done[i].constraints)
                    allocate(len(g))[row, 1:] = g
                    self._keep_if_best(points[row], done[i].value, g)
            function.last = done.get(0, function.last)

        def evaluate(count: int) -> None:
            if interrupted:
                return
            done: dict[int, Evaluation] = {}
            try:
                self._mapper(list(points[:count].copy()), done.__setitem__)
            except BaseException:
                interrupted.append(len(done))
                raise
            finally:
                store(done)

        return bind_hook(evaluate, interrupted)

    def _keep_if_best(self, x: Array, value: float, g: Array) -> None:
        function = self._function
        best = function.best_despite_rounding
        is_better = -math.inf < value < (best[1] if best else NOT_CALLED) and (g <= 0).all()
        if is_better and not function.rounding_violation(x):
            function.best_despite_rounding = x.copy(), value, g
