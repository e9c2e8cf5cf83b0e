"""The default reading, with SciPy's interior point solver as phase 1, and no polishing."""

import warnings

import numpy as np
from scipy.optimize import Bounds, minimize

from ipog_mvmo import Problem, phases

NEEDS_BUDGET = False
SEEDED_AS = "ipog-mvmo"
OUT_OF_BOUNDS = "clip"  # Despite keep_feasible, the solver may step just outside.


def solve(problem: Problem, rng: np.random.Generator) -> None:
    lower, upper = problem.bounds.T
    settings = {"bounds": Bounds(lower, upper, keep_feasible=True), "options": {"maxiter": 100}}
    with warnings.catch_warnings(action="ignore"):  # Of steps that leave the gradient as it was.
        starts = problem.initial_points(15 * problem.dim)
        ends = [minimize(problem, x, method="trust-constr", **settings).x for x in starts]
    q = phases.evaluate(problem, np.clip((ends - lower) / (upper - lower), 0, 1))
    phases.mean_variance_mapping(problem, phases.opposite_gradient(problem, q), rng)
