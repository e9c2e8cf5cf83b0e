"""The design that `auto` had in version 0.3.0."""

import numpy as np

from ipog_mvmo.algorithms.cma.runner import Runner
from ipog_mvmo.algorithms.local import coordinates
from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.algorithms.solvers._auto import searches
from ipog_mvmo.evaluation.objective import Objective

LABEL = "Auto v1"
SEEDED_AS = "auto"
HAS_TOLERANCES = TAKES_DIFFERENCES = True
OPTIONS: dict[str, Option] = {}

_ENOUGH_FOR_DE = 5000  # Evaluations for each variable.
_FINISH = 15  # Evaluations for each variable that are kept for refining the best point.
_MIN_FINISH_SHARE, _MAX_FINISH_SHARE = 0.01, 0.15
_CMA_SHARE = 0.15  # If differential evolution follows.


def solve(objective: Objective, rng: np.random.Generator) -> None:
    """Minimise the objective."""
    dim, budget = objective.dim, objective.remaining
    finish = int(min(max(_FINISH * dim, _MIN_FINISH_SHARE * budget), _MAX_FINISH_SHARE * budget))
    runner = Runner(objective, rng, stops_early=True)

    searches.descend(objective, searches.MAX_DESCENT * dim)
    if coordinates.is_separable(objective, rng, limits_tolerance=False):
        searches.sweep_and_descend(objective, rng)
    if budget >= _ENOUGH_FOR_DE * dim:
        searches.restart_cma(runner, int(_CMA_SHARE * objective.remaining))
        searches.run_l_srtde(objective, rng, objective.remaining - finish)
    searches.restart_cma(runner, objective.remaining - finish)

    objective.start_next_at(objective.best_in_unit_cube)
    searches.descend(objective, objective.remaining)
    searches.run_local_cma(runner, objective.remaining)
