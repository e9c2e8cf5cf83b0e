"""SciPy's dual annealing with its defaults, started again whenever it ends."""

import numpy as np
from scipy.optimize import dual_annealing

from ipog_mvmo import Problem

LABEL = "SciPy dual annealing"


def solve(problem: Problem, rng: np.random.Generator) -> None:
    lower, upper = problem.bounds.T

    def inside(x: np.ndarray) -> float:  # its rounding may step just over a bound
        return problem(np.minimum(np.maximum(x, lower), upper))

    while True:  # `problem` ends the run at the budget
        dual_annealing(inside, problem.bounds, x0=problem.initial_points(1)[0], rng=rng)
