"""The compiled state of a run, and the functions through which solvers evaluate points.

Algorithms search the unit cube. Here each point is mapped into the bounds, evaluated and counted,
so no algorithm can leave the bounds, exceed its budget or report a value of its own.
"""

import math
from typing import TypeAlias

import numba
import numpy as np

from ipog_mvmo.numerics.calls import call, call_python, caster, floats_at
from ipog_mvmo.numerics.compiler import entry, inline, routine
from ipog_mvmo.numerics.lanes import NARROW, fma, maximum, minimum
from ipog_mvmo.numerics.memory import (
    Array,
    Load,
    Pointer,
    Struct,
    across,
    load,
    offset,
    store,
    stride_of,
)
from ipog_mvmo.numerics.random import STATE_SIZE, uniform

Tally: TypeAlias = Struct

MAX_DIM = 1000
MAX_MARKS = 192
BATCH = 256  # The most points that go to the function at once.
RUNNING, TARGET, BUDGET, CALLBACK, ENDED = range(5)
_PAUSE_EVERY = 4096  # Evaluations between two chances for Ctrl-C and for other threads.

_ROW = (np.float64, (stride_of(MAX_DIM),))
TALLY = np.dtype(
    [
        # The bounds, over all variables. Rows come first, to keep them aligned.
        ("origin", *_ROW),
        ("width", *_ROW),
        ("lowest", *_ROW),
        ("highest", *_ROW),
        ("best_x", *_ROW),
        ("x0", *_ROW),  # In the unit cube.
        ("supplied_gradient", *_ROW),
        ("free", np.int64, (MAX_DIM,)),  # The variables that are not fixed.
        ("dim", np.int64),  # How many of them there are.
        ("all_dim", np.int64),
        ("real", np.int64, (MAX_DIM,)),  # Of the free variables, those that are not discrete.
        ("real_dim", np.int64),
        ("has_constraints", np.int64),
        # The function's kernel and its buffers, by address.
        ("kernel", np.int64),
        ("context", np.int64),
        ("points", np.int64),
        ("values", np.int64),
        # Python functions, by id. Zero means none.
        ("on_pause", np.int64),
        ("on_progress", np.int64),
        ("on_gradient", np.int64),
        ("is_watched", np.int64),  # Then every batch goes to `on_pause`.
        # The function's units and precision, as in `Calibration`.
        ("factor", np.float64),
        ("relative_noise", np.float64),
        ("absolute_noise", np.float64),
        ("forward_step", np.float64),
        ("min_step", np.float64),
        ("max_step", np.float64),
        ("infeasible", np.float64),
        # The count.
        ("evaluations", np.int64),
        ("not_finite", np.int64),
        ("failures_in_a_row", np.int64),
        ("failures_to_pause", np.int64),  # So many in a row call `on_pause`.
        ("iterations", np.int64),
        ("budget", np.int64),
        ("phase_start", np.int64),  # A phase runs from this count to `budget`.
        ("last_evaluation", np.int64),  # The run ends here, whatever budget its schedules see.
        ("stop", np.int64),
        ("best", np.float64),
        ("first_value", np.float64),
        ("minimum", np.float64),
        ("tolerance", np.float64),
        # The best value at fixed counts of evaluations and of iterations.
        ("evaluation_marks", np.int64, (MAX_MARKS,)),
        ("evaluation_trace", np.float64, (MAX_MARKS,)),
        ("evaluation_marks_passed", np.int64),
        ("iteration_marks", np.int64, (MAX_MARKS,)),
        ("iteration_trace", np.float64, (MAX_MARKS,)),
        ("iteration_marks_passed", np.int64),
        # The starting points that all algorithms share.
        ("start_random", np.uint64, (STATE_SIZE,)),
        ("x0_is_next", np.int64),
    ],
    align=True,
)
tally_at = caster(numba.from_dtype(TALLY))


@inline
def running(tally: Tally) -> bool:
    """Return whether the run may evaluate more points."""
    return bool(tally.stop == RUNNING)


@inline
def room(tally: Tally) -> int:
    """Return how many more points may be evaluated."""
    return int(min(tally.budget, tally.last_evaluation) - tally.evaluations)


