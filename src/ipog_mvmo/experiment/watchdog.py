"""Warn of a run that has stopped evaluating, and abort one that hangs or passes its limit."""

import faulthandler
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn

from numba.core import event

from ipog_mvmo.evaluation import problem
from ipog_mvmo.evaluation.objective import Objective

QUIET_SECONDS = 30.0
_TICK = 0.25
_GRACE = 5.0  # For this thread to get its turn.

Abort = Callable[[str], NoReturn]  # Ends the process: nothing else can stop a solver.


def time_limit_message(run: object, limit: float) -> str:
    """Return the message for a run that passed its time limit."""
    return f"{run} was ended at its time limit of {limit:g} s."


class _Compiling(event.Listener):
    depth = 0

    def on_start(self, _event: object) -> None:
        self.depth += 1

    def on_end(self, _event: object) -> None:
        self.depth -= 1


@contextmanager
def watched(
    run: object, limit: float | None, abort: Abort
) -> Iterator[Callable[[Objective], None]]:
    """Watch from a thread while the block runs. The block hands over its objective."""
    objectives: list[Objective] = []
    ended, compiling = threading.Event(), _Compiling()

    def watch() -> None:
        spent = quiet = 0.0
        count, clock, is_named = 0, time.monotonic(), False
        while True:
            if limit:  # Compiled code that holds the GIL would starve this thread.
                faulthandler.dump_traceback_later(limit - spent + _GRACE, exit=True, file=2)
            if ended.wait(_TICK):
                break
            before, clock = clock, time.monotonic()
            lap = 0.0 if compiling.depth else clock - before
            counted, count = count, sum(objective.evaluations for objective in objectives)
            spent += lap
            quiet = quiet + lap if count == counted else 0.0
            if limit and spent >= limit:
                abort(time_limit_message(run, limit))
            if quiet >= QUIET_SECONDS and not is_named:
                is_named = True
                is_over = not all(objective.running for objective in objectives)
                _name(run, is_over, limit)
        if limit:
            faulthandler.cancel_dump_traceback_later()

    usual, problem.on_swallowed_stop = (
        problem.on_swallowed_stop,
        lambda: abort(f"{run} {problem.SWALLOWED_STOP}"),
    )
    thread = threading.Thread(target=watch, daemon=True)
    thread.start()
    try:
        with event.install_listener("numba:compiler_lock", compiling):
            yield objectives.append
    finally:
        problem.on_swallowed_stop = usual
        ended.set()
        thread.join()


def _name(run: object, is_over: bool, limit: float | None) -> None:
    fault = "has continued past its end" if is_over else "has evaluated nothing"
    advice = "" if limit else " To end such runs, set time_limit in the config, or --time-limit."
    os.write(2, f"\nWarning: {run} {fault} for {QUIET_SECONDS:g} s.{advice}\n".encode())
