"""Measure an algorithm's own time as the competitions do: T0, T1 and T2."""

import math
import time
from collections.abc import Callable, Mapping
from functools import partial
from statistics import fmean
from typing import Any

import numpy as np

from ipog_mvmo.algorithms import Algorithm, Problem
from ipog_mvmo.benchmarks.suite import Complexity, Function, Suite
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.tally import Tally, evaluate
from ipog_mvmo.numerics.compiler import entry
from ipog_mvmo.numerics.memory import Array, Indices, matrix, zeros

EVALUATIONS, TIMED_RUNS = 200_000, 5


def measure(
    algorithm: Algorithm, options: Mapping[str, Any], suite: Suite, dim: int
) -> dict[str, float]:
    """Measure T0, T1 and T2 in CPU seconds. No run stops at the optimum."""
    rules = suite.protocol.complexity
    assert rules
    f = suite.build(suite.case(rules.function, dim, 1))
    batches: list[int] = []
    _spend(algorithm, options, f, 0, lambda points, _: batches.append(len(points)))
    t0 = _seconds(_reference_loop(rules, is_compiled=not algorithm.plugin))
    t1 = _seconds(_evaluations_alone(f, np.array(batches), is_compiled=not algorithm.plugin))
    t2 = fmean(
        _seconds(partial(_spend, algorithm, options, f, seed)) for seed in range(1, TIMED_RUNS + 1)
    )
    return {"dim": dim, "t0": t0, "t1": t1, "t2": t2, "ratio": (t2 - t1) / t0}


def _seconds(action: Callable[[], object]) -> float:
    started = time.process_time()
    action()
    return time.process_time() - started


def _objective(f: Function, budget: int | None, rng: np.random.Generator) -> Objective:
    return Objective(f.evaluator, f.bounds, budget=budget, starts=rng)


def _spend(
    algorithm: Algorithm,
    options: Mapping[str, Any],
    f: Function,
    seed: int,
    watcher: Callable[[Array, Array], object] | None = None,
) -> None:
    """Run the algorithm, restarting it if it ends early, until all the evaluations are made."""
    rng, left = np.random.default_rng(seed), EVALUATIONS
    while left:
        objective = _objective(f, left, rng)
        objective.watch(watcher)
        left -= algorithm.run(objective, options, rng).evaluations


def _evaluations_alone(f: Function, batches: Indices, is_compiled: bool) -> Callable[[], object]:
    """Return a function that only evaluates, in the same batches and language as the algorithm."""
    rng, dim = np.random.default_rng(0), len(f.bounds)
    objective, unit = _objective(f, None, rng), matrix(int(batches.max()), dim)
    unit[:, :dim] = rng.random((len(unit), dim))
    if is_compiled:
        _replay(objective.tally, unit, zeros(len(unit)), batches[:1])
        return partial(_replay, objective.tally, unit, zeros(len(unit)), batches)
    lower, upper = f.bounds.T
    problem, points = Problem(objective), rng.uniform(lower, upper, (len(unit), dim))
    calls = [points[:size] if size > 1 else points[0] for size in batches.tolist()]
    problem(calls[0])
    return lambda: list(map(problem, calls))


@entry
def _replay(tally: Tally, points: Array, values: Array, batches: Indices) -> None:
    for size in batches:
        evaluate(tally, points[:size], values)


def _loop(passes: int, restarts: bool) -> float:
    """Run the competitions' loop. The sum keeps a compiler from dropping it."""
    x, total = 0.55, 0.0
    for i in range(passes):
        if restarts:
            x = 0.55 + i
        x = x + x
        x = x / 2
        x = x * x
        x = math.sqrt(x)
        x = math.log(x or 1.0)  # x may underflow to 0, which Python's log refuses.
        x = math.exp(x)
        x = x / (x + 2)
        total += x
    return total


_compiled_loop = entry(_loop)


def _reference_loop(rules: Complexity, is_compiled: bool) -> Callable[[], object]:
    """Return the loop that gives T0, in the algorithm's language."""
    loop = _compiled_loop if is_compiled else _loop
    loop(1, rules.restarts)
    return partial(loop, rules.passes, rules.restarts)
