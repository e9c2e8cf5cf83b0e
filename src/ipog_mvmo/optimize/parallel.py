"""SciPy's `workers`: evaluate the points of a batch side by side."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from numbers import Integral
from typing import Any

from ipog_mvmo.evaluation.user_function import Function, Spread
from ipog_mvmo.numerics.memory import Array

Workers = int | Callable[[Function, Iterable[Array]], Iterable[Any]]

_in_worker: Function  # Sent once, because it may carry much data.


@contextmanager
def spread_over(workers: Workers, fun: Function, args: tuple[Any, ...]) -> Iterator[Spread | None]:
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
    count = os.cpu_count() if workers == -1 else int(workers)
    pool = ProcessPoolExecutor(count, initializer=_keep, initargs=(bound,))
    try:
        yield partial(pool.map, _call_kept)
    except BaseException:  # Calls that are under way may take hours.
        for process in list(pool._processes.values()):
            process.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _call(fun: Function, args: tuple[Any, ...], x: Array) -> Any:
    return fun(x, *args)


def _keep(function: Function) -> None:
    global _in_worker
    _in_worker = function


def _call_kept(x: Array) -> Any:
    return _in_worker(x)
