"""SciPy's COBYQA, a model-based method, restarted from random points until the budget."""

import numpy as np
from scipy.optimize import minimize

from ipog_mvmo import Problem

LABEL = "COBYQA"


def solve(problem: Problem, rng: np.random.Generator) -> None:
    """Minimise the problem."""

    def value(x: np.ndarray) -> float:
        return problem(np.clip(np.nan_to_num(x), *problem.bounds.T))

    # With a radius of 1 in the scaled bounds, every start would move to the centre.
    options = {"scale": True, "initial_tr_radius": 0.4, "maxfev": problem.budget}
    while True:
        start = problem.initial_points(1)[0]
        minimize(value, start, method="COBYQA", bounds=problem.bounds, options=options)
