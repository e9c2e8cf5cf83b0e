"""What SHADE and its descendants share: current-to-pbest/1 with an archive, and the memories."""

import math
from typing import NamedTuple

import numpy as np

from ipog_mvmo.evaluation.tally import Tally, begin_iterations, evaluate, next_start
from ipog_mvmo.numerics.compiler import inline
from ipog_mvmo.numerics.lanes import NARROW, fma, where
from ipog_mvmo.numerics.memory import Array, Indices, load, matrix, store, zeros
from ipog_mvmo.numerics.random import Random, below, cauchy, fill_cauchy, fill_normal, fill_uniform
from ipog_mvmo.numerics.sorting import argmax
from ipog_mvmo.numerics.vectors import copy

SMALLEST = 4  # The size to which a population shrinks.
NO_CROSSOVER = -1.0  # In the memory of CR, any value below 0 gives CR = 0.


class State(NamedTuple):
    """A population with its trials and memories. After shrinking, it uses the first rows."""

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


class Successes(NamedTuple):
    """Sums over the trials that improved, each weighted by its gain."""

    gains: float
    rates: float
    squared_rates: float
    factors: float
    squared_factors: float


def allocate_state(size: int, memory: int, dim: int, archive_rate: float = 1.0) -> State:
    """Allocate a population, its archive and the memories."""
    return State(
        pool=matrix(size + int(archive_rate * size + 0.5), dim),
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


@inline
def start(tally: Tally, points: Array, values: Array) -> None:
    """Evaluate the initial population."""
    for i in range(len(values)):
        next_start(tally, points[i])
    evaluate(tally, points[: len(values)], values)
    begin_iterations(tally)


@inline
def draw_parameters(state: State, size: int, random: Random) -> None:
    """Draw each trial's CR and F from the memories."""
    fill_normal(random, state.rates[:size])
    fill_cauchy(random, state.factors[:size])
    for i in range(size):
        slot = below(random, len(state.rate_memory))
        rate = min(max(state.rate_memory[slot] + 0.1 * state.rates[i], 0.0), 1.0)
        state.rates[i] = rate if state.rate_memory[slot] >= 0.0 else 0.0
        factor = state.factor_memory[slot] + 0.1 * state.factors[i]
        while not factor > 0.0:
            factor = state.factor_memory[slot] + 0.1 * cauchy(random)
        state.factors[i] = min(factor, 1.0)


@inline
def draw_crossover(draws: Array, dim: int, random: Random) -> None:
    """Draw the uniform numbers of binomial crossover.

    A coordinate crosses over if its draw is below CR. One in each row always does.
    """
    fill_uniform(random, draws)
    for i in range(len(draws)):
        draws[i, below(random, dim)] = -1.0


@inline
def make_trial(
    state: State,
    i: int,
    leader: int,
    pull: float,
    size: int,
    archived: int,
    dim: int,
    random: Random,
) -> None:
    """Build trial i by current-to-pbest/1 mutation and binomial crossover.

    x + F (pull (x_leader - x) + x_r1 - x_r2), halfway to any bound that it crosses.
    """
    pool, r1, r2 = state.pool, i, i
    while r1 == i:
        r1 = below(random, size)
    while r2 == i or r2 == r1:  # noqa: SIM109 (Numba's `in` is slower.)
        r2 = below(random, size + archived)
    r2 = r2 if r2 < size else len(state.values) + r2 - size
    factor, rate = state.factors[i], state.rates[i]
    for j in range(0, dim, NARROW):
        x = load(pool[i], j)
        step = pull * (load(pool[leader], j) - x) + (load(pool[r1], j) - load(pool[r2], j))
        mutant = fma(factor, step, x)
        mutant = where(mutant < 0.0, 0.5 * x, where(mutant > 1.0, 0.5 * (1.0 + x), mutant))
        store(state.trials[i], j, where(load(state.draws[i], j) < rate, mutant, x))


@inline
def sum_successes(state: State, size: int) -> Successes:
    """Return the gain-weighted sums of the successful CR and F."""
    gains = rates = squared_rates = factors = squared_factors = 0.0
    for i in range(size):
        gain = state.values[i] - state.trial_values[i]
        gain = gain if 0.0 < gain < math.inf else 0.0
        gains += gain
        rates += gain * state.rates[i]
        squared_rates += gain * state.rates[i] * state.rates[i]
        factors += gain * state.factors[i]
        squared_factors += gain * state.factors[i] * state.factors[i]
    return Successes(gains, rates, squared_rates, factors, squared_factors)


@inline
def has_successes(sums: Successes) -> bool:
    """Return whether the sums can update the memories."""
    return sums.squared_factors > 0.0 and sums.gains < math.inf


@inline
def lehmer_means(sums: Successes) -> tuple[float, float]:
    """Return the weighted Lehmer means of CR and of F."""
    rate = sums.squared_rates / sums.rates if sums.rates > 0.0 else NO_CROSSOVER
    return rate, sums.squared_factors / sums.factors


@inline
def select(state: State, size: int, archived: int, room: int, random: Random) -> int:
    """Let trials replace their parents; return how many the archive then holds, of `room`."""
    for i in range(size):
        if state.trial_values[i] < state.values[i] and room > 0:
            place = archived if archived < room else below(random, room)
            copy(state.pool[len(state.values) + place], state.pool[i])
            archived = max(archived, place + 1)
        if state.trial_values[i] <= state.values[i]:
            copy(state.pool[i], state.trials[i])
            state.values[i] = state.trial_values[i]
    return archived


@inline
def progress(tally: Tally) -> float:
    """Return the share of the current phase's budget that has been used."""
    return float((tally.evaluations - tally.phase_start) / (tally.budget - tally.phase_start))


@inline
def planned_size(first_size: int, tally: Tally) -> float:
    """Return the population size, which falls linearly with the evaluations."""
    return first_size + (SMALLEST - first_size) * progress(tally)


@inline
def shrink(state: State, size: int, tally: Tally) -> int:
    """Drop the worst members until the population has its planned size, and return that."""
    while size > max(SMALLEST, int(planned_size(len(state.values), tally) + 0.5)):
        worst = argmax(state.values, size)
        size -= 1
        copy(state.pool[worst], state.pool[size])
        state.values[worst] = state.values[size]
    return size
