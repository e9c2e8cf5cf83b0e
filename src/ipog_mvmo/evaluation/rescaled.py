"""An objective through which an algorithm searches another: on its scales, and with its cache."""

import math
from collections.abc import Callable

import numba
import numpy as np

from ipog_mvmo.evaluation.evaluators import KERNEL_ARGUMENTS, Binding, RowAllocator
from ipog_mvmo.evaluation.feasibility import columns_of, round_discrete, row_of
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.point_cache import cache_at, find, is_same_point, reserve, row_of_entry
from ipog_mvmo.evaluation.scales import Scales, unscale
from ipog_mvmo.evaluation.tally import BATCH, count_iteration, evaluate_staged, running, tally_at
from ipog_mvmo.numerics.calls import address_of, call_python, caster, floats_at
from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.memory import Array, Pointer, Struct, matrix, offset, stride_of

_STATE = np.dtype(
    [
        ("scaled", np.int64),  # How many variables are.
        ("columns", np.int64),  # Of `rows`.
        ("on_columns", np.int64),
        ("on_stop", np.int64),  # Two Python functions, by id. The rest are addresses, or 0.
        ("tally", np.int64),  # This and the next two are the outer objective's.
        ("feasibility", np.int64),
        ("cache", np.int64),
        ("scales", np.int64),
        ("best", np.int64),  # The best point at the start, inside and then outside.
        ("outside", np.int64),  # Room for a batch.
        ("rows", np.int64),  # Where the inner objective takes the constraints.
    ]
)
_state_at = caster(numba.from_dtype(_STATE))


class Rescaled(Objective):
    """Another objective on other scales, with what is left of its budget.

    A point that the other has in its cache counts here, but costs nothing there.
    """

    def __init__(self, outer: Objective, scales: Scales) -> None:
        self._outer, self._scales, self._synced = outer, scales, 0
        limits, steps = outer.limits.copy(), outer.steps.copy()
        limits[scales.scaled], steps[scales.scaled] = (0, 1), 0
        best = scales.forward(outer.best_x) if outer.evaluations else None
        self._through = _Through(outer, scales, best, self.end)
        super().__init__(
            self._through,
            limits,
            budget=outer.remaining + (best is not None),
            starts=np.random.default_rng(0),
            gradient=self._gradient_outside if outer.has_gradient else None,
            callback=self._follow,
            steps=steps,
        )
        self.begin(outer.calibration)
        self.tally["start_random"] = outer.tally["start_random"]
        outer.uses_constraints |= outer.has_constraints
        if best is not None:
            self.evaluate(best[None])
            if outer.tally["x0_is_next"]:
                self.start_next_at(self.best_in_unit_cube)

    def _gradient_outside(self, _point: Array) -> Array:
        x = self._through.outside[0, : len(self.bounds)].copy()  # It was evaluated last.
        assert self._outer.gradient
        return np.asarray(self._outer.gradient(x), float) * self._scales.slopes(x)

    def _follow(self, _self: Objective) -> str:
        outer, ended = self._outer, self.iterations - self._synced
        self._synced += ended
        if not ended:
            outer.report_progress()
        for _ in range(ended):
            count_iteration(outer.address)
        return "" if outer.running else outer.stop

    def end_phase(self, name: str) -> None:
        """Record the end of a phase in the other objective, which also gets its next starts."""
        self._outer.tally["start_random"] = self.tally["start_random"]
        self._outer.end_phase(name)


class _Through:
    """Evaluates through the outer objective, and calls `end` once that has stopped."""

    def __init__(
        self, outer: Objective, scales: Scales, best: Array | None, end: Callable[[str, int], None]
    ) -> None:
        self._outer, self._end, self.has_constraints = outer, end, outer.has_constraints
        self.outside = matrix(BATCH, len(outer.bounds))
        self._best = None if best is None else np.array([best, outer.best_x])
        self._memory = np.zeros(1, _STATE)
        self._state = state = self._memory[0]
        state["tally"], state["columns"] = outer.address, 1
        state["feasibility"] = outer.feasibility.address if outer.feasibility else 0
        state["cache"] = outer.cache.address if outer.cache else 0
        state["scales"], state["scaled"] = scales.table.ctypes.data, len(scales.table)
        state["best"] = 0 if self._best is None else self._best.ctypes.data
        state["outside"] = self.outside.ctypes.data

    def bind(self, points: Array, values: Array, allocate: RowAllocator | None = None) -> Binding:
        def on_columns(columns: int) -> None:
            assert allocate
            self._state["columns"], self._state["rows"] = columns, allocate(columns - 1).ctypes.data

        def on_stop(answered: int) -> None:
            self._end(self._outer.stop, answered)

        self._state["on_columns"], self._state["on_stop"] = map(id, hooks := (on_columns, on_stop))
        return Binding(address_of(_kernel, *KERNEL_ARGUMENTS), self._memory.ctypes.data, hooks)


@inline
def _copy(target: Pointer, source: Pointer, count: int) -> None:
    for j in range(count):
        target[j] = source[j]


@inline
def _take_outside(state: Struct, x: Pointer, point: Pointer, dim: int) -> None:
    _copy(x, point, dim)
    if state.scaled:
        unscale(state.scales, state.scaled, x)
        best = floats_at(state.best)
        if state.best and is_same_point(point, best, dim):  # The way there and back rounds.
            _copy(x, offset(best, dim), dim)
        if state.feasibility:
            round_discrete(state.feasibility, x, dim)


@inline
def _is_new(state: Struct, x: Pointer, staged: Pointer, count: int, dim: int) -> bool:
    """Return whether x is neither in the cache nor among the staged points."""
    if not state.cache:
        return True
    i = 0
    while i < count and not is_same_point(x, offset(staged, i * stride_of(dim)), dim):
        i += 1
    return i == count and not find(cache_at(state.cache), x)


@entry
def _kernel(address: int, points: Pointer, values: Pointer, count: int, dim: int) -> None:
    state, stride = _state_at(address), stride_of(dim)
    outer, cache = tally_at(state.tally), cache_at(state.cache)
    outside, staged, new = floats_at(state.outside), floats_at(outer.points), 0
    if state.cache:
        reserve(cache, count)
    for i in range(count):
        x = offset(outside, i * stride)
        _take_outside(state, x, offset(points, i * stride), dim)
        if _is_new(state, x, staged, new, dim):
            _copy(offset(staged, new * stride), x, dim)
            new += 1
    counted = evaluate_staged(outer, new) if new and running(outer) else 0
    if state.columns != columns_of(state.feasibility):
        call_python(state.on_columns, columns_of(state.feasibility))
    answered, rows = 0, floats_at(state.rows)
    for i in range(count if state.cache else counted):
        row = row_of(state.feasibility, floats_at(outer.values), i)
        if state.cache:
            number = find(cache, offset(outside, i * stride))
            if not number:
                break
            row = row_of_entry(cache, number)
        values[i], answered = row[0], i + 1
        for k in range(1, state.columns):
            rows[i * state.columns + k] = row[k]
    if not running(outer):
        call_python(state.on_stop, answered)
    for i in range(answered, count):
        values[i] = math.inf
