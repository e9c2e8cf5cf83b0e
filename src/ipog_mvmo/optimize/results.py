"""The `OptimizeResult` of a finished, running or interrupted call of `minimize`."""

import math

import numpy as np
from scipy.optimize import OptimizeResult

from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.user_function import NOT_CALLED, UserFunction

_ENDINGS = {
    "budget": (0, "The budget of evaluations was used up."),
    "finished": (0, "The algorithm finished within its budget."),
    "target": (0, "The target was reached."),
    "never finite": (1, "The function was not finite at any point that was tried."),
    "maxiter": (2, "The maximum number of iterations was reached."),
    "max_time": (3, "The time limit was reached."),
    "infeasible": (4, "No feasible point was found. This one violates the constraints least."),
    "callback": (99, "The callback stopped the run."),  # SciPy's status for this
}


def best_so_far(objective: Objective, function: UserFunction) -> OptimizeResult:
    """Return the best point, with the counts and its violations."""
    result = OptimizeResult(
        x=objective.best_x,
        fun=objective.best_value,
        nfev=objective.evaluations,
        nit=objective.iterations,
        maxcv=0.0,
    )
    if objective.feasibility and function.inequalities:
        result.constr = function.inequalities.violations(objective.feasibility.best.constraints)
        result.maxcv = result.constr_violation = float(np.concatenate(result.constr).max(initial=0))
        result.fun = math.inf if result.fun == NOT_CALLED else result.fun
    return result


def final_result(objective: Objective, function: UserFunction, stop: str) -> OptimizeResult:
    """Return the result. `stop` is the reason for a stop that the objective does not know."""
    result, outcome = best_so_far(objective, function), objective.outcome()
    stop = stop or outcome.stop
    status, message = _ENDINGS[stop]
    if result.maxcv or not math.isfinite(result.fun):
        early = f" {message}" if status else ""
        status, message = _ENDINGS["infeasible" if result.maxcv else "never finite"]
        message += early
    return OptimizeResult(
        result,
        njev=function.gradient_calls,
        nonfinite=int(objective.tally["not_finite"]),
        success=status == 0,
        status=status,
        message=message,
        phases=outcome.phases,
    )


def attach_best(error: BaseException, objective: Objective, function: UserFunction) -> None:
    """Give an exception the best point so far, including the batch that it interrupted."""
    objective.count_interrupted_batch()
    if objective.evaluations:
        best = best_so_far(objective, function)
        if isinstance(getattr(error, "result", best), OptimizeResult):  # Not if it has its own.
            vars(error)["result"] = best
        error.add_note(f"The best so far, kept as `result`: {best.fun} at {best.x.tolist()}")
