"""The optimisers' own time beside established libraries, on F2 unless stated.

The peers' time in the function is subtracted. Ours is not, which errs against us.
"""

import itertools
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import cma
import minionpy
import numba
import numpy as np
import scipy.optimize
from modcma import c_maes

from dev.speed.timing import Row, at_most, cpu_seconds, speedup
from ipog_mvmo import minimize
from ipog_mvmo.algorithms import load_algorithm
from ipog_mvmo.algorithms.method.barrier import BarrierSettings
from ipog_mvmo.algorithms.method.ipm import find_local_minima
from ipog_mvmo.benchmarks import cec2013, design
from ipog_mvmo.benchmarks.registry import load_suite
from ipog_mvmo.evaluation.objective import UNLIMITED, Objective
from ipog_mvmo.experiment.trial import run_trial
from ipog_mvmo.locations import package_path
from ipog_mvmo.numerics.memory import Array

# With the small budget, `auto` uses its model.
_COMPILE_EVERYTHING = """
from ipog_mvmo.algorithms import BUILT_IN, load_algorithm
from ipog_mvmo.benchmarks.registry import load_suite
from ipog_mvmo.experiment.trial import run_trial
suite = load_suite("cec2013")
for name in BUILT_IN:
    for f in range(1, 29):
        run_trial(load_algorithm(name), {}, suite=suite, function=f, dim=10, seed=1, budget=2000)
run_trial(load_algorithm("auto"), {}, suite=suite, function=1, dim=10, seed=1, budget=60)
"""


class Clocked:
    """F2, keeping count of its points and its time."""

    def __init__(self, dim: int) -> None:
        self.f, self.dim, self.points, self.seconds = cec2013(2, dim), dim, 0, 0.0

    def __call__(self, x: Array) -> Any:
        start = time.perf_counter()
        values = self.f(x)
        self.points += np.size(values)
        self.seconds += time.perf_counter() - start
        return values


def _peer_seconds(solve: Callable[[Clocked, int], None], dim: int, budget: int) -> float:
    laps = []
    for _ in range(3):
        f, start = Clocked(dim), time.perf_counter()
        solve(f, budget)
        laps.append((time.perf_counter() - start - f.seconds) / f.points)
    return min(laps)


def _our_seconds(name: str, dim: int, budget: int, **options: object) -> float:
    def run() -> int:
        case: dict[str, Any] = {
            "suite": load_suite("cec2013"),
            "function": 2,
            "dim": dim,
            "seed": 1001,
        }
        return run_trial(load_algorithm(name), options, budget=budget, **case).evaluations

    return cpu_seconds(run, 10) / run()


def _pycma(f: Clocked, budget: int) -> None:
    strategy = cma.CMAEvolutionStrategy(np.zeros(f.dim), 120, {"verbose": -9, "seed": 1})
    while f.points < budget:
        points = strategy.ask()
        strategy.tell(points, f(points).tolist())


def _modcma(f: Clocked, budget: int) -> None:
    modules = c_maes.parameters.Modules()
    modules.active = True
    lower, upper = f.f.bounds.T
    settings = c_maes.Settings(f.dim, modules, budget=budget, sigma0=120, lb=lower, ub=upper)
    c_maes.ModularCMAES(c_maes.Parameters(settings)).run(f)


