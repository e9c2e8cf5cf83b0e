"""SHADE with a population that shrinks linearly (Tanabe and Fukunaga, 2014)."""

import numpy as np

from ipog_mvmo.algorithms import differential as de
from ipog_mvmo.algorithms.differential import State
from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.tally import Tally, end_iteration, evaluate, running
from ipog_mvmo.numerics.compiler import entry
from ipog_mvmo.numerics.random import Random, below, new_random
from ipog_mvmo.numerics.sorting import argsort

LABEL = "L-SHADE"
OPTIONS = {
    "population_per_dim": Option(
        18, "First population size, divided by D.", at_least=4, at_most=10_000
    ),
    "memory": Option(6, "Entries in the history of CR and F.", at_least=1, at_most=100_000),
    "archive_rate": Option(
        2.6, "Size of the archive, divided by that of the population.", at_least=0, at_most=100
    ),
    "p": Option(0.11, "Share of the population from which pbest is drawn.", above=0, at_most=1),
}


def solve(
    objective: Objective,
    rng: np.random.Generator,
    population_per_dim: int,
    memory: int,
    archive_rate: float,
    p: float,
) -> None:
    """Minimise the objective."""
    size = min(population_per_dim * objective.dim, max(objective.remaining, de.SMALLEST))
    run(objective, rng, size, memory, archive_rate, p)


def run(
    objective: Objective,
    rng: np.random.Generator,
    size: int,
    memory: int,
    archive_rate: float,
    p: float,
) -> None:
    """Run with a first population of this size."""
    state = de.allocate_state(size, memory, objective.dim, archive_rate)
    _evolve(objective.tally, state, archive_rate, p, new_random(rng))


@entry
def _evolve(tally: Tally, state: State, archive_rate: float, p: float, random: Random) -> None:
    de.start(tally, state.pool, state.values)
    size, archived, slot = len(state.values), 0, 0
    while running(tally):
        argsort(state.order, state.values, size)
        de.draw_parameters(state, size, random)
        de.draw_crossover(state.draws[:size], tally.dim, random)
        elite = max(2, int(p * size + 0.5))
        for i in range(size):
            leader = state.order[below(random, elite)]
            de.make_trial(state, i, leader, 1.0, size, archived, tally.dim, random)
        evaluate(tally, state.trials[:size], state.trial_values)

        sums = de.sum_successes(state, size)
        if de.has_successes(sums):
            state.rate_memory[slot], state.factor_memory[slot] = de.lehmer_means(sums)
            slot = (slot + 1) % len(state.rate_memory)
        archived = de.select(state, size, archived, int(archive_rate * size), random)
        size = de.shrink(state, size, tally)
        archived = min(archived, int(archive_rate * size))
        end_iteration(tally)
