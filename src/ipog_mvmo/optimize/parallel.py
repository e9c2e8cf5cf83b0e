"""SciPy's `workers`: evaluate the points of a batch side by side."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future
from contextlib import closing, contextmanager
from functools import partial
from itertools import islice, takewhile
from numbers import Integral
from queue import SimpleQueue
from typing import Any, NamedTuple

from tblib import pickling_support

from ipog_mvmo.evaluation.processes import available_cores
from ipog_mvmo.evaluation.user_function import PointMapper, Receiver, UserCallable
from ipog_mvmo.numerics.memory import Array
from ipog_mvmo.optimize.pool import Pool
from ipog_mvmo.optimize.space import Space

WorkersArgument = int | Callable[[UserCallable, Iterable[Array]], Iterable[Any]]


class _Raised(NamedTuple):
    """An exception as a result, or a map would drop the values that other workers have found."""

    error: Exception


@contextmanager
def parallel_map(
    workers: WorkersArgument,
    function: UserCallable,
    space: Space,
    may_stop: bool,
    deadline: float,
    timeout: float | None,
) -> Iterator[PointMapper | None]:
    """Give a mapper of the function, or None for a single worker.

    With `may_stop`, a point starts only when a worker is free.
    """
    if callable(workers):
        if timeout:
            raise ValueError(
                "timeout needs a number as workers, since a map's calls cannot be ended."
            )
        executor = getattr(workers, "__self__", None)
        if isinstance(executor, Executor) and workers == executor.map:
            at_once = getattr(executor, "_max_workers", None) if may_stop else None
            yield partial(_map_as_completed, partial(executor.submit, function), at_once)
        else:
            yield _UsersMap(partial(workers, partial(_result_or_error, function)), deadline)
        return
    if workers == 1 and timeout is None:
        yield None
        return
    with closing(Pool(function, count_workers(workers), timeout, space.natural)) as pool:
        yield pool.map


def count_workers(workers: WorkersArgument) -> int:
    """Return how many points can be evaluated at once. Of a map, only its pool can tell."""
    if callable(workers):
        pool = getattr(workers, "__self__", None)
        size = getattr(pool, "_max_workers", None) or getattr(pool, "_processes", None)
        return size if isinstance(size, int) else 1
    if (
        isinstance(workers, bool)
        or not isinstance(workers, Integral)
        or workers < -1
        or not workers
    ):
        raise ValueError(
            f"workers must be a number of processes, -1 for all cores, or a map, not {workers!r}."
        )
    return available_cores() if workers == -1 else int(workers)


def _map_as_completed(
    submit: Callable[[Array], Future[Any]],
    at_once: int | None,
    points: Sequence[Array],
    receive: Receiver,
) -> None:
    waiting, running, should_stop = enumerate(points), dict[Future[Any], int](), False
    finished: SimpleQueue[Future[Any]] = SimpleQueue()
    try:
        while True:
            free = 0 if should_stop else (at_once or len(points)) - len(running)
            for i, x in islice(waiting, free):
                running[future := submit(x)] = i
                future.add_done_callback(finished.put)
            if not running:
                return
            future = finished.get()
            should_stop |= bool(receive(running.pop(future), future.result()))
    except BaseException:
        for future, i in running.items():
            if not future.cancel() and future.done() and not future.exception():
                receive(i, future.result())
        raise


class _UntilStopped(list[Array]):
    """A list of points, which a lazy map finds to end once the run should stop."""

    def __init__(self, points: Iterable[Array], should_stop: Callable[[], bool]) -> None:
        super().__init__(points)
        self._should_stop = should_stop

    def __iter__(self) -> Iterator[Array]:
        return takewhile(lambda _: not self._should_stop(), super().__iter__())


class _UsersMap:
    """Calls a map that may take all its points at once, in portions that end near the deadline."""

    def __init__(self, map_points: UserCallable, deadline: float) -> None:
        self._map_points, self._deadline = map_points, deadline
        self._portion = available_cores() if deadline < math.inf else 1 << 62

    def __call__(self, points: Sequence[Array], receive: Receiver) -> None:
        first, self._should_stop = 0, False
        while first < len(points) and not self._should_stop:
            portion, started = points[first : first + self._portion], time.monotonic()
            self._map(portion, first, receive)
            first, now = first + len(portion), time.monotonic()
            in_time = len(portion) * (self._deadline - now) / max(now - started, 1e-9)
            self._portion = int(max(min(2 * self._portion, in_time, 1 << 62), 1))

    def _map(self, points: Sequence[Array], first: int, receive: Receiver) -> None:
        received, errors = 0, []
        offered = _UntilStopped(points, lambda: self._should_stop)
        for received, result in enumerate(islice(self._map_points(offered), len(points)), start=1):
            if isinstance(result, _Raised):
                errors.append(result.error)
                self._should_stop = True
            elif receive(first + received - 1, result):
                self._should_stop = True
        if errors:
            raise errors[0]
        if received < len(points) and not self._should_stop:
            raise ValueError(f"workers gave {received} values for {len(points)} points.")


def _result_or_error(function: UserCallable, x: Array) -> Any:
    try:
        return function(x)
    except Exception as error:
        pickling_support.install(error)
        return _Raised(error)
