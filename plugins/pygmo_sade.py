"""Self-adaptive differential evolution from pygmo. It needs `pip install pygmo`."""

import numpy as np

from ipog_mvmo import Problem

LABEL = "pygmo jDE"
OPTIONS = {"population": 50}


class Wrapped:
    """pygmo copies this object, and every copy counts against the one budget."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def fitness(self, x: np.ndarray) -> list[float]:
        return [self.problem(x)]

    def get_bounds(self) -> tuple[np.ndarray, ...]:
        return tuple(self.problem.bounds.T)


def solve(problem: Problem, rng: np.random.Generator, population: int) -> None:
    import pygmo

    first_seed, second_seed = rng.integers(2**32, size=2).tolist()
    members = pygmo.population(Wrapped(problem), seed=first_seed)
    for x in problem.initial_points(population):
        members.push_back(x)
    algorithm = pygmo.algorithm(pygmo.sade(gen=1, ftol=0, xtol=0, memory=True, seed=second_seed))
    while True:  # `problem` ends the run at the budget
        members = algorithm.evolve(members)
        problem.end_iteration()
