"""Differential evolution steered by its rate of success (Stanovov and Semenkin, 2024).

It keeps two populations: the front, of the newest successes, and the top, of the best so far.
With `batch`, a generation's trials are made and judged together; see docs/algorithms.md.
"""

import math
from typing import NamedTuple

import numpy as np

from ipog_mvmo.algorithms import differential as de
from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.algorithms.settling import cannot_beat_best
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.tally import Tally, end_iteration, evaluate, running
from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.elementary import exp, log
from ipog_mvmo.numerics.lanes import NARROW, fma, where
from ipog_mvmo.numerics.memory import Array, Indices, any_lane, load, matrix, store, zeros
from ipog_mvmo.numerics.random import Random, below, fill_normal, new_random, uniform
from ipog_mvmo.numerics.sorting import argmax, argsort
from ipog_mvmo.numerics.vectors import copy, sum_of

LABEL = "L-SRTDE"
OPTIONS = {
    "population_per_dim": Option(
        20, "First population size, divided by D.", at_least=4, at_most=10_000
    ),
    "memory": Option(5, "Entries in the history of CR.", at_least=1, at_most=100_000),
    "batch": Option(
        False, "Evaluate a generation at once: faster, but it fails on CEC 2017's Rosenbrock."
    ),
}

_RANK_PRESSURE = 3.0


class State(NamedTuple):
    """Both populations, the trials and the memory of CR."""

    front: Array
    front_values: Array
    front_order: Indices
    top: Array  # Sorted, with room behind it for a generation's successes.
    top_values: Array
    newcomer_order: Indices
    trials: Array
    trial_values: Array
    target_values: Array
    draws: Array
    rates: Array  # CR of each trial, and then the share of its coordinates that crossed over.
    factors: Array
    rate_memory: Array


def allocate_state(size: int, memory: int, dim: int) -> State:
    """Allocate the state."""
    return State(
        *(matrix(size, dim), zeros(size), np.arange(size)),
        *(matrix(2 * size, dim), zeros(2 * size), np.arange(size)),
        trials=matrix(size, dim),
        trial_values=zeros(size),
        target_values=zeros(size),
        draws=matrix(size, dim),
        rates=zeros(size),
        factors=zeros(size),
        rate_memory=np.ones(memory),
    )


def solve(
    objective: Objective,
    rng: np.random.Generator,
    population_per_dim: int,
    memory: int,
    batch: bool,
    stops_early: bool = False,
) -> None:
    """Minimise the objective. With `stops_early`, end once the best so far is out of reach."""
    size = min(population_per_dim * objective.dim, max(objective.remaining, de.SMALLEST))
    state = allocate_state(size, memory, objective.dim)
    _evolve(objective.tally, state, new_random(rng), batch, stops_early)


@entry
def _evolve(tally: Tally, state: State, random: Random, batch: bool, stops_early: bool) -> None:
    first_size = size = len(state.front)
    de.start(tally, state.top, state.top_values[:size])
    _merge_into_top(state, 0, size, size)
    for i in range(size):
        copy(state.front[i], state.top[i])
        state.front_values[i] = state.top_values[i]
    success_rate, pointer, slot = 0.5, 0, 0
    while running(tally):
        _draw(state, size, tally.dim, random)
        successes, step = 0, size if batch else 1
        for first in range(0, size, step):
            end = first + step
            _make_trials(state, first, end, size, success_rate, tally.dim, random)
            evaluate(tally, state.trials[first:end], state.trial_values[first:end])
            successes = _accept(state, first, end, size, pointer, successes)
        if successes:
            state.rate_memory[slot] = 0.5 * (state.rate_memory[slot] + mean_share(state, size))
            slot = (slot + 1) % len(state.rate_memory)
        success_rate, pointer, old_size = successes / size, (pointer + successes) % size, size
        size = _shrink_front(state, size, max(de.SMALLEST, int(de.planned_size(first_size, tally))))
        pointer %= size
        _merge_into_top(state, old_size, successes, size)
        end_iteration(tally)
        if stops_early and cannot_beat_best(tally, state.top_values[0], state.top_values[size - 1]):
            break


@inline
def mean_factor(success_rate: float) -> float:
    """Return the mean of F for a success rate."""
    return 0.4 + 0.25 * (1.0 - 2.0 / (exp(10.0 * success_rate) + 1.0))  # tanh(5 SR)


