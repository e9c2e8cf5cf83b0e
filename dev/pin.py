"""Record in versions.json that the current source reproduces each version: `make pin`.

It makes short runs of every built-in suite, and of every algorithm in each configuration that a
stored experiment uses; a whole run in each stored dimension with each stored budget; and calls of
`minimize`. It refuses if any objective value differs from the recorded digest. To start a new
version on purpose, delete that module's entry first.
"""

import ast
import json
import sys
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from contextlib import chdir
from functools import cache, partial
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numba
import numpy as np
from scipy.optimize import LinearConstraint, NonlinearConstraint

from ipog_mvmo import minimize, phases
from ipog_mvmo.algorithms import BUILT_IN, Algorithm, Problem, load_algorithm
from ipog_mvmo.benchmarks import user_problems
from ipog_mvmo.benchmarks.registry import built_in_suites, load_suite
from ipog_mvmo.benchmarks.suite import Case, Function, Suite, UsualProtocol
from ipog_mvmo.evaluation.evaluators import NumbaEvaluator
from ipog_mvmo.evaluation.problem import wrap_plugin
from ipog_mvmo.evaluation.processes import available_cores
from ipog_mvmo.experiment import trial
from ipog_mvmo.experiment.config import load_experiment
from ipog_mvmo.locations import package_path
from ipog_mvmo.numerics.fingerprint import digest, fingerprint
from ipog_mvmo.numerics.memory import Array
from ipog_mvmo.numerics.versions import VERSIONS, pinned
from ipog_mvmo.results.folder import open_results
from ipog_mvmo.results.stored import stored_folders

# (function, dimension, budget): long enough for restarts and for populations to shrink.
_CAPPED = ((2, 10, 20_000), (11, 2, 20_000), (15, 5, 30_000), (24, 10, 8_000), (18, 50, 4_000))
_UNCAPPED = ((3, 10, None), (16, 2, None), (18, 5, None))
_CONSTRAINED = ((1, 3, 3_000), (2, 4, 3_000), (8, 4, 1_000))  # Real, mixed and integer variables.
_LIBRARY_DIGITS = 6  # A library's last bits depend on the machine.
# Runs cannot show every change to a threshold, so the numbers in these files are pinned too.
_THRESHOLDS = ("optimize/polish.py", "optimize/calibrate.py", "evaluation/calibration.py")

Digests = dict[str, str]
Size = tuple[int, int, int | None]


class Configuration(NamedTuple):
    """The options that differ from an algorithm's defaults, and whether it has a budget."""

    options: tuple[tuple[str, Any], ...] = ()
    is_capped: bool = True

    def __str__(self) -> str:
        words = [f"{name}={value}" for name, value in self.options]
        return " ".join([*words, "capped" if self.is_capped else "uncapped"])


@cache
def configurations() -> dict[str, set[Configuration]]:
    """Return, by algorithm, the configurations of all configs, and each switch flipped."""
    found = defaultdict(set)
    with chdir(package_path()):
        plans = [load_experiment(path) for path in Path("config").glob("*.yaml")]
    for entry in (entry for plan in plans for entry in plan.used_entries):
        if entry.algorithm in BUILT_IN:
            defaults = load_algorithm(entry.algorithm).defaults
            changed = [item for item in entry.options.items() if item[1] != defaults[item[0]]]
            is_capped = entry.evaluations_per_dim is not None
            found[entry.algorithm].add(Configuration(tuple(changed), is_capped))
    for name in BUILT_IN:
        found[name] |= {Configuration(), *_flipped_switches(load_algorithm(name))}
    return found


def _flipped_switches(algorithm: Algorithm) -> Iterator[Configuration]:
    for name, option in algorithm.options.items():
        values = (False, True) if isinstance(option.default, bool) else option.choices
        for value in values:
            if value != option.default:
                yield Configuration(((name, value),))


def _sample(problem: Problem, rng: np.random.Generator) -> None:
    problem(problem.initial_points(8))
    problem(rng.uniform(*problem.bounds.T))
    problem(np.random.uniform(*problem.bounds.T))  # noqa: NPY002


_SAMPLER = Algorithm("sampler", "", "", {}, True, "", wrap_plugin(_sample))


def _chain_phases(problem: Problem, rng: np.random.Generator) -> None:
    q = phases.interior_point(problem, starts_per_dim=2, difference_step=1e-6)
    q = phases.opposite_gradient(problem, q, distance="norm")
    moved = phases.mapping(phases.starts(problem, len(q.values)), q.points, 3, 7)
    q = phases.opposite_gradient(problem, phases.evaluate(problem, moved))
    phases.mean_variance_mapping(problem, q, rng)