def _differential_evolution(f: Clocked, budget: int) -> None:
    start = np.random.default_rng(0).uniform(-100, 100, (25 + 5 * f.dim // 2, f.dim))
    scipy.optimize.differential_evolution(
        lambda columns: f(columns.T),
        f.f.bounds,
        maxiter=budget // len(start),
        init=start,
        tol=0,
        polish=False,
        updating="deferred",
        vectorized=True,
        rng=0,
    )


def _minion(algorithm: str, f: Clocked, budget: int) -> None:
    def batch(rows: Array) -> list[float]:
        start = time.perf_counter()
        points = np.array(rows)  # Converting counts as the function's time, not the peer's.
        f.seconds += time.perf_counter() - start
        return f(points).tolist()

    bounds, options = list(map(tuple, f.f.bounds.tolist())), {"x_tol": -1}
    minionpy.Minimizer(
        batch, bounds, algo=algorithm, maxevals=budget, seed=1, options=options
    ).optimize()


def _modern_rows() -> Iterator[Row]:
    for name, peer in {"l-shade": "LSHADE", "jso": "jSO", "l-srtde": "LSRTDE"}.items():
        for dim in 10, 50:
            what = f"{load_algorithm(name).label} per evaluation, D = {dim} / minionpy"
            theirs = _peer_seconds(partial(_minion, peer), dim, 50_000)
            yield speedup(what, _our_seconds(name, dim, 50_000), theirs, 1)


@numba.njit
def _rugged(x: Array) -> float:
    """Cheap, neither separable nor unimodal, and as costly alone as in a batch."""
    total = 0.0
    for i in range(len(x)):
        y = x[i] + 0.5 * x[i - 1] - 1.0
        total += y * y + 10.0 * abs(y - np.round(y))
    return total


def _own_seconds(method: Any, dim: int, per_dim: int, **settings: Any) -> float:
    """Return a method's time for an evaluation of a Python function, less the function's own."""
    points = list(np.random.default_rng(0).random((10_000, dim)))
    alone = cpu_seconds(lambda: list(map(_rugged, points))) / len(points)
    run = partial(minimize, lambda x: _rugged(x), [(-5, 5)] * dim, method, rng=1, **settings)
    return cpu_seconds(partial(run, max_evals=per_dim * dim), 1) / (per_dim * dim) - alone


def _auto_rows() -> Iterator[Row]:
    """Time `auto` with the default budget, and the peers through their plug-ins."""
    peers = {
        "ARRDE": ("plugins/minion.py", 2000, {"options": {"method": "ARRDE"}}),
        "SciPy's dual annealing": ("workflow/examples/dual_annealing.py", 500, {}),
        "SciPy's DE": ("dev/studies/real_problems/scipy_de_defaults.py", 500, {}),
        "pycma": ("plugins/pycma.py", 200, {}),
        "COBYQA": ("dev/studies/real_problems/cobyqa.py", 10, {}),
    }
    for dim in 10, 30:
        ours = _own_seconds("auto", dim, 10_000)
        for name, (path, per_dim, settings) in peers.items():
            theirs = _own_seconds(package_path(path), dim, per_dim, **settings)
            yield speedup(f"`auto` per evaluation, D = {dim} / {name}", ours, theirs, 1)


def _constrained_rows() -> Iterator[Row]:
    """Time whole runs on Python functions. The peer's count is of the points that it tests."""
    for name in "spring", "car-side-impact":
        p, calls = design(name), itertools.count()

        def g(x: Array, p: Any = p, calls: Any = calls) -> Array:
            next(calls)
            return p.constraints(x)

        limit = scipy.optimize.NonlinearConstraint(g, -np.inf, 0)
        settings = {"constraints": limit, "rng": 1}
        ours = cpu_seconds(partial(minimize, p, p.bounds, "auto", max_evals=15_000, **settings), 1)
        before, start = next(calls), time.process_time()
        scipy.optimize.differential_evolution(
            p, p.bounds, maxiter=60, tol=0, polish=False, **settings
        )
        theirs = (time.process_time() - start) / (next(calls) - before)
        yield speedup(
            f"`auto` per evaluation, {name} / SciPy's DE with constraints", ours / 15_000, theirs, 1
        )


def _library_rows() -> Iterator[Row]:
    """Batches of 100 through the bench, against the same calls of the library alone."""
    rng, suite = np.random.default_rng(0), load_suite("bbob")
    ours = alone = 0.0
    for function in suite.functions:
        f = suite.build(suite.case(function, 30, 1))
        points = rng.uniform(f.bounds[:, 0], f.bounds[:, 1], (100, 30))
        objective = Objective(f.evaluator, f.bounds, budget=None, starts=rng)
        ours += cpu_seconds(partial(objective.evaluate, points), 10)
        alone += cpu_seconds(partial(f.evaluator.function, points), 10)
    added = 100 * (ours / alone - 1)
    yield at_most("Time added to the library's on BBOB, batches, D = 30", added, 20, " %")


def _barrier_seconds(function: int, dim: int) -> tuple[float, float, float]:
    """Run trust-constr to its end, then ours from the same start to the error that it reached."""
    f, x0 = cec2013(function, dim), np.random.default_rng(0).uniform(-100, 100, dim)
    progress: list[tuple[float, float]] = []

    def gradient(x: Array) -> Array:  # Central differences in one batch, as in our last stage.
        ahead, behind = f(x + 1e-7 * np.vstack([np.eye(dim), -np.eye(dim)])).reshape(2, dim)
        return (ahead - behind) / 2e-7

    def note(intermediate_result: scipy.optimize.OptimizeResult) -> None:
        progress.append((max(intermediate_result.fun - f.f_opt, 1e-8), time.process_time() - start))

    start = time.process_time()
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # Of its last steps.
        scipy.optimize.minimize(
            f, x0, jac=gradient, bounds=f.bounds, method="trust-constr", callback=note
        )
    error, peer = min(progress)

    def ours() -> None:
        rng = np.random.default_rng(0)
        objective = Objective(
            f.evaluator, f.bounds, budget=None, starts=rng, target=(f.f_opt, error), x0=x0
        )
        # One start, which then runs on to convergence.
        path = BarrierSettings(1.0, 10.0, dim / 1e-9, 100, UNLIMITED, patience=20 * dim)
        find_local_minima(objective.tally, 1, path, 1, path._replace(max_iterations=100 * dim))
        if objective.outcome().stop != "target":
            raise RuntimeError(f"The barrier solver did not reach {error:g} at D = {dim}.")

    return cpu_seconds(ours), peer, error


def _python_objective_seconds() -> float:
    """IPOG-MVMO's share of `minimize` on a Python function, at D = 10."""

    def function(x: Array) -> float:
        return x[0] % 0.3 + x[5] * x[5]

    points = list(np.random.default_rng(0).random((100_000, 10)))
    alone = cpu_seconds(lambda: list(map(function, points)))
    return (cpu_seconds(lambda: minimize(function, [(-1, 1)] * 10, rng=0)) - alone) / len(points)


def _cold_compile_seconds() -> float:
    with tempfile.TemporaryDirectory() as cache:
        start, environment = time.perf_counter(), os.environ | {"IPOG_MVMO_CACHE": cache}
        subprocess.run([sys.executable, "-c", _COMPILE_EVERYTHING], env=environment, check=True)
        return time.perf_counter() - start


def rows() -> Iterator[Row]:
    yield from _modern_rows()
    yield from _auto_rows()
    yield from _constrained_rows()
    yield from _library_rows()
    for dim in 10, 50:
        budget = 400 * dim  # Too few for a restart, so all three keep the default population.
        ours = _our_seconds("nbipop-acma", dim, budget, bounded=False)
        what = f"NBIPOP-aCMA-ES per evaluation, D = {dim}"
        yield speedup(f"{what} / pycma", ours, _peer_seconds(_pycma, dim, budget), 10)
        yield speedup(f"{what} / modcma", ours, _peer_seconds(_modcma, dim, budget), 1)
    for dim in 10, 50:
        ours = _our_seconds("pvade", dim, 1000 * dim)
        peer = _peer_seconds(_differential_evolution, dim, 1000 * dim)
        yield speedup(f"PVADE per evaluation, D = {dim} / SciPy's vectorised DE", ours, peer, 10)
    for function, dim in (2, 10), (1, 50):  # At D = 50, trust-constr does not converge on F2.
        ours, peer, error = _barrier_seconds(function, dim)
        what = f"One barrier solve of F{function}, D = {dim}, to {error:.0e} / trust-constr"
        yield speedup(what, ours, peer, 30, "ms")
    what = "`minimize`'s own time per evaluation of a Python function, D = 10"
    yield at_most(what, 1e6 * _python_objective_seconds(), 3, " µs")
    yield at_most("Cold compile of everything", _cold_compile_seconds(), 90, " s")
