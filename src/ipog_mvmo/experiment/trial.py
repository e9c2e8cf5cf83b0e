"""One run on a suite, as a pure function of its identity."""

import zlib
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from ipog_mvmo.algorithms import Algorithm
from ipog_mvmo.benchmarks.suite import Function, Suite
from ipog_mvmo.evaluation.objective import Objective, Outcome
from ipog_mvmo.numerics.fingerprint import digest, fingerprint
from ipog_mvmo.results.threshold import ZERO_BELOW


@lru_cache(maxsize=256)
def _function(suite: Suite, function: int, dim: int) -> Function:
    return suite.build(function, dim, suite.name)


def run_trial(
    algorithm: Algorithm,
    options: Mapping[str, Any],
    *,
    suite: Suite,
    function: int,
    dim: int,
    seed: int,
    budget: int | None,
) -> Outcome:
    """Run the algorithm once. Every value in the outcome is an error f - f_opt, unrounded."""
    f = _function(suite, function, dim)
    # The starting points depend on the case and the seed alone, so all algorithms share them.
    case = [function, dim, seed]
    objective = Objective(
        f.evaluator,
        f.bounds,
        budget=budget,
        starts=_generator(case, "starts"),
        target=(f.f_opt, ZERO_BELOW),
    )
    outcome = algorithm.run(objective, options, _generator(case, f"search {algorithm.name}"))
    if outcome.value - f.f_opt < -ZERO_BELOW:
        raise ArithmeticError(f"{f!r} gave {outcome.value}, below its minimum {f.f_opt}.")
    return outcome.relative_to(f.f_opt)


def trial_fingerprint(algorithm: Algorithm) -> str:
    """Digest all the code that can change this algorithm's results, but for the suite's own."""
    return digest(algorithm.fingerprint, fingerprint(__name__))


def _generator(case: list[int], purpose: str) -> np.random.Generator:
    sequence = np.random.SeedSequence(case, spawn_key=[zlib.crc32(purpose.encode())])
    return np.random.Generator(np.random.PCG64(sequence))
