"""The objective as a plug-in sees it."""

from __future__ import annotations

import contextlib
import math
import os
import threading
import time
import warnings
from collections.abc import Callable
from typing import Any, NoReturn, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from ipog_mvmo.evaluation import tally
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.numerics.memory import Array

T = TypeVar("T")
_OTHER_PROCESS = (
    "`problem` cannot be pickled or used in another process, where nothing would count its "
    "evaluations. Pass it many points at once as an (n, dim) array, or use threads. The workflow "
    "already gives each core a run."
)
SWALLOWED_STOP = (
    "keeps calling `problem` after the end of its run. Does a bare `except:` swallow it?"
)
_STUCK_CALLS, _STUCK_SECONDS = 1000, 5.0


_forks = 0  # Between this process and the first. Cheaper to read than the process's id.


def _count_fork() -> None:
    global _forks
    _forks += 1


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_count_fork)


def on_swallowed_stop() -> None:
    """Warn that the solver swallows the stop exception. Workers override this to exit."""
    warnings.warn(f"The algorithm {SWALLOWED_STOP}", RuntimeWarning, stacklevel=1)


class _StopRun(BaseException):
    """Ends a run. It is no Exception, so that a solver's `except Exception` lets it pass."""


class _StopRunInThread(_StopRun, Exception):
    """Ends a run in a thread pool, some of which pass on only an Exception."""


