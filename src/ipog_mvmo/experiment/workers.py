"""Warm worker processes that make runs and write their records.

A new process for each run would spend longer importing Numba than optimising. Each worker has
pipes of its own, so that a crash costs one run; a standard process pool would lose all in flight.
"""

import contextlib
import faulthandler
import os
import pickle
import signal
import subprocess
import sys
import time
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from queue import LifoQueue
from typing import IO, NamedTuple, NoReturn, cast

from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.processes import become_worker, kill_with_children
from ipog_mvmo.experiment.plan import Run
from ipog_mvmo.experiment.run import execute
from ipog_mvmo.experiment.watchdog import Abort, time_limit_message, watched
from ipog_mvmo.numerics import ONE_THREAD
from ipog_mvmo.plugins.user_files import frames_to_show
from ipog_mvmo.results.record import Record, write_record

__all__ = ["RecordNotWritten", "RunFailed", "WorkerPool"]

_SERVE = "from ipog_mvmo.experiment.workers import serve; serve({parent}, {printed!a})"


class RunFailed(RuntimeError):
    """An algorithm raised an exception or crashed its worker."""


class RecordNotWritten(RunFailed):
    """The run finished but could not be stored, as on a full disk."""


class _Aborted(RunFailed):
    """The run cannot be stopped, so its worker must be ended."""


class Task(NamedTuple):
    """A run, or other work that may crash or hang."""

    name: str
    make: Callable[[Callable[[Objective], None]], Record]  # It announces each objective.
    path: Path | None
    time_limit: float | None


class WorkerPool:
    """Up to `count` processes, started when first needed. Any thread may call `run`.

    What algorithms print is appended to the file `printed`, if one is given.
    """

    def __init__(
        self, count: int, time_limit: float | None = None, printed: Path | None = None
    ) -> None:
        self._time_limit, self._printed = time_limit, printed
        self._idle: LifoQueue[subprocess.Popen[bytes] | None] = LifoQueue()
        for _ in range(count):
            self._idle.put(None)
        # Linux ends a worker along with the thread that started it, so that thread must last.
        self._starter = ThreadPoolExecutor(1)
        self._started: set[subprocess.Popen[bytes]] = set()

    def run(self, run: Run, path: Path | None) -> None:
        """Make a run, store its record at `path` if given, and return when that is done."""
        self.do(Task(str(run), partial(execute, run), path, self._time_limit))

    def do(self, task: Task) -> None:
        """Do a task in an idle worker, and raise its failure if it has one."""
        worker = self._idle.get()
        try:
            if worker is None or worker.poll() is not None:
                worker = self._starter.submit(self._start).result()
            failure = _ask(worker, task)
        finally:
            self._idle.put(worker)
        if failure:
            raise failure

    def close(self) -> None:
        """End the workers, and with them any run that is under way."""
        self._starter.shutdown()
        while self._started:
            _end(self._started.pop())

    def start_all(self) -> None:
        """Let the workers load their libraries now, while this process does other work."""
        for worker in [self._idle.get() for _ in range(self._idle.qsize())]:
            self._idle.put(worker or self._starter.submit(self._start).result())

    def _start(self) -> subprocess.Popen[bytes]:
        self._started.add(worker := _start_worker(self._printed))
        return worker


def _start_worker(printed: Path | None) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _SERVE.format(parent=os.getpid(), printed=str(printed or ""))],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | ONE_THREAD,
        # Ctrl-C is for the parent, which then ends its workers.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _end(worker: subprocess.Popen[bytes]) -> None:
    """End a worker, and whatever an algorithm has started in it."""
    if worker.poll() is None:
        kill_with_children(worker.pid)
    worker.wait()
    for pipe in worker.stdin, worker.stdout:
        with contextlib.suppress(OSError):
            cast(IO[bytes], pipe).close()


def _ask(worker: subprocess.Popen[bytes], task: Task) -> RunFailed | None:
    assert worker.stdin and worker.stdout
    started, run, limit = time.monotonic(), task.name, task.time_limit
    try:
        worker.stdin.write(pickle.dumps(task))
        worker.stdin.flush()
        failure: RunFailed | None = pickle.load(worker.stdout)
    except (EOFError, OSError, ValueError):  # The last if `close` has closed the pipe.
        status = worker.wait()
        cause = signal.strsignal(-status) if status < 0 else f"exit status {status}"
        failure = _Aborted(f"{run} crashed its worker: {cause}")
        if limit and status == 1 and time.monotonic() - started > limit:
            failure = _Aborted(time_limit_message(run, limit))
    if isinstance(failure, _Aborted):
        _end(worker)
        return RunFailed(*failure.args)
    return failure


def serve(parent: int, printed: str = "") -> None:
    """Run a worker: answer each request with None or the failure, until the parent ends."""
    become_worker(parent)
    faulthandler.enable()
    # The pipes move aside, so that an algorithm may print or read without harm.
    with os.fdopen(os.dup(0), "rb") as requests, os.fdopen(os.dup(1), "wb", 0) as replies:
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        if printed:  # Descriptor 2 stays on the terminal, for crashes and for runs that hang.
            with contextlib.suppress(OSError):
                os.dup2(os.open(printed, os.O_WRONLY | os.O_APPEND | os.O_CREAT, 0o666), 1)
                sys.stderr = sys.stdout
        if sys.platform != "win32":
            os.register_at_fork(after_in_child=replies.close)  # or a child would hide a crash

        def abort(reason: str) -> NoReturn:
            replies.write(pickle.dumps(_Aborted(reason)))
            os._exit(1)

        with contextlib.suppress(EOFError, BrokenPipeError):
            while True:
                failure = _attempt(abort, pickle.load(requests))
                sys.stdout.flush()
                replies.write(pickle.dumps(failure))


def _attempt(abort: Abort, task: Task) -> RunFailed | None:
    run, make, path, limit = task
    try:
        # `chdir` comes back if the algorithm goes elsewhere.
        with contextlib.chdir(Path.cwd()), watched(run, limit, abort) as on_start:
            record = make(on_start)
    except BaseException as error:
        origin = "".join(traceback.format_list(frames_to_show(error))).rstrip()
        lines = [f"{run} raised {type(error).__name__}: {error}", origin]
        return RunFailed("\n".join([*lines, *getattr(error, "__notes__", ())]))
    try:
        if path:
            write_record(record, path)
    except OSError as error:
        return RecordNotWritten(f"The record of {run} cannot be written to {path}: {error}")
    return None
