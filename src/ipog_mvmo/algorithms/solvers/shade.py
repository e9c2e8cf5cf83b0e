"""Success-history based adaptive differential evolution (Tanabe and Fukunaga, 2013)."""

import numpy as np

from ipog_mvmo.algorithms import differential as de
from ipog_mvmo.algorithms.differential import State
from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.tally import Tally, end_iteration, evaluate, running
from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.random import Random, below, new_random, uniform
from ipog_mvmo.numerics.sorting import argsort

LABEL = "SHADE"
OPTIONS = {
    "population": Option(
        100, "Size of the population, and of the archive.", at_least=10, at_most=100_000
    ),
    "memory": Option(100, "Entries in the history of CR and F.", at_least=1, at_most=100_000),
}


def solve(objective: Objective, rng: np.random.Generator, population: int, memory: int) -> None:
    """Minimise the objective."""
    _evolve(objective.tally, de.allocate_state(population, memory, objective.dim), new_random(rng))


@entry
def _evolve(tally: Tally, state: State, random: Random) -> None:
    de.start(tally, state.pool, state.values)
    size, archived, slot = len(state.values), 0, 0
    while running(tally):
        argsort(state.order, state.values, size)
        de.draw_parameters(state, size, random)
        make_trials(state, archived, tally.dim, random)
        evaluate(tally, state.trials, state.trial_values)
        if remember_successes(state, slot):
            slot = (slot + 1) % len(state.rate_memory)
        archived = de.select(state, size, archived, size, random)
        end_iteration(tally)


@inline
def make_trials(state: State, archived: int, dim: int, random: Random) -> None:
    """Build all trials.

    Each trial draws its own number of leaders, from 2 to a fifth of the population.
    """
    size = len(state.values)
    de.draw_crossover(state.draws, dim, random)
    for i in range(size):
        elite = int(2.0 + uniform(random) * (0.2 * size - 2.0) + 0.5)
        de.make_trial(state, i, state.order[below(random, elite)], 1.0, size, archived, dim, random)


@inline
def remember_successes(state: State, slot: int) -> bool:
    """Store the weighted mean of the successful CR, and F's Lehmer mean. False if none was."""
    sums = de.sum_successes(state, len(state.values))
    if de.has_successes(sums):
        state.rate_memory[slot] = sums.rates / sums.gains
        state.factor_memory[slot] = sums.squared_factors / sums.factors
    return de.has_successes(sums)
