"""SciPy's `workers`: evaluate the points of a batch side by side."""

import gc
import multiprocessing
import os
import pickle
import random
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from itertools import islice, takewhile
from numbers import Integral
from typing import Any

import numpy as np

from ipog_mvmo.evaluation.processes import available_cores, die_with_parent
from ipog_mvmo.evaluation.user_function import PointMapper, Receiver, UserCallable
from ipog_mvmo.numerics.memory import Array

WorkersArgument = int | Callable[[UserCallable, Iterable[Array]], Iterable[Any]]

_in_worker: UserCallable  # Sent once, because it may carry much data.


@contextmanager
def parallel_map(
    workers: WorkersArgument, function: UserCallable, *, may_stop: bool = False
) -> Iterator[PointMapper | None]:
    """Give a mapper of the function, or None for a single worker.

    With `may_stop`, a point starts only when a worker is free, and its result arrives at once.
    """
    if callable(workers):
        yield partial(_map_with, partial(workers, function), may_stop)
        return
    if (
        isinstance(workers, bool)
        or not isinstance(workers, Integral)
        or workers < -1
        or not workers
    ):
        raise ValueError(
            f"workers must be a number of processes, -1 for all cores, or a map, not {workers!r}."
        )
    if workers == 1:
        yield None
        return
    count = available_cores() if workers == -1 else int(workers)
    pool = ProcessPoolExecutor(count, initializer=_start, initargs=(function,))
    try:
        if may_stop:
            yield partial(_map_as_completed, pool, count)
        else:
            yield partial(_map_with, partial(pool.map, _call_kept), False)
    except BaseException:  # Calls that are under way may take hours.
        for process in list(pool._processes.values()):
            process.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _map_with(
    map_points: UserCallable, may_stop: bool, points: Sequence[Array], receive: Receiver
) -> None:
    """Map in order. A stop withholds the points that the map has not yet taken."""
    received, should_stop = 0, False
    offered = takewhile(lambda _: not should_stop, points) if may_stop else points
    for received, result in enumerate(islice(map_points(offered), len(points)), start=1):
        should_stop |= bool(receive(received - 1, result))
    if received < len(points) and not should_stop:
        raise ValueError(f"workers gave {received} values for {len(points)} points.")


def _map_as_completed(
    pool: ProcessPoolExecutor, workers: int, points: Sequence[Array], receive: Receiver
) -> None:
    waiting, running, should_stop = enumerate(points), dict[Future[Any], int](), False
    while True:
        for i, x in islice(waiting, 0 if should_stop else workers - len(running)):
            running[pool.submit(_call_kept, x)] = i
        if not running:
            return
        finished = wait(running, return_when=FIRST_COMPLETED).done
        for future in sorted(finished, key=lambda each: each.exception() is not None):
            should_stop |= bool(receive(running.pop(future), future.result()))


def _start(function: UserCallable) -> None:
    global _in_worker
    _in_worker = function
    die_with_parent()
    threading.Thread(target=_exit_after_parent, daemon=True).start()
    _reseed_generators()


def _exit_after_parent() -> None:
    """Exit once the parent has ended, where `die_with_parent` is unavailable or came too late."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _reseed_generators() -> None:
    """Reseed every random number generator, or forked workers would repeat each other's draws."""
    gc.unfreeze()
    for found in gc.get_objects():
        if issubclass(type(found), np.random.BitGenerator):
            found.state = type(found)().state
        elif type(found) is random.Random:
            found.seed()
    np.random.seed()  # noqa: NPY002


def _call_kept(x: Array) -> Any:
    try:
        return _in_worker(x)
    except Exception as error:
        if _survives_pickling(error, error):
            raise
        substitute = _Rebuilt(error)
        if _survives_pickling(substitute, error):
            raise substitute from error
        raise RuntimeError(f"{type(error).__name__}: {error}") from error


def _survives_pickling(sent: Exception, error: Exception) -> bool:
    try:
        arrived = pickle.loads(pickle.dumps(sent))
        return type(arrived) is type(error) and str(arrived) == str(error)
    except Exception:
        return False


class _Rebuilt(Exception):
    """Unpickles as the error that it holds, without calling that error's constructor."""

    def __reduce__(self) -> tuple[Any, ...]:
        (error,) = self.args
        return _rebuild, (type(error), error.args, vars(error))


def _rebuild(kind: type[Exception], args: tuple[Any, ...], state: dict[str, Any]) -> Exception:
    error = kind.__new__(kind)
    error.args = args
    vars(error).update(state)
    return error