class Problem:
    """The objective that a plug-in's ``solve(problem, rng)`` minimises.

    Call it with a point for a float, or with an (n, dim) array for n values. A value that is not
    finite comes back as inf, and a point outside the bounds raises ValueError, unless the file sets
    ``OUT_OF_BOUNDS = "clip"``. At the budget, or once the problem is solved, the call ends the run
    with an exception that ``except Exception`` does not catch. So ``while True`` is a fine main
    loop.

    With constraints, an infeasible point has the value 1e30 (1 + V), where V is the sum of the
    violations. So any algorithm prefers feasible points.

    Copies and threads all count against the one budget. It cannot be used in another process.

    Attributes
    ----------
    bounds : ndarray of shape (dim, 2)
        The lower and upper bounds.
    dim : int
        The number of variables.
    budget : int or None
        The number of evaluations that the run may use. None needs ``NEEDS_BUDGET = False``.
    steps : ndarray of shape (dim,)
        Each discrete variable's step, or 0. The problem rounds such a variable itself, and its
        bounds here are half a step wider than its values.

    Examples
    --------
    >>> from pathlib import Path
    >>> from ipog_mvmo import minimize
    >>> _ = Path("sampler.py").write_text(
    ...     "def solve(problem, rng):\\n"
    ...     "    while True:\\n"
    ...     "        problem(rng.uniform(*problem.bounds.T))\\n"
    ... )
    >>> minimize(sum, [(0, 1)] * 2, "sampler.py", max_evals=50).nfev
    50
    """

    def __init__(self, objective: Objective, clips: bool = False) -> None:
        self.__name__ = self.__qualname__ = "objective"  # Code that expects a function prints it.
        self._objective, self._clips = objective, clips
        self._bounds = objective.bounds[objective.free]
        self.bounds, self.dim, self.budget = self._bounds.copy(), objective.dim, objective.budget
        self.steps = objective.steps[objective.free]
        self._address, self._forks = objective.address, _forks
        self._thread, self._lock = threading.get_ident(), threading.RLock()
        self._error: Exception | None = None  # The user's, which a solver might swallow.
        self._closed, self._late_calls, self._ended_at = False, 0, 0.0
        self._phases: set[str] = set()

    @property
    def evaluations(self) -> int:
        """How many have been used so far, for schedules that follow the budget."""
        return self._objective.evaluations

    def __copy__(self) -> Problem:
        return self

    def __deepcopy__(self, _memo: object) -> Problem:
        return self

    def __reduce__(self) -> NoReturn:
        raise TypeError(_OTHER_PROCESS)

    def __call__(self, x: ArrayLike) -> Any:
        """Return the value of one point, or of each row. What is not finite comes back as inf."""
        given = np.ascontiguousarray(x, np.float64)
        if self._clips:
            given = self._clipped(given)
        if given.ndim == 1 and self._forks == _forks:
            # The usual call, written out: a helper would cost as much as the evaluation.
            with self._lock:
                try:
                    value = -math.inf if self._closed else tally.count_point(self._address, given)
                except Exception as error:
                    self._closed, self._error, value = True, error, -math.inf
            if value > -math.inf:
                return value
            if value == -math.inf:
                self._stop_solver()
        return self._values(given)

    def _values(self, given: Array) -> Array:
        """Evaluate rows, or say what is wrong with a point."""
        rows = self._as_rows(given)
        values = np.empty(len(rows))
        with self._checked_lock():
            state = self._call_guarded(tally.count_rows, self._address, rows, values)
            if state == -math.inf:
                self._stop_solver()
        if math.isnan(state):
            raise ValueError(self._describe_point_outside(rows))
        return values

    def _clipped(self, given: Array) -> Array:
        self._as_rows(given)
        return np.minimum(np.maximum(given, self._bounds[:, 0]), self._bounds[:, 1])

    def _as_rows(self, given: Array) -> Array:
        if given.ndim not in (1, 2) or given.shape[-1] != self.dim:
            raise ValueError(
                f"The problem takes shape ({self.dim},) or (n, {self.dim}), not {given.shape}."
            )
        return given.reshape(-1, self.dim)

    def cost_and_constraints(self, x: ArrayLike) -> tuple[Any, Array]:
        """Return the true cost and the array g of a point, or of each row. Feasible means g <= 0.

        Each point counts as one evaluation. A report marks an algorithm that calls this.
        """
        given, objective = np.asarray(x, np.float64), self._objective
        rows = self._as_rows(self._clipped(given) if self._clips else given)
        if not np.all((self._bounds[:, 0] <= rows) & (rows <= self._bounds[:, 1])):
            raise ValueError(self._describe_point_outside(rows))
        points = objective.with_fixed_variables(rows)
        with self._checked_lock():
            found = self._call_guarded(objective.evaluate_with_constraints, points)
            if not objective.running:
                self._stop_solver()
        return (
            (float(found[0, 0]), found[0, 1:]) if given.ndim == 1 else (found[:, 0], found[:, 1:])
        )

    def _describe_point_outside(self, rows: Array) -> str:
        lower, upper = self._bounds.T
        row, j = np.argwhere(~((lower <= rows) & (rows <= upper)))[0]
        remedy = (
            "Look for a division by zero or an overflow in the algorithm."
            if math.isnan(rows[row, j])
            else 'To evaluate the nearest point inside, set OUT_OF_BOUNDS = "clip" in the plug-in.'
        )
        return (
            f"The algorithm asked for a point outside the bounds: x[{j}] = {rows[row, j]} is not "
            f"in [{lower[j]:g}, {upper[j]:g}]. {remedy}"
        )

    def initial_points(self, count: int) -> Array:
        """Return the next `count` of the starting points that all algorithms share."""
        with self._checked_lock():
            return self._objective.draw_starts(count)

    def end_iteration(self) -> None:
        """Count an iteration, for the convergence curves and the user's callback."""
        with self._checked_lock():
            self._call_guarded(tally.count_iteration, self._address)

    def _checked_lock(self) -> threading.RLock:
        if self._forks != _forks:
            raise RuntimeError(_OTHER_PROCESS)
        return self._lock

    def _call_guarded(self, function: Callable[..., Any], *arguments: Any) -> Any:
        if not self._closed:
            try:
                return function(*arguments)
            except Exception as error:
                self._closed, self._error = True, error
        self._stop_solver()

    def _stop_solver(self) -> NoReturn:
        self._ended_at, self._late_calls = self._ended_at or time.monotonic(), self._late_calls + 1
        if self._late_calls > _STUCK_CALLS and time.monotonic() - self._ended_at > _STUCK_SECONDS:
            on_swallowed_stop()
        raise _StopRun if threading.get_ident() == self._thread else _StopRunInThread


def run_phase(problem: Problem, name: str, phase: Callable[[Objective], T]) -> T:
    """Let compiled code use a problem's objective. After the run's end, each phase may do so once.

    That is as in the built-in algorithm, whose later phases still record their ends.
    """
    with problem._checked_lock():
        if name in problem._phases and not problem._objective.running:
            problem._stop_solver()
        problem._phases.add(name)
        return cast(T, problem._call_guarded(phase, problem._objective))


def wrap_plugin(solve: Callable[..., object], clips: bool = False) -> Callable[..., None]:
    """Give a plug-in's `solve` the form of a built-in algorithm's."""

    def solve_objective(objective: Objective, rng: np.random.Generator, /, **options: Any) -> None:
        problem = Problem(objective, clips)
        try:
            with contextlib.suppress(_StopRun):
                solve(problem, rng, **options)
        finally:
            with problem._lock:
                problem._closed = True  # To threads that outlive the solver.
        if problem._error is not None:
            raise problem._error

    return solve_objective
