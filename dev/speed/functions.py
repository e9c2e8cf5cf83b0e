"""The 28 functions beside pygmo's, which are the organisers' C code."""

from collections.abc import Iterator

import numba
import numpy as np
import pygmo

from dev.speed.timing import Row, cpu_seconds, speedup
from ipog_mvmo import Problem
from ipog_mvmo.benchmarks import cec2013
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.numerics.calls import call
from ipog_mvmo.numerics.memory import Array, matrix, offset, zeros

FUNCTIONS = range(1, 29)
TARGETS = {10: (25, 20), 30: (40, 30), 50: (40, 30)}  # In batches, and one at a time.


def _points(count: int, dim: int) -> Array:
    return np.random.default_rng(0).uniform(-100, 100, (count, dim))


def _pygmo_call_seconds(problem: object, dim: int) -> float:
    fitness, points = pygmo.problem(problem).fitness, list(_points(200, dim))
    return cpu_seconds(lambda: list(map(fitness, points)), 5) / len(points)


def _pygmo_gross_seconds(function: int, dim: int) -> float:
    return _pygmo_call_seconds(pygmo.cec2013(function, dim), dim)


def pygmo_seconds(function: int, dim: int) -> float:
    """pygmo's time for one evaluation, less that of calling its cheapest problem from Python."""
    overhead = _pygmo_call_seconds(pygmo.rosenbrock(dim), dim)
    return max(_pygmo_gross_seconds(function, dim) - overhead, 0.0)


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
    return cpu_seconds(
        lambda: _one_by_one(bound.address, bound.context, points, values, dim), 10
    ) / len(points)


def _from_python_seconds(function: int) -> tuple[float, float, float]:
    """One point at D = 10: through `cec2013`, through `problem`, and through pygmo."""
    f, points = cec2013(function, 10), list(_points(2000, 10))
    problem = Problem(
        Objective(f.evaluator, f.bounds, budget=None, starts=np.random.default_rng(0))
    )
    plain, counted = (
        cpu_seconds(lambda call=call: list(map(call, points)), 10) / len(points)
        for call in (f, problem)
    )
    return plain, counted, _pygmo_gross_seconds(function, 10)


def rows() -> Iterator[Row]:
    *calls, peer = np.array(list(map(_from_python_seconds, FUNCTIONS))).T
    for name, ours in zip(("`cec2013(...)(x)`", "`problem(x)`"), calls, strict=True):
        what = f"{name} from Python, D = 10"
        yield speedup(f"{what}, mean of the 28 / pygmo's `fitness`", ours.mean(), peer.mean(), 3)
        yield speedup(f"{what}, F1 / pygmo's `fitness`", ours[0], peer[0], 0.5)
    for dim, targets in TARGETS.items():
        timers = (_batch_seconds, _single_seconds, pygmo_seconds, _pygmo_gross_seconds)
        times = np.array([[time(f, dim) for time in timers] for f in FUNCTIONS])
        batch, single, peer, gross = times.T
        what = f"Mean of the 28 functions, D = {dim}"
        yield speedup(f"{what}, batches / pygmo", batch.mean(), peer.mean(), targets[0])
        yield speedup(f"{what}, single points / pygmo", single.mean(), peer.mean(), targets[1])
        # The cheapest functions cost pygmo less than the noise of that subtraction.
        least = int(np.argmin(gross / batch))
        what = f"Function with the least gain, D = {dim} (F{least + 1}) / pygmo, both from Python"
        yield speedup(what, batch[least], gross[least], 1)
