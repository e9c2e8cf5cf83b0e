"""SciPy's `workers`: evaluate the points of a batch side by side."""

import gc
import multiprocessing
import os
import pickle
import random
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from numbers import Integral
from typing import Any

import numpy as np

from ipog_mvmo.evaluation.processes import available_cores, die_with_parent
from ipog_mvmo.evaluation.user_function import PointMapper, UserCallable
from ipog_mvmo.numerics.memory import Array

WorkersArgument = int | Callable[[UserCallable, Iterable[Array]], Iterable[Any]]

_in_worker: UserCallable  # Sent once, because it may carry much data.


@contextmanager
def parallel_map(
    workers: WorkersArgument, fun: UserCallable, args: tuple[Any, ...]
) -> Iterator[PointMapper | None]:
    """Give what maps points to the function's answers, in order, or None for a single worker."""
    bound = partial(_call, fun, args)
    if callable(workers):
        yield lambda points: workers(bound, points)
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
    pool = ProcessPoolExecutor(count, initializer=_start, initargs=(bound,))
    try:
        yield partial(pool.map, _call_kept)
    except BaseException:  # Calls that are under way may take hours.
        for process in list(pool._processes.values()):
            process.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _call(fun: UserCallable, args: tuple[Any, ...], x: Array) -> Any:
    return fun(x, *args)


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
