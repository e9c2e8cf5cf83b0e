"""Turn a constrained or discrete problem into one number that any algorithm can minimise.

Discrete variables are rounded, and feasible points rank first (Deb, 2000). The algorithm sees the
cost if the violation V is 0, and otherwise 1e30 (1 + V), or more if the costs are that high. The
best point is kept by the true V and cost.
"""

import math
from typing import Any

import numba
import numpy as np

from ipog_mvmo.evaluation.bounds import whole_numbers_for
from ipog_mvmo.evaluation.calibration import NOT_CALLED
from ipog_mvmo.evaluation.evaluators import KERNEL_ARGUMENTS, Binding, has_constraints
from ipog_mvmo.evaluation.outcome import Design
from ipog_mvmo.evaluation.tally import BATCH, MAX_DIM, count_failure, room, tally_at
from ipog_mvmo.numerics.calls import address_of, call, caster, floats_at
from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.memory import Array, Pointer, offset, stride_of, zeros

_FORBIDDEN = 1e100  # The least violation of a point at which some constraints may not be called.
_ROW = (np.float64, (MAX_DIM,))
_STATE = np.dtype(
    [
        ("lower", *_ROW),
        ("upper", *_ROW),
        ("steps", *_ROW),
        ("whole_numbers", np.float64, (MAX_DIM, 3)),  # From `whole_numbers_for`.
        ("best_x", *_ROW),
        ("best_violation", np.float64),
        ("has_met_constraints", np.int64),  # Even if the function failed there.
        ("tally", np.int64),  # This and the next three are addresses.
        ("kernel", np.int64),
        ("context", np.int64),
        ("rows", np.int64),
        ("columns", np.int64),
    ],
    align=True,
)
_state_at = caster(numba.from_dtype(_STATE))


class FeasibilityFirst:
    """Wraps one run's evaluator.

    `rows` has the cost and the constraints of each point of the last batch, and then of the best.
    """

    def __init__(self, evaluator: Any, bounds: Array, steps: Array, tally_address: int) -> None:
        self._evaluator, self._dim = evaluator, len(bounds)
        memory = zeros(1, dtype=_STATE)
        self._state, self.address = memory[0], int(memory.ctypes.data)
        for name, row in ("lower", bounds[:, 0]), ("upper", bounds[:, 1]), ("steps", steps):
            self._state[name][: self._dim] = row
        for j in np.flatnonzero(steps):
            self._state["whole_numbers"][j] = whole_numbers_for(bounds[j, 0], steps[j])
        self._state["tally"] = tally_address
        self.forget_best()
        self.rows = np.empty((0, 0))
        self._rows_for(0)

    def _rows_for(self, constraints: int) -> Array:
        """Return `rows`, sized for this many constraints, which a first evaluation reveals."""
        if self.rows.shape[1] != 1 + constraints:
            self.rows = np.full((BATCH + 1, 1 + constraints), math.inf)
            self._state["rows"], self._state["columns"] = self.rows.ctypes.data, 1 + constraints
        return self.rows

    def bind(self, points: Array, values: Array) -> Binding:
        """Return a kernel that rounds the points, evaluates them, and ranks feasible ones first."""
        if has_constraints(self._evaluator):
            inner = self._evaluator.bind(points, values, self._rows_for)
        else:
            inner = self._evaluator.bind(points, values)
        self._state["kernel"], self._state["context"] = inner.address, inner.context
        address = address_of(_kernel, *KERNEL_ARGUMENTS)
        return Binding(address, self.address, inner, inner.interrupted)

    def forget_best(self) -> None:
        """Let the next point with a finite violation be the best."""
        self._state["best_violation"], self._state["has_met_constraints"] = math.inf, False

    @property
    def has_met_constraints(self) -> bool:
        return bool(self._state["has_met_constraints"])

    @property
    def best_x(self) -> Array:
        return np.array(self._state["best_x"][: self._dim])

    @property
    def best(self) -> Design:
        cost, *constraints = self.rows[BATCH].tolist()
        return Design(cost, float(self._state["best_violation"]), tuple(constraints))

    def rounded(self, x: Array) -> Array:
        """Return the point that is evaluated in place of x."""
        point = x.copy()
        _round_point(self.address, point)
        return point


@inline
def columns_of(address: int) -> int:
    """Return the length of a row of cost and constraints. The address is 0 for a plain problem."""
    return int(_state_at(address).columns) if address else 1


@inline
def row_of(address: int, values: Pointer, i: int) -> Pointer:
    """Return that row for point i of the last batch."""
    if not address:
        return offset(values, i)
    return offset(floats_at(_state_at(address).rows), i * _state_at(address).columns)


@inline
def round_discrete(address: int, x: Pointer, dim: int) -> None:
    """Move each discrete variable to its nearest value."""
    state = _state_at(address)
    for j in range(dim):
        lower, upper, step = state.lower[j], state.upper[j], state.steps[j]
        if step > 0.0:
            count, whole = max(np.floor((x[j] - lower) / step + 0.5), 0.0), state.whole_numbers
            value = (whole[j, 0] + count * whole[j, 1]) / whole[j, 2]
            x[j] = value if value < upper - 0.5 * step else upper


@entry
def _round_point(address: int, x: Array) -> None:
    round_discrete(address, offset(x, 0), len(x))


@inline
def _violation(row: Pointer, columns: int) -> float:
    """Return the sum of the positive constraints, or inf if one has failed."""
    total, is_complete = 0.0, True
    for k in range(1, columns):
        total += row[k] if row[k] > 0.0 else 0.0
        is_complete &= not math.isnan(row[k])
    if is_complete:
        return total
    return _FORBIDDEN * (1.0 + total) if row[0] == NOT_CALLED and total > 0.0 else math.inf


@entry
def _kernel(address: int, points: Pointer, values: Pointer, count: int, dim: int) -> None:
    state, stride = _state_at(address), stride_of(dim)
    for i in range(count):
        round_discrete(address, offset(points, i * stride), dim)
    call(state.kernel, (state.context, points, values, count, dim))
    tally, rows, columns = tally_at(state.tally), floats_at(state.rows), state.columns
    best = offset(rows, BATCH * columns)
    for i in range(min(count, room(tally))):
        row = offset(rows, i * columns)
        row[0] = values[i]
        violation, has_value = _violation(row, columns), math.isfinite(row[0])
        state.has_met_constraints |= violation == 0.0
        if violation == 0.0 and not has_value:  # Elsewhere the violation still guides the search.
            violation = math.inf
        if tally.has_constraints and (row[0] != NOT_CALLED or violation == math.inf):
            count_failure(tally, violation == math.inf or not has_value)
        is_tied = violation == state.best_violation < math.inf
        is_first = tally.evaluations + i == 0
        if is_first or violation < state.best_violation or (is_tied and row[0] < best[0]):
            state.best_violation = violation
            for k in range(columns):
                best[k] = row[k]
            for j in range(dim):
                state.best_x[j] = points[i * stride + j]
        if violation > 0.0:
            values[i] = tally.infeasible * (1.0 + violation)
        elif values[i] - tally.minimum < tally.tolerance:
            break  # The run ends here, so later points do not count.
