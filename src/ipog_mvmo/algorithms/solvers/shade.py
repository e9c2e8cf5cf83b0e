"""Success-history based adaptive differential evolution (Tanabe and Fukunaga, 2013)."""

import math
from typing import NamedTuple

import numpy as np

from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.tally import (
    Tally,
    begin_iterations,
    end_iteration,
    evaluate,
    next_start,
    running,
)
from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.lanes import NARROW, fma, where
from ipog_mvmo.numerics.memory import Array, Indices, load, matrix, store, zeros
from ipog_mvmo.numerics.random import (
    Random,
    below,
    cauchy,
    fill_cauchy,
    fill_normal,
    fill_uniform,
    new_random,
    uniform,
)
from ipog_mvmo.numerics.sorting import argsort
from ipog_mvmo.numerics.vectors import copy

LABEL = "SHADE"
OPTIONS = {
    "population": Option(100, at_least=10, at_most=100_000),
    "memory": Option(100, at_least=1, at_most=100_000),
}


class State(NamedTuple):
    pool: Array  # The population, then the archive of replaced parents.
    values: Array
    order: Indices
    trials: Array
    trial_values: Array
    draws: Array
    rates: Array  # CR of each trial
    factors: Array  # F of each trial
    rate_memory: Array
    factor_memory: Array


def allocate_state(size: int, memory: int, dim: int) -> State:
    return State(
        pool=matrix(2 * size, dim),
        values=zeros(size),
        order=np.arange(size),
        trials=matrix(size, dim),
        trial_values=zeros(size),
        draws=matrix(size, dim),
        rates=zeros(size),
        factors=zeros(size),
        rate_memory=np.full(memory, 0.5),
        factor_memory=np.full(memory, 0.5),
    )


def solve(objective: Objective, rng: np.random.Generator, population: int, memory: int) -> None:
    _evolve(objective.tally, allocate_state(population, memory, objective.dim), new_random(rng))


@entry
def _evolve(tally: Tally, state: State, random: Random) -> None:
    size = len(state.values)
    for i in range(size):
        next_start(tally, state.pool[i])
    evaluate(tally, state.pool[:size], state.values)
    begin_iterations(tally)
    pooled, slot = size, 0
    while running(tally):
        argsort(state.order, state.values, size)
        draw_parameters(state, random)
        make_trials(state, pooled, tally.dim, random)
        evaluate(tally, state.trials, state.trial_values)
        if remember_successes(state, slot):
            slot = (slot + 1) % len(state.rate_memory)
        pooled = _select(state, pooled, random)
        end_iteration(tally)


@inline
def draw_parameters(state: State, random: Random) -> None:
    fill_normal(random, state.rates)
    fill_cauchy(random, state.factors)
    for i in range(len(state.values)):
        slot = below(random, len(state.rate_memory))
        state.rates[i] = min(max(state.rate_memory[slot] + 0.1 * state.rates[i], 0.0), 1.0)
        factor = state.factor_memory[slot] + 0.1 * state.factors[i]
        while not factor > 0.0:
            factor = state.factor_memory[slot] + 0.1 * cauchy(random)
        state.factors[i] = min(factor, 1.0)


@inline
def make_trials(state: State, pooled: int, dim: int, random: Random) -> None:
    """current-to-pbest/1 mutation with binomial crossover."""
    size, pool = len(state.values), state.pool
    fill_uniform(random, state.draws)
    for i in range(size):
        state.draws[i, below(random, dim)] = -1.0  # This coordinate always crosses over.
    for i in range(size):
        elite = int(2.0 + uniform(random) * (0.2 * size - 2.0) + 0.5)
        leader = pool[state.order[below(random, elite)]]
        r1 = r2 = i
        while r1 == i:
            r1 = below(random, size)
        while r2 == i or r2 == r1:  # noqa: SIM109 (Numba's `in` is slower.)
            r2 = below(random, pooled)
        factor, rate = state.factors[i], state.rates[i]
        for j in range(0, dim, NARROW):
            x = load(pool[i], j)
            mutant = fma(factor, load(leader, j) - x + (load(pool[r1], j) - load(pool[r2], j)), x)
            mutant = where(mutant < 0.0, 0.5 * x, where(mutant > 1.0, 0.5 * (1.0 + x), mutant))
            store(state.trials[i], j, where(load(state.draws[i], j) < rate, mutant, x))


@inline
def remember_successes(state: State, slot: int) -> bool:
    """Store the means of the successful CR and F, weighted by gain. False if there were none."""
    gains = rates = factors = squared_factors = 0.0
    for i in range(len(state.values)):
        gain = state.values[i] - state.trial_values[i]
        gain = gain if 0.0 < gain < math.inf else 0.0
        gains += gain
        rates += gain * state.rates[i]
        factors += gain * state.factors[i]
        squared_factors += gain * state.factors[i] * state.factors[i]
    if not (squared_factors > 0.0 and gains < math.inf):
        return False
    state.rate_memory[slot], state.factor_memory[slot] = rates / gains, squared_factors / factors
    return True


@inline
def _select(state: State, pooled: int, random: Random) -> int:
    """Let trials replace their parents; return how many rows of the pool are now in use."""
    size = len(state.values)
    for i in range(size):
        if state.trial_values[i] < state.values[i]:
            place = pooled if pooled < 2 * size else size + below(random, size)
            copy(state.pool[place], state.pool[i])
            pooled = max(pooled, place + 1)
        if state.trial_values[i] <= state.values[i]:
            copy(state.pool[i], state.trials[i])
            state.values[i] = state.trial_values[i]
    return pooled