@inline
def count_failure(tally: Tally, has_failed: bool) -> None:
    """Note whether a call of the function gave no finite value."""
    tally.not_finite += has_failed
    tally.failures_in_a_row = tally.failures_in_a_row + 1 if has_failed else 0


@inline
def noise(tally: Tally, value: float) -> float:
    """Return the size of the rounding error in a value of the objective."""
    return float(tally.relative_noise * abs(value) + tally.absolute_noise)


@inline
def evaluate(tally: Tally, points: Array, values: Array) -> None:
    """Evaluate every row. A value that is not finite, or that the run has no room for, is inf."""
    _evaluate(tally, offset(points, 0), offset(values, 0), len(points))


@inline
def evaluate_one(tally: Tally, point: Array) -> float:
    """Evaluate one point of the unit cube."""
    result = floats_at(tally.values)
    _evaluate(tally, offset(point, 0), result, 1)
    return float(result[0])


@routine
def _evaluate(tally: Tally, points: Pointer, values: Pointer, count: int) -> None:
    staged, results = floats_at(tally.points), floats_at(tally.values)
    stride, staged_stride = stride_of(tally.dim), stride_of(tally.all_dim)
    done = 0
    while done < count and running(tally):
        batch = min(count - done, BATCH, room(tally))
        for i in range(batch):
            _to_bounds(
                tally, offset(staged, i * staged_stride), offset(points, (done + i) * stride)
            )
        for i in range(_count_staged(tally, batch)):
            values[done] = results[i] * tally.factor
            done += 1
    for i in range(done, count):
        values[i] = math.inf


@inline
def _to_bounds(tally: Tally, x: Pointer, unit: Pointer) -> None:
    if tally.dim < tally.all_dim:
        for j in range(tally.dim):
            x[tally.free[j]] = unit[j]
        unit = x
    across(0, tally.all_dim, _unscale, (tally, x, unit))


@inline
def _unscale(load: Load, j: int, tally: Tally, x: Pointer, unit: Pointer) -> None:
    moved = fma(load(unit, j), load(tally.width, j), load(tally.origin, j))
    # In this order of operands, NaN becomes the lower bound.
    store(x, j, minimum(maximum(moved, load(tally.lowest, j)), load(tally.highest, j)))


@inline
def _count_staged(tally: Tally, count: int) -> int:
    """Evaluate the staged points in order. Return how many count, which the target can cut."""
    points, values, before = floats_at(tally.points), floats_at(tally.values), tally.evaluations
    call(tally.kernel, (tally.context, points, values, count, tally.all_dim))
    count = min(count, room(tally))  # The kernel may have called `Objective.end`.
    if before == 0:
        tally.first_value = values[0]
    best_row = 0 if before == 0 else -1
    for i in range(count):
        value = values[i] = values[i] if math.isfinite(values[i]) else math.inf
        tally.evaluations += 1
        if not tally.has_constraints:  # With them, only the kernel has seen the function's value.
            count_failure(tally, value == math.inf)
        if value < tally.best:
            tally.best, best_row = value, i
            if value - tally.minimum < tally.tolerance:
                tally.stop = TARGET
        if tally.evaluations == tally.evaluation_marks[tally.evaluation_marks_passed]:
            tally.evaluation_trace[tally.evaluation_marks_passed] = tally.best
            tally.evaluation_marks_passed += 1
        if not running(tally):
            break
    if best_row >= 0:
        for j in range(0, tally.all_dim, NARROW):
            store(tally.best_x, j, load(points, best_row * stride_of(tally.all_dim) + j))
    if running(tally) and room(tally) == 0:
        tally.stop = ENDED if tally.evaluations == tally.last_evaluation else BUDGET
    is_due = before // _PAUSE_EVERY != tally.evaluations // _PAUSE_EVERY
    if is_due or tally.is_watched or tally.failures_in_a_row >= tally.failures_to_pause:
        call_python(tally.on_pause, tally.evaluations - before)
    return int(tally.evaluations - before)


@inline
def report_progress(tally: Tally) -> None:
    """Call the user's callback."""
    if tally.on_progress:
        call_python(tally.on_progress, 0)


@inline
def begin_iterations(tally: Tally) -> None:
    """Mark the end of initialisation, which is iteration 0 of the trace."""
    while tally.iteration_marks[tally.iteration_marks_passed] <= tally.iterations:
        tally.iteration_trace[tally.iteration_marks_passed] = tally.best
        tally.iteration_marks_passed += 1


