"""One run on a suite, as a pure function of its identity."""

import math
import random
import zlib
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from ipog_mvmo.algorithms import Algorithm
from ipog_mvmo.benchmarks.suite import Case, Function, Suite
from ipog_mvmo.evaluation.checkpoints import ZERO_BELOW
from ipog_mvmo.evaluation.objective import Objective, Outcome
from ipog_mvmo.numerics.fingerprint import digest
from ipog_mvmo.numerics.versions import version_of


@lru_cache(maxsize=256)
def _function(suite: Suite, case: Case) -> Function:
    return suite.build(case)


def run_trial(
    algorithm: Algorithm,
    options: Mapping[str, Any],
    *,
    suite: Suite,
    function: int,
    dim: int,
    seed: int,
    budget: int | None,
    on_start: Callable[[Objective], None] | None = None,
) -> Outcome:
    """Run the algorithm once. The outcome has errors f - f_opt, or f if there is no f_opt.

    A run that finds no finite value has infinity, the worst.
    """
    f = _function(suite, suite.case(function, dim, seed))
    # The starting points depend on the case and the seed alone, so all algorithms share them.
    case, solved_below = [function, dim, seed], suite.solved_below(function) or ZERO_BELOW
    objective = Objective(
        f.evaluator,
        f.bounds,
        budget=budget,
        starts=_generator(case, "starts"),
        target=(0.0, -math.inf) if f.f_opt is None else (f.f_opt, solved_below),
        marks=suite.protocol.competition_checkpoints(budget, dim),
    )
    if on_start:
        on_start(objective)
    # For algorithms, and libraries inside them, that draw from the global generators.
    global_seed = int(_generator(case, f"global {algorithm.name}").integers(2**32))
    random.seed(global_seed)
    np.random.seed(global_seed)  # noqa: NPY002
    outcome = algorithm.run(objective, options, _generator(case, f"search {algorithm.name}"))
    outcome = outcome.mapped(lambda value: value if math.isfinite(value) else math.inf)
    if (f_opt := f.f_opt) is None:
        return outcome
    if outcome.value - f_opt < -max(solved_below, ZERO_BELOW):
        raise ArithmeticError(
            f"{suite.label(function)} gave {outcome.value}, below its stated optimum {f_opt}."
        )
    return outcome.mapped(lambda value: value - f_opt)


def trial_fingerprint(algorithm: Algorithm) -> str:
    """Digest all the code that can change this algorithm's results, but for the suite's own."""
    return digest(algorithm.fingerprint, version_of(__name__))


def _generator(case: list[int], purpose: str) -> np.random.Generator:
    sequence = np.random.SeedSequence(case, spawn_key=[zlib.crc32(purpose.encode())])
    return np.random.Generator(np.random.PCG64(sequence))