def _digest_phases() -> Digests:
    """They get a new version with the built-in algorithm, whose runs cover all their options."""
    chain = Algorithm("chain", "", "", {}, True, "", wrap_plugin(_chain_phases))
    return _digest_algorithm(load_algorithm("ipog-mvmo")) | {
        "chain": _digest_runs(chain, {}, load_suite("cec2013"), _CAPPED)
    }


def _digest_runs(
    algorithm: Algorithm, options: Mapping[str, Any], suite: Suite, cases: Iterable[Size]
) -> str:
    """Digest every objective value, since the best ones hide a phase that finds nothing better."""
    checksum, traces = 0, []

    def add_values(_points: Array, values: Array) -> None:
        nonlocal checksum
        checksum = zlib.crc32(values, checksum)

    for function, dim, budget in cases:
        outcome = trial.run_trial(
            algorithm,
            options,
            suite=suite,
            function=function,
            dim=dim,
            seed=1,
            budget=budget,
            on_start=lambda objective: objective.watch(add_values),
        )
        phases = list(map(tuple, outcome.phases))
        traces += [outcome.x.tolist(), outcome.by_evaluation, outcome.by_iteration, phases]
        traces += [outcome.stop, outcome.iterations, outcome.checkpoints]
    return digest(repr(traces), str(checksum))


def _digest_algorithm(algorithm: Algorithm) -> Digests:
    chosen = sorted(configurations().get(algorithm.name, [Configuration()]), key=str)
    digests, suite = {}, load_suite("cec2013")
    for each in chosen:
        cases = _CAPPED if each.is_capped else _UNCAPPED
        digests[str(each)] = _digest_runs(algorithm, dict(each.options), suite, cases)
    if algorithm.handles_constraints:
        digests["constrained"] = _digest_runs(algorithm, {}, load_suite("design"), _CONSTRAINED)
    return digests


def _digest_suite(suite: Suite) -> str:
    digits, traces = _LIBRARY_DIGITS if suite.library or suite.is_user_defined else 17, []
    for function in suite.functions:
        for dim in [suite.fixed_dims[function - 1]] if suite.fixed_dims else suite.protocol.dims:
            case = {"function": function, "dim": dim, "seed": 1, "budget": 10}
            outcome = trial.run_trial(_SAMPLER, {}, suite=suite, **case)
            traces += [f"{error:.{digits}g}" for _, error in outcome.by_evaluation]
    return digest(*traces)


def _digest_suites(suites: list[Suite]) -> Digests:
    return {suite.name: _digest_suite(suite) for suite in suites}


@numba.njit
def _rugged(x: Array) -> float:
    """A function of any dimension with many minima, in arithmetic that every CPU rounds alike."""
    total = 0.0
    for j in range(len(x)):
        z = x[j] + 0.5 * x[j - 1] - 1.25
        tooth = z - np.floor(z) - 0.5
        total += 0.1 * z * z + 4.0 * tooth * tooth
    return total


def _build_rugged(case: Case) -> Function:
    return Function(NumbaEvaluator(_rugged), np.tile([-4.0, 6.0], (case.dim, 1)), None)


@cache
def stored_sizes() -> dict[str, set[tuple[int, int | None]]]:
    """Return, by algorithm, each dimension and budget that a stored experiment has."""
    sizes = defaultdict(set)
    for results in map(open_results, stored_folders()):
        for study in results.studies.values():
            suite = results.suite(study.suite)
            for entry in (results.entries[name] for name in study.entries):
                sizes[entry.algorithm] |= {
                    (dim, entry.budget(suite, dim)) for _, dim in study.cases
                }
    return sizes


def _digest_sizes(algorithm: Algorithm) -> Digests:
    suite = Suite("rugged", "", {"": [1]}, (), UsualProtocol((), 1), _build_rugged)
    return {
        f"D={dim} budget={budget}": _digest_runs(algorithm, {}, suite, [(1, dim, budget)])
        for dim, budget in sorted(stored_sizes()[algorithm.name], key=str)
    }


