"""One run on a suite, as a pure function of its identity."""

import math
import random
import zlib
from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from typing import Any

import numpy as np

from ipog_mvmo.algorithms import Algorithm
from ipog_mvmo.benchmarks.suite import Case, Function, Suite
from ipog_mvmo.evaluation.checkpoints import ZERO_BELOW
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.outcome import Outcome
from ipog_mvmo.experiment.users_problems import refuse_an_outage, run_on_users_problem
from ipog_mvmo.numerics.fingerprint import digest
from ipog_mvmo.numerics.versions import version_of

_RELATIVE_ROUNDING = 1e-10  # A cost further below the best known one is a bug or a discovery.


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

    A run that finds no finite value, or no feasible point, has infinity, the worst.
    """
    f = _function(suite, suite.case(function, dim, seed))
    # The starting points depend on the case and the seed alone, so all algorithms share them.
    case, solved_below = [function, dim, seed], suite.solved_below(function) or ZERO_BELOW
    unit = abs(f.f_opt or 1.0) if suite.has_relative_errors else 1.0
    objective = Objective(
        f.evaluator,
        f.bounds,
        budget=budget,
        starts=_generator(case, "starts"),
        target=(0.0, -math.inf) if f.f_opt is None else (f.f_opt, solved_below * unit),
        steps=f.steps,
        on_failures=partial(refuse_an_outage, f.users) if f.users else None,
        marks=suite.protocol.competition_checkpoints(budget, dim),
    )
    if on_start:
        on_start(objective)
    name = algorithm.stream or algorithm.name
    # For algorithms, and libraries inside them, that draw from the global generators.
    global_seed = int(_generator(case, f"global {name}").integers(2**32))
    random.seed(global_seed)
    np.random.seed(global_seed)  # noqa: NPY002
    rng = _generator(case, f"search {name}")
    if f.users:
        outcome = run_on_users_problem(algorithm, objective, options, rng, f)
    else:
        outcome = algorithm.run(objective, options, rng)
    outcome = outcome.mapped(lambda value: value if math.isfinite(value) else math.inf)
    if (f_opt := f.f_opt) is None:
        return outcome
    allowed = max(solved_below, ZERO_BELOW * min(abs(f_opt), 1.0))
    allowed = _RELATIVE_ROUNDING * unit if suite.has_relative_errors else allowed
    if outcome.value - f_opt < -allowed:
        raise ArithmeticError(
            f"{suite.label(function)} gave {outcome.value}, below its stated optimum {f_opt}."
        )
    return outcome.mapped(lambda value: (value - f_opt) / unit)


def trial_fingerprint(algorithm: Algorithm) -> str:
    """Digest all the code that can change this algorithm's results, but for the suite's own."""
    return digest(algorithm.fingerprint, version_of(__name__))


def _generator(case: list[int], purpose: str) -> np.random.Generator:
    sequence = np.random.SeedSequence(case, spawn_key=[zlib.crc32(purpose.encode())])
    return np.random.Generator(np.random.PCG64(sequence))
