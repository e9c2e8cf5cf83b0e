"""L-SHADE with limits on F and CR that change over the run (Brest, Maucec and Boskovic, 2017)."""

import math

import numpy as np

from ipog_mvmo.algorithms import differential as de
from ipog_mvmo.algorithms.differential import State
from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.tally import Tally, end_iteration, evaluate, running
from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.elementary import portable_log
from ipog_mvmo.numerics.random import Random, below, new_random
from ipog_mvmo.numerics.sorting import argsort

LABEL = "jSO"
OPTIONS = {
    "population_factor": Option(
        25.0, "First population size, divided by sqrt(D) ln D.", at_least=4, at_most=10_000
    ),
    "memory": Option(5, "Entries in the history of CR and F.", at_least=2, at_most=100_000),
}

_LAST_SLOT = 0.9  # The memory's last slot always gives this, for CR and for F.


def solve(
    objective: Objective, rng: np.random.Generator, population_factor: float, memory: int
) -> None:
    """Minimise the objective."""
    dim = float(max(objective.dim, 2))  # ln 1 would give an empty population.
    size = int(population_factor * math.sqrt(dim) * portable_log(dim) + 0.5)
    state = de.allocate_state(
        max(min(size, objective.remaining), de.SMALLEST), memory, objective.dim
    )
    state.rate_memory[:], state.factor_memory[:] = 0.8, 0.3
    _evolve(objective.tally, state, new_random(rng))


@entry
def _evolve(tally: Tally, state: State, random: Random) -> None:
    de.start(tally, state.pool, state.values)
    size, archived, slot, p = len(state.values), 0, 0, 0.25
    while running(tally):
        t = de.progress(tally)
        argsort(state.order, state.values, size)
        state.rate_memory[-1] = state.factor_memory[-1] = _LAST_SLOT
        de.draw_parameters(state, size, random)
        de.draw_crossover(state.draws[:size], tally.dim, random)
        min_rate, max_factor, pull = stage(t)
        elite = max(2, int(p * size + 0.5))
        for i in range(size):
            state.rates[i] = max(state.rates[i], min_rate)
            state.factors[i] = min(state.factors[i], max_factor)
            leader = state.order[below(random, elite)]
            while t < 0.5 and leader == i:
                leader = state.order[below(random, elite)]
            de.make_trial(state, i, leader, pull, size, archived, tally.dim, random)
        evaluate(tally, state.trials[:size], state.trial_values)

        sums = de.sum_successes(state, size)
        if de.has_successes(sums):
            rate, factor = de.lehmer_means(sums)
            state.rate_memory[slot] = 0.5 * (state.rate_memory[slot] + rate)
            state.factor_memory[slot] = 0.5 * (state.factor_memory[slot] + factor)
            slot = (slot + 1) % len(state.rate_memory)
        archived = de.select(state, size, archived, size, random)
        before, size = size, de.shrink(state, size, tally)
        if size < before:
            archived, p = min(archived, size), 0.25 * (1.0 - 0.5 * de.progress(tally))
        end_iteration(tally)


@inline
def stage(t: float) -> tuple[float, float, float]:
    """Return the minimum CR, the maximum F and the weight of the pbest term at progress t."""
    min_rate = 0.7 if t < 0.25 else 0.6 if t < 0.5 else 0.0
    return min_rate, 0.7 if t < 0.6 else 1.0, 0.7 if t < 0.2 else 0.8 if t < 0.4 else 1.2