@inline
def end_iteration(tally: Tally) -> None:
    """Count an iteration, and call the user's callback."""
    tally.iterations += 1
    begin_iterations(tally)
    report_progress(tally)


@inline
def evaluate_iterations(tally: Tally, points: Array, values: Array) -> None:
    """Evaluate rows that each count as an iteration, in as few batches as the trace allows."""
    done = 0
    while done < len(points):
        until_mark = tally.iteration_marks[tally.iteration_marks_passed] - tally.iterations
        end, before = min(len(points), done + until_mark), tally.evaluations
        evaluate(tally, points[done:end], values[done:end])
        for _ in range(tally.evaluations - before):
            if tally.stop != CALLBACK:
                end_iteration(tally)
        done = end


@inline
def next_start(tally: Tally, point: Array) -> None:
    """Write the next of the starting points that all algorithms share."""
    for j in range(tally.dim):
        point[j] = tally.x0[j] if tally.x0_is_next else uniform(tally.start_random)
    tally.x0_is_next = 0


@inline
def supplied_gradient(tally: Tally, point: Array, gradient: Array) -> bool:
    """Write the user's own gradient. Return False if the user gave none."""
    if not tally.on_gradient:
        return False
    _to_bounds(tally, offset(tally.supplied_gradient, 0), offset(point, 0))
    call_python(tally.on_gradient, 0)
    for j in range(tally.dim):
        gradient[j] = 0.0
    for k in range(tally.real_dim):
        j = tally.real[k]
        i = tally.free[j]
        gradient[j] = tally.supplied_gradient[i] * tally.factor * tally.width[i]
    return True


@inline
def evaluate_staged(tally: Tally, count: int) -> int:
    """Evaluate as many staged points as there is room for. Return how many were counted."""
    return _count_staged(tally, min(count, room(tally)))


@entry
def count_staged(address: int, count: int) -> int:
    """Do as `evaluate_staged`, for a caller in Python."""
    return evaluate_staged(tally_at(address), count)


@inline
def _is_within_bounds(tally: Tally, x: Array) -> bool:
    fits = True
    for j in range(tally.dim):
        i = tally.free[j]
        fits &= tally.lowest[i] <= x[j] <= tally.highest[i]
    return fits


@inline
def _stage(tally: Tally, x: Array, row: int) -> None:
    staged, first = floats_at(tally.points), row * stride_of(tally.all_dim)
    for j in range(tally.all_dim if tally.dim < tally.all_dim else 0):
        staged[first + j] = tally.origin[j]
    for j in range(tally.dim):
        staged[first + tally.free[j]] = x[j]


@entry
def count_point(address: int, x: Array) -> float:
    """Evaluate the free variables x, in the problem's coordinates, for a caller in Python.

    Return NaN if x is outside the bounds, and -inf once the run is over. The tally comes by
    address, because Numba takes longer to recognise a record than to evaluate most functions.
    """
    tally = tally_at(address)
    if len(x) != tally.dim or not _is_within_bounds(tally, x):
        return math.nan
    _stage(tally, x, 0)
    if running(tally):
        _count_staged(tally, 1)
    return float(floats_at(tally.values)[0]) if running(tally) else -math.inf


@entry
def count_rows(address: int, rows: Array, values: Array) -> float:
    """Do as `count_point` for each row, and return 0 on success. One bad row rejects all."""
    tally = tally_at(address)
    for x in rows:
        if not _is_within_bounds(tally, x):
            return math.nan
    for first in range(0, len(rows), BATCH):
        if running(tally):
            count = min(BATCH, len(rows) - first, room(tally))
            for row in range(count):
                _stage(tally, rows[first + row], row)
            for row in range(_count_staged(tally, count)):
                values[first + row] = floats_at(tally.values)[row]
    return 0.0 if running(tally) else -math.inf


@entry
def count_iteration(address: int) -> None:
    """Count an iteration for a caller in Python."""
    end_iteration(tally_at(address))


@entry
def draw_starts(tally: Tally, points: Array) -> None:
    """Fill the rows with the next shared starting points."""
    for i in range(len(points)):
        next_start(tally, points[i])
