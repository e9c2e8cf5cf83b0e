"""The 28 functions beside pygmo's, which are the organisers' C code."""

from collections.abc import Iterator
from functools import cache

import numba
import numpy as np
import pygmo

from benchmarks.timing import Row, cpu_seconds, speedup
from ipog_mvmo.benchmarks import cec2013
from ipog_mvmo.numerics.calls import call
from ipog_mvmo.numerics.memory import Array, matrix, offset, zeros

FUNCTIONS = range(1, 29)
TARGETS = {10: (25, 20), 30: (40, 30), 50: (40, 30)}  # In batches, and one at a time.


def _points(count: int, dim: int) -> Array:
    return np.random.default_rng(0).uniform(-100, 100, (count, dim))


@cache
def pygmo_seconds(function: int, dim: int) -> float:
    """pygmo's time for one evaluation, less the cost of calling it from Python."""
    points = list(_points(200, dim))

    def per_call(problem: object) -> float:
        fitness = pygmo.problem(problem).fitness
        return cpu_seconds(lambda: list(map(fitness, points)), 5) / len(points)

    return max(per_call(pygmo.cec2013(function, dim)) - per_call(pygmo.rosenbrock(dim)), 0.0)


def _batch_seconds(function: int, dim: int) -> float:
    f, points = cec2013(function, dim), _points(1000, dim)
    return cpu_seconds(lambda: f(points), 10) / len(points)


@numba.njit
def _one_by_one(kernel: int, context: int, points: Array, values: Array, dim: int) -> None:
    for i in range(len(points)):
        call(kernel, (context, offset(points[i], 0), offset(values, i), 1, dim))


def _single_seconds(function: int, dim: int) -> float:
    points, values = matrix(1000, dim), zeros(1000)
    points[:, :dim] = _points(1000, dim)
    bound = cec2013(function, dim).evaluator.bind(points, values)
    return cpu_seconds(lambda: _one_by_one(*bound[:2], points, values, dim), 10) / len(points)


def rows() -> Iterator[Row]:
    for dim, targets in TARGETS.items():
        timers = (_batch_seconds, _single_seconds, pygmo_seconds)
        batch, single, peer = np.array([[time(f, dim) for time in timers] for f in FUNCTIONS]).T
        what = f"Mean of the 28 functions, D = {dim}"
        yield speedup(f"{what}, batches / pygmo", batch.mean(), peer.mean(), targets[0])
        yield speedup(f"{what}, single points / pygmo", single.mean(), peer.mean(), targets[1])
        least = int(np.argmin(peer / batch))
        what = f"Function with the least gain, D = {dim} (F{least + 1}) / pygmo"
        yield speedup(what, batch[least], peer[least], 1)
