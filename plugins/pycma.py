"""CMA-ES from pycma, restarted with twice the population. It needs `pip install cma`."""

import itertools

import numpy as np

from ipog_mvmo import Problem

LABEL = "pycma IPOP"
OPTIONS = {"sigma0": 0.3}  # as a share of the bounds' width


def solve(problem: Problem, rng: np.random.Generator, sigma0: float) -> None:
    import cma

    lower, upper = problem.bounds.T
    size = max(problem.dim, 2)  # pycma needs two variables, so a single one gets an idle twin
    settings = {"bounds": [0, 1], "verbose": -9, "seed": np.nan}  # NaN leaves the seeding to us
    settings["randn"] = lambda *shape: rng.standard_normal(shape)
    for restart in itertools.count():  # `problem` ends the run at the budget
        start = np.resize((problem.initial_points(1)[0] - lower) / (upper - lower), size)
        population = int(4 + 3 * np.log(size)) << restart
        strategy = cma.CMAEvolutionStrategy(start, sigma0, settings | {"popsize": population})
        while not strategy.stop():
            unit = strategy.ask()
            points = lower + np.array(unit)[:, : problem.dim] * (upper - lower)
            values = problem(np.minimum(points, upper))
            strategy.tell(unit, np.minimum(values, 1e300).tolist())
            problem.end_iteration()