@inline
def draw_rank(size: int, random: Random) -> int:
    """Rank k, from 0, has the weight exp(-3 k / N)."""
    share = -log(1.0 - uniform(random) * (1.0 - exp(-_RANK_PRESSURE))) / _RANK_PRESSURE
    return min(int(share * size), size - 1)


@inline
def _draw(state: State, size: int, dim: int, random: Random) -> None:
    argsort(state.front_order, state.front_values, size)
    fill_normal(random, state.rates[:size])
    fill_normal(random, state.factors[:size])
    de.draw_crossover(state.draws[:size], dim, random)


@inline
def _make_trials(
    state: State, first: int, end: int, size: int, success_rate: float, dim: int, random: Random
) -> None:
    elite, centre = max(2, int(0.7 * size * exp(-7.0 * success_rate))), mean_factor(success_rate)
    for k in range(first, end):
        # As in the authors' program, slots are told apart by number, even across the populations.
        leader = i = below(random, size)
        while leader == i:
            leader = below(random, elite)
        r1 = r2 = leader
        while r1 == leader:
            r1 = state.front_order[draw_rank(size, random)]
        while r2 == leader or r2 == r1:  # noqa: SIM109 (Numba's `in` is slower.)
            r2 = below(random, size)
        rate = state.rate_memory[below(random, len(state.rate_memory))] + 0.05 * state.rates[k]
        state.rates[k], state.factors[k] = max(rate, 0.0), centre + 0.02 * state.factors[k]
        state.target_values[k] = state.front_values[i]
        _cross(state, k, i, leader, r1, r2, dim, random)


@inline
def _cross(
    state: State, k: int, i: int, leader: int, r1: int, r2: int, dim: int, random: Random
) -> None:
    trial, draws = state.trials[k], state.draws[k]
    for j in range(0, dim, NARROW):
        x, crosses = load(state.front[i], j), load(draws, j) < state.rates[k]
        step = load(state.top[leader], j) - x + (load(state.front[r1], j) - load(state.top[r2], j))
        mixed = where(crosses, fma(state.factors[k], step, x), x)
        store(trial, j, mixed)
        store(draws, j, where(crosses, 1.0, 0.0))
        if any_lane(abs(mixed - 0.5) > 0.499):
            for outside in range(j, min(j + NARROW, dim)):
                if not 0.0 <= trial[outside] <= 1.0:
                    trial[outside] = uniform(random)
    state.rates[k] = sum_of(draws, dim) / dim


@inline
def _accept(state: State, first: int, end: int, size: int, pointer: int, successes: int) -> int:
    """Write each success over the front's oldest slot, and behind the top. Count them on."""
    for k in range(first, end):
        value = state.trial_values[k]
        if value <= state.target_values[k]:
            slot = (pointer + successes) % size
            copy(state.front[slot], state.trials[k])
            copy(state.top[size + successes], state.trials[k])
            state.front_values[slot] = state.top_values[size + successes] = value
            successes += 1
    return successes


@inline
def mean_share(state: State, size: int) -> float:
    """Return the gain-weighted Lehmer mean of the crossover shares, or 1 without a gain."""
    shares = squared_shares = 0.0
    for k in range(size):
        gain = state.target_values[k] - state.trial_values[k]
        if 0.0 < gain < math.inf:
            shares += gain * state.rates[k]
            squared_shares += gain * state.rates[k] * state.rates[k]
    return squared_shares / shares if 0.0 < shares < math.inf else 1.0


@inline
def _shrink_front(state: State, size: int, new_size: int) -> int:
    """Drop the worst, and keep the order of the rest."""
    while size > new_size:
        worst = argmax(state.front_values, size)
        size -= 1
        for i in range(worst, size):
            copy(state.front[i], state.front[i + 1])
            state.front_values[i] = state.front_values[i + 1]
    return size


@inline
def _merge_into_top(state: State, old: int, new: int, size: int) -> None:
    """Keep the best `size` of `old` sorted rows and the `new` ones behind them, in order."""
    values = state.top_values
    argsort(state.newcomer_order, values[old:], new)
    old_taken = new_taken = 0
    for i in range(size):  # The trials serve as scratch.
        newcomer = old + state.newcomer_order[new_taken]
        is_new = new_taken < new and (old_taken == old or values[newcomer] < values[old_taken])
        row = newcomer if is_new else old_taken
        old_taken, new_taken = old_taken + (not is_new), new_taken + is_new
        copy(state.trials[i], state.top[row])
        state.trial_values[i] = values[row]
    for i in range(size):
        copy(state.top[i], state.trials[i])
        values[i] = state.trial_values[i]
