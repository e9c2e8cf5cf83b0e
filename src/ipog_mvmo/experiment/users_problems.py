"""Run an algorithm on a user's problem, and refuse results that its units or an outage spoil."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any
from weakref import WeakSet

import numpy as np

from ipog_mvmo.algorithms import Algorithm
from ipog_mvmo.benchmarks.suite import Function
from ipog_mvmo.evaluation.checkpoints import ZERO_BELOW
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.outcome import Outcome
from ipog_mvmo.evaluation.user_function import UserFunction
from ipog_mvmo.optimize.calibrate import run_calibrated

_SURVEYED = 32  # Random points.
_TINY, _TINY_QUARTILE = 1e-2, 1e-4  # Errors there, beside which the default tolerance is too wide.
_have_ordinary_units: WeakSet[Any] = WeakSet()


def refuse_an_outage(function: UserFunction, objective: Objective) -> None:
    """Raise RuntimeError if the function now fails where it had a value."""
    if function.evaluate_aside(objective.best_x).has_failed:
        raise RuntimeError("The function has stopped giving finite values, even at its best point.")


def run_on_users_problem(
    algorithm: Algorithm,
    objective: Objective,
    options: Mapping[str, Any],
    rng: np.random.Generator,
    f: Function,
) -> Outcome:
    """Return the outcome, or raise ValueError if the problem's units make it meaningless."""
    assert f.users
    run_calibrated(algorithm, objective, options, rng, f.users, adapts_algorithm=False)
    outcome, inequalities = objective.outcome(), f.users.inequalities
    if f.has_default_tolerance and outcome.value - (f.f_opt or 0.0) < _TINY:
        _check_tolerance(f)
    if (design := outcome.design) is None:
        return outcome
    if not design.violation and design.cost >= objective.calibration.infeasible:
        raise ValueError("Its feasible values are too large to rank first. Divide them by a unit.")
    if not design.violation and np.concatenate(inequalities.violations(design.constraints)).any():
        raise ValueError("An equality is too small for its tolerance. Divide it by its unit.")
    g = tuple((inequalities.units * design.constraints).tolist())
    return replace(outcome, design=design._replace(constraints=g))


def _check_tolerance(f: Function) -> None:
    """Survey random points, once for each problem, since all its runs share the finding."""
    if f.users in _have_ordinary_units:
        return
    rng = np.random.default_rng(0)
    survey = Objective(f.evaluator, f.bounds, budget=None, starts=rng, steps=f.steps)
    points = survey.with_fixed_variables(survey.draw_starts(_SURVEYED))
    errors = survey.evaluate_with_constraints(points)[:, 0] - (f.f_opt or 0.0)
    errors = errors[(errors > 0) & (errors < 1e300)]
    if len(errors) and (errors.max() < _TINY or np.quantile(errors, 0.25) < _TINY_QUARTILE):
        raise ValueError(
            f"Its units are tiny: even random points have errors of {np.quantile(errors, 0.25):.1e}"
            f", so the default of {ZERO_BELOW:g} would call it solved too soon. Give it a "
            "`tolerance`, the error that counts as solved."
        )
    _have_ordinary_units.add(f.users)
