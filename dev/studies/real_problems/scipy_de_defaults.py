"""SciPy's differential evolution with its defaults, polish included, restarted until the budget."""

import numpy as np
from scipy.optimize import differential_evolution

from ipog_mvmo import Problem

LABEL = "SciPy DE"


def solve(problem: Problem, rng: np.random.Generator) -> None:
    """Minimise the problem."""

    def value(x: np.ndarray) -> float:
        return min(problem(np.clip(np.nan_to_num(x), *problem.bounds.T)), 1e150)

    while True:
        differential_evolution(value, problem.bounds, rng=rng)
