"""Local solves of a constrained or discrete problem, from random points or from the best."""

import math

from ipog_mvmo.algorithms.local.primal_dual import Schedule, descend
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.numerics.memory import Array

_FROM_AFAR = Schedule(
    mu=0.1, final_mu=1e-6, margin=1e-3, max_iterations=15, attempts=4, equality_width=1e-3
)
_FROM_NEARBY = Schedule(
    mu=1e-5, final_mu=1e-13, margin=1e-4, max_iterations=30, attempts=2, equality_width=1e-7
)
_PROMISING = 1e-2  # A rough solution this near to the best cost, relatively, is refined.


def solve_from_random_points(objective: Objective) -> None:
    """Solve from the next starting points until the run or its phase ends."""
    while objective.running:
        point, cost = descend(objective, objective.next_start(), _FROM_AFAR)
        violation, best = _standing(objective)
        if cost < math.inf and (violation or cost < best + _PROMISING * abs(best)):
            descend(objective, point, _FROM_NEARBY)
        objective.report_progress()


def solve_from_the_best(objective: Objective) -> None:
    """Solve from the best point. Then move each discrete variable by a step, while that helps."""
    if len(objective.real):
        _solve(objective, objective.best_x)
    moves = [(j, sign) for j in objective.free if objective.steps[j] for sign in (-1, 1)]
    failures = turn = 0
    while objective.running and failures < len(moves):
        j, sign = moves[turn % len(moves)]
        before, start = _standing(objective), objective.best_x
        start[j] += sign * objective.steps[j]
        if objective.bounds[j, 0] < start[j] < objective.bounds[j, 1]:
            _solve(objective, start)
        if _standing(objective) < before:
            failures = 0  # The same move is tried again.
        else:
            failures, turn = failures + 1, turn + 1


def _solve(objective: Objective, start: Array) -> None:
    if len(objective.real):
        descend(objective, start, _FROM_NEARBY)
    else:
        objective.evaluate(start[None])
    objective.report_progress()


def _standing(objective: Objective) -> tuple[float, float]:
    """Return the violation and the cost of the best point."""
    return objective.best_violation, objective.best_value