def _calls_of_minimize() -> Iterator[tuple[str, Callable[[Array], float], dict[str, Any]]]:
    """Yield functions that calibration leaves alone or changes, and problems that are polished."""
    for scale in 1e-200, 1e-16, 1e-4, 1e-3, 1.0, 1e20, 1e99, 1e101:
        yield f"times {scale:g}", lambda x, scale=scale: scale * _rugged(x), {}
    for offset in 1e4, 5e6, 2e7, 1e10:
        yield f"plus {offset:g}", lambda x, offset=offset: offset + _rugged(x), {}
    for digits in 4, 13, 14:
        yield f"{digits} digits", lambda x, n=digits: float(f"{_rugged(x):.{n}g}"), {}
    yield "faint", lambda x: 1 + 1e-10 * _rugged(x), {}
    yield "single value", lambda x: float(np.float32(_rugged(x))), {}
    yield "single point", lambda x: _rugged(x.astype(np.float32).astype(float)), {}
    yield "penalty", lambda x: 1e6 if x[0] > 3 else _rugged(x), {}
    yield "failures", lambda x: np.nan if x[0] > 1 else _rugged(x), {}
    yield "x0 and target", _rugged, {"x0": [3, 3, 3, 3], "target": 0.5}
    yield "integers", _rugged, {"integrality": [1, 0, 1, 0]}
    yield "plane", _rugged, {"constraints": LinearConstraint([1, 2, 0, 1], ub=-1)}
    guard = LinearConstraint([1, 2, 0, 1], ub=-1, keep_feasible=True)
    yield "guard", _rugged, {"constraints": guard}
    circle = NonlinearConstraint(lambda x: x[0] * x[0] + x[1] * x[1], 4, 4)
    yield "circle", _rugged, {"constraints": circle, "maxiter": 50}


def _digest_minimize() -> Digests:
    digests = {}
    for name, function, settings in _calls_of_minimize():
        seen: list[object] = []
        for method, budget in product(("ipog-mvmo", "nbipop-acma", "l-shade"), (70, 900, 5000)):

            def recorded(x: Array, function: Any = function, seen: Any = seen) -> float:
                seen.append(x.tolist())
                return function(x)

            result = minimize(recorded, [(-4, 6)] * 4, method, max_evals=budget, rng=1, **settings)
            seen += [result.x.tolist(), result.fun, result.nfev, result.status]
        digests[name] = digest(repr(seen))
    for name in _THRESHOLDS:
        nodes = ast.walk(ast.parse((VERSIONS.parents[1] / name).read_bytes()))
        constants = [node.value for node in nodes if isinstance(node, ast.Constant)]
        digests[f"numbers in {name}"] = digest(
            *(repr(c) for c in constants if type(c) in (int, float))
        )
    return digests


def long_runs() -> dict[str, Callable[[], Digests]]:
    """Return, for each algorithm's module, a function that digests its runs at the stored sizes."""
    algorithms = map(load_algorithm, BUILT_IN)
    return {each.solve.__module__: partial(_digest_sizes, each) for each in algorithms}


def short_runs() -> dict[str, Callable[[], Digests]]:
    """Return, for each module that has a version, a function that digests its short runs."""
    runs = {trial.__name__: partial(_digest_algorithm, _SAMPLER)}
    runs[minimize.__module__] = _digest_minimize
    runs[phases.__name__] = _digest_phases
    for algorithm in map(load_algorithm, BUILT_IN):
        runs[algorithm.solve.__module__] = partial(_digest_algorithm, algorithm)
    suites = [*built_in_suites().values()]
    suites.append(user_problems.load_user_suite(package_path("plugins/curve_fits.py")))
    for module in dict.fromkeys(suite.build.__module__ for suite in suites):
        members = [suite for suite in suites if suite.build.__module__ == module]
        runs[module] = partial(_digest_suites, members)
    return runs


def _digests_of(module: str) -> dict[str, Digests]:
    return {"results": short_runs()[module](), "sizes": long_runs().get(module, dict)()}


def main() -> None:
    """Update versions.json, or exit with the configurations whose results have changed."""
    versions, changed, modules = {}, [], list(short_runs())
    with ProcessPoolExecutor(available_cores()) as pool:
        for module, groups in zip(modules, pool.map(_digests_of, modules), strict=True):
            source = fingerprint(module)
            known = pinned().get(module, {"version": source})
            versions[module] = {"version": known["version"], "source": source, **groups}
            changed += [
                f"  {module}: {name}"
                for group, digests in groups.items()
                for name, value in digests.items()
                if known.get(group, {}).get(name, value) != value
            ]
    if changed:
        sys.exit("\n".join(["These results have changed, so nothing was pinned:", *changed]))
    VERSIONS.write_text(json.dumps(versions, indent=1) + "\n", "utf-8")


if __name__ == "__main__":
    main()
