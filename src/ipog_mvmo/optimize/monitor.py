"""Watch each evaluation of `minimize`: stop at a target or a time, show progress, keep a log."""

import math
import time
from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np

from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.user_function import (
    NOT_CALLED,
    Evaluation,
    PointMapper,
    Receiver,
    UserFunction,
)
from ipog_mvmo.numerics.memory import Array
from ipog_mvmo.optimize.log_file import LogFile


class Monitor:
    """Stands between the objective and the user's function. `stop` says why it ended the run."""

    objective: Objective
    budget: int

    def __init__(
        self, function: UserFunction, target: Any, max_time: Any, disp: bool, log: LogFile | None
    ) -> None:
        if target is not None and not (isinstance(target, Real) and math.isfinite(target)):
            raise ValueError(f"target must be a finite number, not {target!r}.")
        if max_time is not None and not (isinstance(max_time, Real) and float(max_time) > 0):
            raise ValueError(f"max_time must be a number of seconds above 0, not {max_time!r}.")
        self.is_needed = bool(target is not None or max_time or disp or log)
        self._function, self._disp, self._log = function, disp, log
        self._target = -math.inf if target is None else float(target)
        self._deadline = time.monotonic() + float(max_time or math.inf)
        self._best = math.inf, math.inf  # The greatest violation, and the value.
        self._bar: Any = None
        self.stop = ""

    def map(self, mapper: PointMapper, points: Sequence[Array], receive: Receiver) -> None:
        """Take each point from the log, or else evaluate it."""
        first, done, missing = self.objective.evaluations + 1, set[int](), []
        for i, x in enumerate(points):
            if logged := self._log and self._log.replay(first + i, x):
                receive(i, logged)
                done.add(i)
                self._observe(logged)
            elif not self.stop:
                missing.append(i)
        last_logged = max(done, default=-1)
        if self.stop:  # Only the gaps that killed workers left before the target are filled.
            missing = [i for i in missing if i < last_logged]

        def receive_new(k: int, evaluation: Evaluation) -> bool:
            i, maxcv = missing[k], self._observe(evaluation)
            if self._log:
                self._log.append(first + i, points[i], evaluation, maxcv)
            receive(i, evaluation)
            done.add(i)
            if time.monotonic() >= self._deadline:
                self.stop = self.stop or "max_time"
            self._show(first - 1 + len(done))
            return self.stop == "max_time" or (self.stop == "target" and i > last_logged)

        if missing:
            mapper([points[i] for i in missing], receive_new)
        if self.stop:
            self.objective.stop_after(min(set(range(len(points) + 1)) - done))

    def _observe(self, evaluation: Evaluation) -> float:
        """Keep the best value, and test the target. Return the greatest violation."""
        g, value = self._function.inequalities_at(evaluation), evaluation.value
        maxcv = float(np.where(np.isnan(g), np.inf, g).max(initial=0.0)) if len(g) else 0.0
        if math.isfinite(value) and value != NOT_CALLED:
            self._best = min(self._best, (maxcv, value))
            if maxcv == 0 and value <= self._target:
                self.stop = "target"
        return maxcv

    def _show(self, evaluations: int) -> None:
        if not self._disp:
            return
        if self._bar is None:  # It starts here, so that replayed points do not count as speed.
            from tqdm.auto import tqdm

            self._bar = tqdm(total=self.budget, initial=evaluations, unit="eval", smoothing=0.05)
        maxcv, value = self._best
        text = f"infeasible by {maxcv:.3g}" if 0 < maxcv < math.inf else f"best {value:.8g}"
        self._bar.set_postfix_str(text, refresh=False)
        if self._deadline < math.inf and (rate := self._bar.format_dict["rate"]):
            in_time = evaluations + int(rate * max(self._deadline - time.monotonic(), 0))
            self._bar.total = min(self.budget, in_time)
        self._bar.update(evaluations - self._bar.n)

    def close(self) -> None:
        """Close the progress bar and the log."""
        for opened in self._bar, self._log:
            if opened is not None:
                opened.close()
