"""SciPy's differential evolution, as an example of a plug-in."""

import numpy as np
from scipy.optimize import differential_evolution

from ipog_mvmo import Problem

LABEL = "SciPy DE"
OPTIONS = {"strategy": "best1bin", "recombination": 0.7}


def solve(problem: Problem, rng: np.random.Generator, strategy: str, recombination: float) -> None:
    differential_evolution(
        lambda columns: problem(columns.T),  # SciPy's points are columns, ours are rows
        problem.bounds,
        init=problem.initial_points(15 * problem.dim),
        strategy=strategy,
        recombination=recombination,
        rng=rng,
        vectorized=True,
        updating="deferred",
        callback=lambda intermediate_result: problem.end_iteration(),
        maxiter=problem.budget,  # never reached: `problem` ends the run at the budget
        tol=0,
        polish=False,
    )
