"""Mealpy, in its mode with threads."""

from mealpy import DE, FloatVar


def solve(problem, rng):
    lower, upper = problem.bounds.T
    task = {"obj_func": problem, "bounds": FloatVar(lower, upper), "minmax": "min", "log_to": None}
    DE.OriginalDE(epoch=10_000, pop_size=20, wf=0.6).solve(task, mode="thread", n_workers=4, seed=1)
