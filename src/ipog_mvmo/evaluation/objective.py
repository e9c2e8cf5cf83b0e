"""The objective of one run, which counts evaluations, stops the run and keeps the best point."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike

from ipog_mvmo.evaluation import tally
from ipog_mvmo.evaluation.bounds import widen
from ipog_mvmo.evaluation.calibration import NOT_CALLED, Calibration
from ipog_mvmo.evaluation.checkpoints import checkpoint_steps
from ipog_mvmo.evaluation.evaluators import Evaluator, has_constraints
from ipog_mvmo.evaluation.feasibility import FeasibilityFirst
from ipog_mvmo.evaluation.outcome import Outcome, PhaseEnd, Trace
from ipog_mvmo.evaluation.point_cache import PointCache
from ipog_mvmo.numerics.memory import Array, matrix, zeros
from ipog_mvmo.numerics.random import new_random

UNLIMITED = 1 << 62

_STOP_NAMES = {
    tally.RUNNING: "finished",
    tally.TARGET: "target",
    tally.BUDGET: "budget",
    tally.ENDED: "budget",
}
_MIN_FAILURES, _MAX_FAILURES = 20, 100  # In a row, before an outage is suspected.
# Eight steps a decade.
_MARKS = sorted({s * 10**k // 10 for k in range(12) for s in (10, 13, 18, 24, 32, 42, 56, 75)})


class Objective:
    """A function, its bounds and a budget, for one run. The caller has validated them.

    Args:
        bounds: a (D, 2) array. A variable whose bounds are equal is hidden from the algorithm.
        steps: of each variable, 0 for a real one. A discrete one takes the values lower + k step,
            and the algorithm sees its bounds widened by half a step.
        starts: the source of the starting points.
        target: (minimum, tolerance). The run stops once value - minimum < tolerance.
        x0: evaluated first, exactly as given, and then the first starting point.
        gradient: replaces finite differences. It is called only at the point evaluated last.
        callback: called with this objective after each iteration, and between the steps of
            phases that have none. It may return a reason to stop the run.
        on_failures: called with this objective when many values in a row were not finite.
        marks: further counts of evaluations at which the trace keeps the best value.
        is_log, is_choice: which variables have a logarithmic scale, and which have no order.
        workers: how many points can be evaluated at once.
    """

    def __init__(
        self,
        evaluator: Evaluator,
        bounds: Array,
        *,
        budget: int | None,
        starts: np.random.Generator,
        target: tuple[float, float] = (0.0, -math.inf),
        x0: Array | None = None,
        gradient: Callable[[Array], ArrayLike] | None = None,
        callback: Callable[["Objective"], str] | None = None,
        on_failures: Callable[["Objective"], None] | None = None,
        marks: Sequence[int] = (),
        steps: Array | None = None,
        is_log: ArrayLike = False,
        is_choice: ArrayLike = False,
        workers: int = 1,
    ) -> None:
        if len(bounds) > tally.MAX_DIM:
            raise ValueError(f"At most {tally.MAX_DIM} variables are supported, not {len(bounds)}.")
        self.steps = np.zeros(len(bounds)) if steps is None else steps
        self.limits, self.bounds = bounds, bounds if steps is None else widen(bounds, steps)
        self.is_log, self.is_choice = (np.full(len(bounds), f) for f in (is_log, is_choice))
        self.workers = workers
        self.cache: PointCache | None = None  # See `remember`.
        self.budget, self.x0, self.uses_constraints = budget, x0, False
        self.gradient, self._callback, self._on_failures = gradient, callback, on_failures
        self._reason = ""  # For a stop that the compiled code did not decide.
        self.has_gradient = gradient is not None
        self._phases: list[PhaseEnd] = []
        self._points = matrix(tally.BATCH, len(bounds))[:, : len(bounds)]
        self._values = zeros(tally.BATCH)
        self._watcher: Callable[[Array, Array], object] | None = None
        self._hooks = (self._pause, self.report_progress, self._supply_gradient)

        memory = zeros(1, dtype=tally.TALLY)
        self.tally = state = memory[0]
        self.address = int(memory.ctypes.data)
        self._store_bounds()
        state["has_constraints"] = self.has_constraints = has_constraints(evaluator)
        self.feasibility: FeasibilityFirst | None = None
        if self.has_constraints or self.steps.any():
            evaluator = self.feasibility = FeasibilityFirst(
                evaluator, bounds, self.steps, self.address
            )
        self._binding = evaluator.bind(self._points, self._values)
        state["kernel"], state["context"] = self._binding.address, self._binding.context
        state["points"], state["values"] = self._points.ctypes.data, self._values.ctypes.data
        state["on_pause"] = id(self._hooks[0])
        state["on_progress"] = id(self._hooks[1]) if callback is not None else 0
        state["on_gradient"] = id(self._hooks[2]) if gradient is not None else 0
        state["budget"] = state["last_evaluation"] = whole = min(budget or UNLIMITED, UNLIMITED)
        failures = min(max(whole // 4, _MIN_FAILURES), _MAX_FAILURES)
        state["failures_to_pause"] = failures if on_failures else UNLIMITED
        state["minimum"], state["tolerance"] = target
        state["best"] = math.inf
        self.draw_starts_from(starts)
        self._store_marks(marks)
        self.begin(Calibration())

    def begin(self, calibration: Calibration) -> None:
        """Prepare for an algorithm's start or restart. The count and best point stay."""
        self.calibration = calibration
        for name, number in calibration._asdict().items():
            self.tally[name] = number
        if self.x0 is not None:
            self.start_next_at(self._in_unit_cube(self.x0))
        self._phases.clear()

    def forget_best(self) -> None:
        """Judge the best point afresh, once the units of the constraints have changed."""
        assert self.feasibility
        x = self.best_x
        self.feasibility.forget_best()
        self.tally["best"] = self.tally["evaluation_trace"] = math.inf
        self.tally["iteration_trace"] = math.inf
        self.evaluate(x[None])

    def start_next_at(self, point: Array) -> None:
        """Put a point of the unit cube before the next of the starting points."""
        self.tally["x0"][: self.dim], self.tally["x0_is_next"] = point[: self.dim], True

    def draw_starts_from(self, starts: np.random.Generator) -> None:
        """Change the source of the starting points."""
        self.tally["start_random"] = new_random(starts)

    def draw_starts(self, count: int) -> Array:
        """Return the free variables of the next starting points, in the problem's coordinates."""
        unit, (lower, upper) = matrix(count, self.dim), self.bounds[self.free].T
        tally.draw_starts(self.tally, unit)
        return np.minimum(lower + unit[:, : self.dim] * (upper - lower), upper)

    def with_fixed_variables(self, rows: Array) -> Array:
        """Return whole points, given rows of the free variables."""
        if self.dim == len(self.bounds):
            return np.array(rows, float, order="C")
        points = np.tile(self.bounds[:, 0], (len(rows), 1))
        points[:, self.free] = rows
        return points

    def next_start(self) -> Array:
        """Return the next starting point, with all its variables."""
        return np.asarray(self.with_fixed_variables(self.draw_starts(1))[0])

    def watch(self, watcher: Callable[[Array, Array], object] | None) -> None:
        """Show the points and values of each batch to `watcher`, until it is replaced by None."""
        self._watcher, self.tally["is_watched"] = watcher, watcher is not None

    def _store_bounds(self) -> None:
        state, (lower, upper) = self.tally, self.bounds.T
        self.free = np.flatnonzero(upper > lower)
        state["all_dim"] = count = len(self.bounds)
        state["dim"] = self.dim = len(self.free)
        state["free"][: self.dim] = self.free
        real = np.flatnonzero(self.steps[self.free] == 0)
        state["real_dim"], state["real"][: len(real)], self.real = len(real), real, self.free[real]
        state["origin"][:count] = state["lowest"][:count] = lower
        state["highest"][:count], state["width"][:count] = upper, upper - lower

    def _in_unit_cube(self, x: Array) -> Array:
        lower, upper = self.bounds[self.free].T
        return np.asarray((x[self.free] - lower) / (upper - lower))

    def _store_marks(self, more: Sequence[int]) -> None:
        competition = checkpoint_steps(None, len(self.bounds))
        self._checkpoints = checkpoint_steps(self.budget and self.tally["budget"], len(self.bounds))
        by_evaluation = sorted({*_MARKS, *competition, *self._checkpoints, *more})
        for name, marks in ("evaluation_marks", by_evaluation), ("iteration_marks", [0, *_MARKS]):
            self.tally[name] = UNLIMITED
            self.tally[name][: len(marks)] = marks

    @property
    def evaluations(self) -> int:
        return int(self.tally["evaluations"])

    @property
    def remaining(self) -> int:
        return int(self.tally["budget"]) - self.evaluations

    @property
    def iterations(self) -> int:
        return int(self.tally["iterations"])

    @property
    def not_finite(self) -> int:
        return int(self.tally["not_finite"])

    @property
    def stop(self) -> str:
        """The reason why the run has ended."""
        return self._reason or _STOP_NAMES[int(self.tally["stop"])]

    @property
    def running(self) -> bool:
        return bool(self.tally["stop"] == tally.RUNNING)

    @property
    def can_go_on(self) -> bool:
        """Whether the run is running, or only a phase's share of the budget is used up."""
        is_at_budget = self.tally["stop"] == tally.BUDGET
        return self.running or bool(is_at_budget and self.evaluations < (self.budget or UNLIMITED))

    @property
    def best_x(self) -> Array:
        if self.feasibility:
            return self.feasibility.best_x
        return np.array(self.tally["best_x"][: len(self.bounds)])

    @property
    def best_in_unit_cube(self) -> Array:
        return self._in_unit_cube(self.best_x)

    @property
    def best_value(self) -> float:
        """The value at `best_x`. If none was finite, that is the first point."""
        if self.feasibility and self.evaluations:
            return self.feasibility.best.cost
        best = float(self.tally["best"])
        return best if best < math.inf or not self.evaluations else float(self.tally["first_value"])

    @property
    def best_ranking_value(self) -> float:
        """The least of the values by which algorithms rank points, before calibration."""
        return float(self.tally["best"])

    @property
    def best_violation(self) -> float:
        """The sum of the constraints' violations at `best_x`."""
        return self.feasibility.best.violation if self.feasibility else 0.0

    def evaluate(self, points: Array) -> Array:
        """Evaluate rows given in the problem's coordinates, as many as the run has room for."""
        values = self._in_batches(points, lambda count: self._values[:count].copy())
        return np.concatenate([np.empty(0), *values])

    def _in_batches(self, points: Array, result: Callable[[int], Array]) -> list[Array]:
        """Return the `result` of each batch, given how many of its points count.

        A generator would turn the function's StopIteration into a RuntimeError.
        """
        results = []
        for first in range(0, len(points), tally.BATCH):
            if self.running:
                batch = points[first : first + tally.BATCH]
                self._points[: len(batch)] = batch
                results.append(result(tally.count_staged(self.address, len(batch))))
        return results

    def remember(self) -> PointCache:
        """Keep the cost and constraints of the best point, and of every point from now on."""
        if self.cache is None:
            self.cache = PointCache(self.tally, self.address, self.feasibility, self.budget or 0)
            if self.evaluations:
                g = self.feasibility.best.constraints if self.feasibility else ()
                self.cache.replace(self.best_x[None], np.array([[self.best_value, *g]]))
        return self.cache

    def rounded(self, x: Array) -> Array:
        """Return the point that is evaluated in place of x."""
        return self.feasibility.rounded(x) if self.feasibility else x.copy()

    def evaluate_with_constraints(self, points: Array) -> Array:
        """Do as `evaluate`, but return each point's true cost and constraints, in a row."""
        self.uses_constraints |= self.has_constraints
        rows = self._in_batches(points, self._last_rows)
        return rows[0] if len(rows) == 1 else np.concatenate([self._last_rows(0), *rows])

    def _last_rows(self, count: int) -> Array:
        rows = self.feasibility.rows if self.feasibility else self._values[:, None]
        return rows[:count].copy()

    def end(self, reason: str, after: int = 0) -> None:
        """End the run, after so many points of the batch that is being evaluated."""
        self.tally["last_evaluation"], self._reason = self.evaluations + after, reason
        if not after:
            self.tally["stop"] = tally.ENDED

    def set_aside(self) -> bool:
        """Take an evaluation off the run's end, if one is left. That alters no schedule."""
        if self.tally["last_evaluation"] == self.evaluations:
            return False
        self.tally["last_evaluation"] -= 1
        if self.tally["last_evaluation"] == self.evaluations:
            self.tally["stop"] = tally.ENDED
        return True

    def resume(self) -> None:
        """Go on after the callback has stopped the run. Its reason is kept."""
        if self.tally["stop"] == tally.CALLBACK and self.remaining:
            self.tally["stop"] = tally.RUNNING

    def count_interrupted_batch(self) -> None:
        """Count the points that were evaluated before an exception cut their batch short."""
        self.watch(None)
        if count := sum(self._binding.interrupted):
            tally.count_staged(self.address, count)
        self._binding.interrupted.clear()

    def allow_points_outside(self) -> None:
        """Stop holding points inside the bounds."""
        self.tally["lowest"][: len(self.bounds)] = -math.inf
        self.tally["highest"][: len(self.bounds)] = math.inf

    @contextmanager
    def in_problem_coordinates(self, count: int) -> Iterator[tuple[Array, Array]]:
        """Let a compiled algorithm move in the problem's coordinates, not in the unit cube.

        Give it `count` starting points, and the two rows of its bounds.
        """
        starts, bounds = matrix(count, self.dim), matrix(2, self.dim)
        bounds[:, : self.dim] = self.bounds[self.free].T
        starts[:, : self.dim] = self.draw_starts(count)
        self.tally["origin"][self.free], self.tally["width"][self.free] = 0.0, 1.0
        try:
            yield starts, bounds
        finally:
            self._store_bounds()

    @contextmanager
    def share(self, evaluations: int, phase: str = "") -> Iterator[None]:
        """Give a search some of the budget that is left, which it takes for the whole.

        With a name it is one `phase` of an algorithm, and without, all of the algorithm's run.
        """
        state, first = self.tally, self.evaluations
        outer = int(state["phase_start"]), int(state["budget"]), self.budget
        state["phase_start"] = first
        state["budget"] = last = first + min(max(evaluations, 0), self.remaining)
        self.budget = self.budget if phase else last
        if self.running and not self.remaining:
            state["stop"] = tally.BUDGET
        try:
            yield
        finally:
            state["phase_start"], state["budget"], self.budget = outer
            state["x0_is_next"] = False
            if state["stop"] == tally.BUDGET and self.remaining:
                state["stop"] = tally.RUNNING
        if phase and self.evaluations > first:
            self.end_phase(phase)

    def end_phase(self, name: str) -> None:
        """Record the end of a phase."""
        self._phases.append(PhaseEnd(name, self.evaluations, self._feasible_value))

    @property
    def _feasible_value(self) -> float:
        return math.inf if self.has_constraints and self.best_violation else self.best_value

    def outcome(self) -> Outcome:
        """Return what the run has found."""
        if not self._phases:
            self.end_phase("search")
        by_evaluation, value = self._trace("evaluation"), self._feasible_value
        reached = dict(by_evaluation)
        return Outcome(
            x=self.best_x,
            value=value,
            evaluations=self.evaluations,
            iterations=self.iterations,
            stop=self.stop,
            phases=tuple(self._phases),
            by_evaluation=by_evaluation,
            by_iteration=self._trace("iteration"),
            checkpoints=tuple(reached.get(count, value) for count in self._checkpoints),
            design=self.feasibility.best if self.feasibility and self.has_constraints else None,
            uses_constraints=self.uses_constraints,
        )

    def _trace(self, axis: str) -> Trace:
        passed = self.tally[f"{axis}_marks_passed"]
        counts, values = self.tally[f"{axis}_marks"][:passed], self.tally[f"{axis}_trace"][:passed]
        if self.has_constraints:
            values = np.where(values < self.calibration.infeasible, values, math.inf)
        return tuple(zip(counts.tolist(), values.tolist(), strict=True))

    def _pause(self, count: int) -> None:
        """Call the watcher. Entering Python also lets signal handlers and other threads run."""
        if self._watcher:
            self._watcher(self._points[:count], self._values[:count])
        state = self.tally
        if self._on_failures and state["failures_in_a_row"] >= state["failures_to_pause"]:
            state["failures_in_a_row"] = 0
            if abs(self.best_value) < NOT_CALLED and self.best_violation < math.inf:
                state["failures_to_pause"] *= 2  # The function may fail on most of its box.
                self._on_failures(self)

    def report_progress(self, _unused: int = 0) -> None:
        """Call the callback, which may stop the run."""
        if self._callback and (reason := self._callback(self)) and self.can_go_on:
            self.tally["stop"], self._reason = tally.CALLBACK, reason

    def _supply_gradient(self, _unused: int) -> None:
        # The point arrives in the row in which its gradient goes back.
        row = self.tally["supplied_gradient"][: len(self.bounds)]
        x = self.rounded(row)
        is_last = np.array_equal(x, self._points[0])
        was_evaluated = is_last or len(self.evaluate(x[None])) == 1
        row[:] = self.gradient(x) if self.gradient is not None and was_evaluated else 0.0
