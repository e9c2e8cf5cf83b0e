"""Local descents and population searches, chosen to suit the function and the budget.

docs/minimize.md has the phases, and the problems on which every number here was chosen.
"""

import numpy as np

from ipog_mvmo.algorithms.cma.runner import Runner
from ipog_mvmo.algorithms.local import coordinates, local_solves
from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.algorithms.solvers._auto import searches
from ipog_mvmo.evaluation.objective import Objective

LABEL = "Auto"
HAS_TOLERANCES = TAKES_DIFFERENCES = HANDLES_CONSTRAINTS = True
OPTIONS: dict[str, Option] = {}

# Budgets, in evaluations for each variable:
_ENOUGH_TO_DESCEND = 40
DESCENDS_FIRST = 120
_ENOUGH_TO_BE_PATIENT = 1000  # Below this, a first descent that gains little is stopped.
ENOUGH_FOR_RESTARTS = 5000
_MAX_FINISH, _MAX_MODEL_STEPS = 140, 40
_MIN_LOCAL_SOLVES, _MIN_LAST_SOLVE = 200, 50


def solve(objective: Objective, rng: np.random.Generator) -> None:
    """Minimise the objective."""
    runner = Runner(objective, rng, stops_early=True)
    if objective.feasibility:
        _with_constraints(objective, rng)
    elif objective.remaining < DESCENDS_FIRST * objective.dim and not objective.has_gradient:
        _with_a_small_budget(objective, rng)
    else:
        _descend_first(objective, rng)
        _search_globally(runner, rng)
        evaluations = min(int(0.6 * objective.remaining), _MAX_MODEL_STEPS * objective.dim)
        searches.search_near_the_best(objective, rng, evaluations)
        _descend_if_smooth(objective, rng, objective.remaining)
    searches.run_local_cma(runner, objective.remaining)


def _with_a_small_budget(objective: Objective, rng: np.random.Generator) -> None:
    budget, dim = objective.remaining, objective.dim
    can_descend = budget > _ENOUGH_TO_DESCEND * dim
    if can_descend or dim <= searches.MAX_MODEL_DIM:
        searches.run_l_shade(objective, rng, max(int(0.4 * budget), 1))
    else:
        _start(objective)
    if can_descend:
        _descend_if_smooth(objective, rng, objective.remaining)
    searches.search_near_the_best(objective, rng, objective.remaining)


def _descend_first(objective: Objective, rng: np.random.Generator) -> None:
    """Solve the problem at once if it has a single valley, or is a sum over the variables."""
    is_patient = objective.remaining >= _ENOUGH_TO_BE_PATIENT * objective.dim
    _start(objective)
    limit = searches.MAX_DESCENT * objective.dim
    _descend_if_smooth(objective, rng, limit, min_gain=0.0 if is_patient else 0.01)
    if coordinates.is_separable(objective, rng):
        searches.sweep_and_descend(objective, rng)


def _search_globally(runner: Runner, rng: np.random.Generator) -> None:
    objective = runner.objective
    finish = min(int(0.3 * objective.remaining), _MAX_FINISH * objective.dim)
    if objective.evaluations + objective.remaining < ENOUGH_FOR_RESTARTS * objective.dim:
        searches.run_l_shade(objective, rng, objective.remaining - finish)
    else:
        searches.restart_cma(runner, int(0.15 * objective.remaining))
        searches.run_l_srtde(objective, rng, objective.remaining - finish)
        searches.restart_cma(runner, objective.remaining - finish)


def _with_constraints(objective: Objective, rng: np.random.Generator) -> None:
    """Solve locally from random points, search on the feasibility-first value, and solve again."""
    budget, dim = objective.remaining, objective.dim
    _start(objective)
    is_smooth = len(objective.real) > 0 and searches.is_smooth(objective, rng)
    if is_smooth:
        evaluations = min(max(budget // 3, _MIN_LOCAL_SOLVES * dim), budget // 2)
        if len(objective.real) == dim:  # No discrete variable is left for the search to settle.
            evaluations = max(evaluations, min(_MIN_LOCAL_SOLVES * dim, 3 * budget // 4))
        with objective.share(evaluations, phase="ipm"):
            local_solves.solve_from_random_points(objective)
    finish = min(max(budget // 10, _MIN_LAST_SOLVE * dim), budget // 4)
    searches.run_l_shade(objective, rng, objective.remaining - finish)
    if is_smooth or not len(objective.real):
        with objective.share(objective.remaining, phase="ipm"):
            local_solves.solve_from_the_best(objective)
    searches.search_near_the_best(objective, rng, objective.remaining)


def _start(objective: Objective) -> None:
    """Evaluate the first starting point, unless that is x0 and has been."""
    if not objective.evaluations:
        objective.evaluate(objective.next_start()[None])


def _descend_if_smooth(
    objective: Objective, rng: np.random.Generator, evaluations: int, min_gain: float = 0.0
) -> None:
    if objective.has_gradient or searches.is_smooth(objective, rng):
        objective.start_next_at(objective.best_in_unit_cube)
        searches.descend(objective, evaluations, min_gain)
