"""The `OptimizeResult` of a finished, running or interrupted call of `minimize`."""

import math

import numpy as np
from scipy.optimize import OptimizeResult

from ipog_mvmo.evaluation.calibration import NOT_CALLED
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.user_function import UserFunction
from ipog_mvmo.optimize.space import Space

_ENDINGS = {
    "budget": (0, "The budget of evaluations was used up."),
    "finished": (0, "The algorithm finished within its budget."),
    "target": (0, "The target was reached."),
    "patience": (0, "So many evaluations in a row brought no gain."),
    "exhausted": (0, "Every point of the space was evaluated."),
    "never finite": (1, "The function was not finite at any point that was tried."),
    "not finite if feasible": (1, "The function was not finite at any feasible point."),
    "maxiter": (2, "The maximum number of iterations was reached."),
    "max_time": (3, "The time limit was reached."),
    "infeasible": (4, "No feasible point was found. This one violates the constraints least."),
    "outage": (5, "The function has stopped giving finite values, even at this best point."),
    "too large": (6, "The feasible values are too large to rank first. Divide them by their unit."),
    "callback": (99, "The callback stopped the run."),  # SciPy's status for this
}


def best_so_far(objective: Objective, function: UserFunction, space: Space) -> OptimizeResult:
    """Return the best point, with the counts and its violations."""
    result = OptimizeResult(
        x=objective.best_x,
        fun=objective.best_value,
        nfev=objective.evaluations,
        nit=objective.iterations,
        maxcv=0.0,
    )
    if objective.feasibility and objective.has_constraints:
        g = np.array(objective.feasibility.best.constraints)
        rounding = 0.0 if objective.best_violation else function.rounding_violation(result.x)
        if rounding and function.best_despite_rounding:
            (result.x, result.fun, g), rounding = function.best_despite_rounding, 0.0
        result.constr = function.inequalities.violations(g)
        result.maxcv = float(np.concatenate(result.constr).max(initial=rounding))
        result.constr_violation = result.maxcv
        result.fun = math.inf if result.fun == NOT_CALLED else result.fun
    result.x = space.natural(result.x)
    return result


def final_result(
    objective: Objective, function: UserFunction, space: Space, other_calls: int = 0
) -> OptimizeResult:
    """Return the result. The algorithm has not seen the `other_calls` of the function."""
    result = best_so_far(objective, function, space)
    status, message = _ENDINGS[objective.stop]
    if fault := _fault_of(result, objective):
        early = f" {message}" if status else ""
        status, message = _ENDINGS[fault]
        message += early
    return OptimizeResult(
        result,
        nfev=result.nfev + other_calls,
        njev=function.gradient_calls,
        nonfinite=objective.not_finite,
        success=status == 0,
        status=status,
        message=message,
        phases=objective.outcome().phases,
    )


def _fault_of(result: OptimizeResult, objective: Objective) -> str:
    if result.maxcv:
        has_met = objective.feasibility and objective.feasibility.has_met_constraints
        return "not finite if feasible" if has_met and objective.best_violation else "infeasible"
    if not math.isfinite(result.fun):
        return "never finite"
    is_too_large = objective.has_constraints and result.fun >= objective.calibration.infeasible
    return "too large" if is_too_large else ""


def attach_best(
    error: BaseException, objective: Objective, function: UserFunction, space: Space
) -> None:
    """Give an exception the best point so far, including the batch that it interrupted."""
    objective.count_interrupted_batch()
    if objective.evaluations:
        best = best_so_far(objective, function, space)
        if isinstance(getattr(error, "result", best), OptimizeResult):  # Not if it has its own.
            vars(error)["result"] = best
        x = best.x if isinstance(best.x, dict) else best.x.tolist()
        error.add_note(f"The best so far, kept as `result`: {best.fun} at {x}")
