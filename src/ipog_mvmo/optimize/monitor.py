"""Watch each evaluation of `minimize`: stop at a target or a time, show progress, keep a log."""

import math
import time
from collections.abc import Sequence
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from ipog_mvmo.evaluation.calibration import NOT_CALLED
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.user_function import Evaluation, PointMapper, Receiver, UserFunction
from ipog_mvmo.numerics.memory import Array
from ipog_mvmo.optimize.log_file import LogFile, Row
from ipog_mvmo.optimize.progress import ProgressBar
from ipog_mvmo.optimize.replay import Replay


def check_limits(target: Any, max_time: Any) -> tuple[float, float]:
    """Return the target, and the time on the monotonic clock at which to stop."""
    if target is not None and not (isinstance(target, Real) and math.isfinite(target)):
        raise ValueError(f"target must be a finite number, not {target!r}.")
    if max_time is not None and not (isinstance(max_time, Real) and float(max_time) > 0):
        raise ValueError(f"max_time must be a number of seconds above 0, not {max_time!r}.")
    deadline = time.monotonic() + float(max_time or math.inf)
    return -math.inf if target is None else float(target), deadline


class Monitor:
    """Stands between the objective and the user's function."""

    def __init__(
        self,
        function: UserFunction,
        workers: PointMapper | None,
        target: float,
        deadline: float,
        bar: ProgressBar | None,
        log: LogFile | None,
        patience: float,
    ) -> None:
        self._function, self._mapper = function, function.mapper(workers)
        self._target, self._deadline, self._bar, self._log = target, deadline, bar, log
        evaluate = partial(function.evaluate_aside, workers=workers)
        self.replay = Replay(log, function.constraints, evaluate) if log else None
        self.is_replaying = False
        self._patience, self._best, self._without_gain = patience, (math.inf, math.inf), 0
        self.surplus = 0  # Points that workers had started beyond the one that reached the target.

    def map(self, objective: Objective, points: Sequence[Array], receive: Receiver) -> None:
        """Take each point from the log, or else evaluate it."""
        first, done, last = objective.evaluations + 1, dict[int, Evaluation](), len(points)
        reason = ""

        def note(i: int, evaluation: Evaluation) -> float:
            nonlocal last, reason
            done[i], maxcv = evaluation, self._violation(evaluation)
            self._without_gain += 1
            if abs(evaluation.value) < NOT_CALLED and (maxcv, evaluation.value) < self._best:
                self._best, self._without_gain = (maxcv, evaluation.value), 0
            is_reached = -math.inf < evaluation.value <= self._target and not maxcv
            if is_reached and not self._function.rounding_violation(points[i]):
                # The batch is cut there, so that the result is the same for any workers.
                reason, last = "target", last if self._function.takes_batches else min(last, i)
            return maxcv

        def receive_new(k: int, evaluation: Evaluation) -> bool:
            nonlocal reason
            i = missing[k]
            maxcv = note(i, evaluation)
            if self._log:
                self._log.append(Row(first + i, points[i], evaluation), maxcv)
            if self._bar:
                self._bar.show(first - 1 + len(done), *self._best)
            if time.monotonic() >= self._deadline:
                reason = reason or "max_time"
            if self._without_gain >= self._patience:
                reason = reason or "patience"
            return reason in ("max_time", "patience") or i >= last

        try:
            for i, x in enumerate(points if self.replay else ()):
                if i < last and self.replay and (logged := self.replay.take(first + i, x)):
                    note(i, logged)
            missing = [i for i in range(last) if i not in done]
            self.is_replaying = not missing
            if missing and not reason and self._without_gain >= self._patience:
                reason = "patience"  # The logged run ended here.
            elif missing:
                self._mapper([points[i] for i in missing], receive_new)
        finally:
            counted = [i for i in done if i <= last]
            for i in counted:
                receive(i, done[i])
        if reason:
            self.surplus = len(done) - len(counted)
            objective.end(reason, after=len(counted))

    def _violation(self, evaluation: Evaluation) -> float:
        """Return the greatest violation, of the constraints that were called."""
        if not evaluation.constraints:
            return 0.0
        inequalities = self._function.inequalities
        inequalities.settle(evaluation.constraints)
        violations = inequalities.violations(inequalities(evaluation.constraints))
        pairs = zip(violations, evaluation.constraints, strict=True)
        called = [amounts for amounts, values in pairs if values is not None]
        return float(np.concatenate(called).max(initial=0.0)) if called else math.inf
