"""Note in versions.json that today's source gives the bits of each version: `make pin`.

It makes a few short runs of each built-in algorithm and suite, and refuses if their bits changed.
To start a new version on purpose, delete that module's entry first.
"""

import json
import sys
from collections.abc import Callable
from functools import partial

import numpy as np

from ipog_mvmo.algorithms import BUILT_IN, Algorithm, Problem, load_algorithm
from ipog_mvmo.benchmarks import own_problems
from ipog_mvmo.benchmarks.registry import built_in_suites, load_suite
from ipog_mvmo.benchmarks.suite import Suite
from ipog_mvmo.evaluation.problem import adapt
from ipog_mvmo.experiment import trial
from ipog_mvmo.numerics.fingerprint import digest, fingerprint
from ipog_mvmo.numerics.versions import VERSIONS, pinned
from ipog_mvmo.results.files import shipped

# (function, dimension, budget): long enough for restarts and for populations to shrink.
_CASES = ((2, 10, 20_000), (11, 2, 20_000), (15, 5, 30_000), (24, 10, 8_000), (18, 50, 4_000))
_LIBRARY_DIGITS = 6  # A library's last bits depend on the machine.


def _sample(problem: Problem, rng: np.random.Generator) -> None:
    problem(problem.initial_points(8))
    problem(rng.uniform(*problem.bounds.T))
    problem(np.random.uniform(*problem.bounds.T))  # noqa: NPY002


_SAMPLER = Algorithm("sampler", "", "", {}, True, "", adapt(_sample))


def _bits_of_algorithm(algorithm: Algorithm) -> str:
    run = partial(trial.run_trial, algorithm, {}, suite=load_suite("cec2013"), seed=1)
    outcomes = [run(function=f, dim=dim, budget=budget) for f, dim, budget in _CASES]
    traces = [(o.x.tolist(), o.value, o.by_evaluation, o.by_iteration, o.stop) for o in outcomes]
    return digest(repr(traces))


def _bits_of_suites(suites: list[Suite]) -> str:
    traces = []
    for suite in suites:
        digits = _LIBRARY_DIGITS if suite.library or suite.problems else 17
        for function in suite.functions:
            for dim in [suite.problems[function].dim] if suite.problems else suite.protocol.dims:
                case = {"function": function, "dim": dim, "seed": 1, "budget": 10}
                outcome = trial.run_trial(_SAMPLER, {}, suite=suite, **case)
                traces += [f"{error:.{digits}g}" for _, error in outcome.by_evaluation]
    return digest(*traces)


def short_runs() -> dict[str, Callable[[], str]]:
    """For each module that has a version, a function that digests its short runs."""
    runs = {trial.__name__: partial(_bits_of_algorithm, _SAMPLER)}
    for algorithm in map(load_algorithm, BUILT_IN):
        runs[algorithm.solve.__module__] = partial(_bits_of_algorithm, algorithm)
    suites = [*built_in_suites().values()]
    suites.append(own_problems.load_own_suite(shipped("plugins/curve_fits.py")))
    for module in dict.fromkeys(suite.build.__module__ for suite in suites):
        own = [suite for suite in suites if suite.build.__module__ == module]
        runs[module] = partial(_bits_of_suites, own)
    return runs


def main() -> None:
    versions, changed = {}, []
    for module, run in short_runs().items():
        today = {"source": fingerprint(module), "bits": run()}
        known = pinned().get(module, {"version": today["source"], **today})
        versions[module] = {"version": known["version"], **today}
        if known["bits"] != today["bits"]:
            changed.append(module)
    if changed:
        sys.exit(f"The bits of these have changed, so nothing was pinned: {', '.join(changed)}")
    VERSIONS.write_text(json.dumps(versions, indent=1) + "\n", "utf-8")


if __name__ == "__main__":
    main()
