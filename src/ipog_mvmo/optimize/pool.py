"""Processes that evaluate points. One that dies or takes too long costs only its own point."""

import gc
import math
import multiprocessing
import os
import pickle
import random
import signal
import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any

import cloudpickle
import numpy as np
from tblib import pickling_support

from ipog_mvmo.evaluation.processes import become_worker, kill_with_children
from ipog_mvmo.evaluation.user_function import FAILED, Receiver, UserCallable
from ipog_mvmo.numerics.memory import Array


class _Worker:
    def __init__(self, function: UserCallable) -> None:
        is_forked = multiprocessing.get_start_method() == "fork"
        sent = (
            function if is_forked else cloudpickle.dumps(function)
        )  # Once: it may hold much data.
        self.pipe, theirs = multiprocessing.Pipe()
        self.process = multiprocessing.Process(target=_serve, args=(sent, theirs, os.getpid()))
        self.process.start()
        theirs.close()
        self.is_ready, self.index, self.deadline = False, -1, math.inf

    def end(self) -> None:
        if self.process.pid and self.process.is_alive():
            kill_with_children(self.process.pid)
        self.process.join()
        self.pipe.close()


class Pool:
    """Up to `count` processes, started when needed. `show` gives a point for a message."""

    def __init__(
        self,
        function: UserCallable,
        count: int,
        timeout: float | None,
        show: Callable[[Array], Any],
    ) -> None:
        self._function, self._count, self._timeout = function, count, timeout or math.inf
        self._show = show
        self._idle: list[_Worker] = []
        self._busy: list[_Worker] = []

    def close(self) -> None:
        """End the processes, and calls that are under way, which may take hours."""
        for worker in self._idle:
            with suppress(OSError):
                worker.pipe.send(None)
        for worker in self._idle:
            worker.process.join(1)  # So that it flushes what the function has written.
        for worker in *self._idle, *self._busy:
            worker.end()

    def map(self, points: Sequence[Array], receive: Receiver) -> None:
        """Evaluate each point as a worker becomes free, until the receiver asks to stop."""
        waiting, errors = list(range(len(points)))[::-1], []
        while waiting or self._busy:
            while waiting and len(self._busy) < self._count:
                self._start(waiting.pop(), points)
            soonest = min(worker.deadline for worker in self._busy) - time.monotonic()
            signs = [sign for w in self._busy for sign in (w.pipe, w.process.sentinel)]
            ready = wait(signs, min(max(soonest, 0), 0.5))
            for worker in list(self._busy):
                has_news = worker.pipe in ready or worker.process.sentinel in ready
                if has_news or time.monotonic() >= worker.deadline:
                    for result, error in self._collect(worker, points[worker.index], has_news):
                        errors += [error] if error else []
                        if error or receive(worker.index, result):
                            waiting.clear()
            if errors:
                raise errors[0]

    def _start(self, index: int, points: Sequence[Array]) -> None:
        worker = self._idle.pop() if self._idle else _Worker(self._function)
        self._busy.append(worker)
        worker.index = index
        worker.deadline = time.monotonic() + self._timeout if worker.is_ready else math.inf
        with suppress(OSError):  # It has died, which the next wait shows.
            worker.pipe.send(points[index])

    def _collect(self, worker: _Worker, x: Array, has_news: bool) -> list[tuple[Any, Any]]:
        """Return its result and its exception, or nothing if it has only now started."""
        with suppress(EOFError, OSError):
            if has_news and worker.pipe.poll():
                answer = worker.pipe.recv()
                if not worker.is_ready:
                    worker.is_ready, worker.deadline = True, time.monotonic() + self._timeout
                    return []
                self._busy.remove(worker)
                self._idle.append(worker)
                return [answer]
        self._busy.remove(worker)
        if has_news:
            worker.process.join(1)
        worker.end()
        if not worker.is_ready:
            raise RuntimeError(
                "A worker could not start. Call minimize under `if __name__ == '__main__':`."
            )
        cause = (
            f"died with exit code {worker.process.exitcode}"
            if has_news
            else f"took over {self._timeout:g} s"
        )
        point = self._show(x)
        point = point if isinstance(point, dict) else point.tolist()
        warnings.warn(
            f"The evaluation at x = {point} {cause}, and counts as failed.",
            RuntimeWarning,
            stacklevel=1,
        )
        return [(FAILED, None)]


def _serve(sent: UserCallable | bytes, pipe: Any, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN if os.name == "nt" else signal.SIG_DFL)
    become_worker(parent)
    function = pickle.loads(sent) if isinstance(sent, bytes) else sent
    _reseed_generators()
    pipe.send(None)
    while (x := pipe.recv()) is not None:
        try:
            pipe.send((function(x), None))
        except Exception as error:
            pipe.send((None, _portable(error)))


def _portable(error: Exception) -> Exception:
    pickling_support.install(error)  # Then it arrives whatever its constructor takes.
    try:
        pickle.loads(pickle.dumps(error))
    except Exception:
        return RuntimeError(f"{type(error).__name__}: {error}")
    return error


def _reseed_generators() -> None:
    """Reseed every random number generator, or forked workers would repeat each other's draws."""
    gc.unfreeze()
    for found in gc.get_objects():
        if issubclass(type(found), np.random.BitGenerator):
            found.state = type(found)().state
        elif type(found) is random.Random:
            found.seed()
    np.random.seed()  # noqa: NPY002
