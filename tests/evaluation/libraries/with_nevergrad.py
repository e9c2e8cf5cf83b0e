"""Nevergrad, evaluating from four threads."""

from concurrent.futures import ThreadPoolExecutor

import nevergrad


def solve(problem, rng):
    lower, upper = problem.bounds.T
    box = nevergrad.p.Array(init=problem.initial_points(1)[0], lower=lower, upper=upper)
    optimiser = nevergrad.optimizers.TwoPointsDE(box, budget=2 * problem.budget, num_workers=4)
    with ThreadPoolExecutor(4) as pool:
        optimiser.minimize(problem, executor=pool, batch_mode=True)
