"""Record in versions.json that the current source reproduces each version: `make pin`.

It makes short runs of every built-in suite, and of every algorithm in each configuration that a
stored experiment uses. It refuses if any objective value differs from the recorded digest. To start
a new version on purpose, delete that module's entry first.
"""

import json
import sys
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import chdir
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ipog_mvmo.algorithms import BUILT_IN, Algorithm, Problem, load_algorithm
from ipog_mvmo.benchmarks import user_problems
from ipog_mvmo.benchmarks.registry import built_in_suites, load_suite
from ipog_mvmo.benchmarks.suite import Suite
from ipog_mvmo.evaluation.problem import wrap_plugin
from ipog_mvmo.experiment import trial
from ipog_mvmo.experiment.config import load_experiment
from ipog_mvmo.numerics.fingerprint import digest, fingerprint
from ipog_mvmo.numerics.memory import Array
from ipog_mvmo.numerics.versions import VERSIONS, pinned
from ipog_mvmo.results.files import package_path

# (function, dimension, budget): long enough for restarts and for populations to shrink.
_CAPPED = ((2, 10, 20_000), (11, 2, 20_000), (15, 5, 30_000), (24, 10, 8_000), (18, 50, 4_000))
_UNCAPPED = ((3, 10, None), (16, 2, None), (18, 5, None))
_CONSTRAINED = ((1, 3, 3_000), (2, 4, 3_000), (8, 4, 1_000))  # Real, mixed and integer variables.
_LIBRARY_DIGITS = 6  # A library's last bits depend on the machine.

Digests = dict[str, str]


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


def _digest_runs(
    algorithm: Algorithm, configuration: Configuration, is_constrained: bool = False
) -> str:
    """Digest every objective value, since the best ones hide a phase that finds nothing better."""
    checksum, traces = 0, []

    def add_values(_points: Array, values: Array) -> None:
        nonlocal checksum
        checksum = zlib.crc32(values, checksum)

    cases = _CAPPED if configuration.is_capped else _UNCAPPED
    for function, dim, budget in _CONSTRAINED if is_constrained else cases:
        outcome = trial.run_trial(
            algorithm,
            dict(configuration.options),
            suite=load_suite("design" if is_constrained else "cec2013"),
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
    digests = {str(each): _digest_runs(algorithm, each) for each in chosen}
    if algorithm.handles_constraints:
        digests["constrained"] = _digest_runs(algorithm, Configuration(), is_constrained=True)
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


def short_runs() -> dict[str, Callable[[], Digests]]:
    """Return, for each module that has a version, a function that digests its short runs."""
    runs = {trial.__name__: partial(_digest_algorithm, _SAMPLER)}
    for algorithm in map(load_algorithm, BUILT_IN):
        runs[algorithm.solve.__module__] = partial(_digest_algorithm, algorithm)
    suites = [*built_in_suites().values()]
    suites.append(user_problems.load_user_suite(package_path("plugins/curve_fits.py")))
    for module in dict.fromkeys(suite.build.__module__ for suite in suites):
        members = [suite for suite in suites if suite.build.__module__ == module]
        runs[module] = partial(_digest_suites, members)
    return runs


def main() -> None:
    """Update versions.json, or exit with the configurations whose results have changed."""
    versions, changed = {}, []
    for module, run in short_runs().items():
        source, digests = fingerprint(module), run()
        known = pinned().get(module, {"version": source, "results": {}})
        versions[module] = {"version": known["version"], "source": source, "results": digests}
        changed += [
            f"  {module}: {name}"
            for name, value in digests.items()
            if known["results"].get(name, value) != value
        ]
    if changed:
        sys.exit("\n".join(["These results have changed, so nothing was pinned:", *changed]))
    VERSIONS.write_text(json.dumps(versions, indent=1) + "\n", "utf-8")


if __name__ == "__main__":
    main()
