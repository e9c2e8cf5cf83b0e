"""Population's variance-based adaptive differential evolution (Coelho, Ayala and Freire, 2013).

It follows the authors' released program; docs/algorithms.md lists the details.
"""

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
from ipog_mvmo.numerics.lanes import NARROW, fma, maximum, minimum, where
from ipog_mvmo.numerics.memory import Array, Indices, any_lane, load, matrix, store, vector, zeros
from ipog_mvmo.numerics.random import Random, below, fill_uniform, new_random, shuffle, uniform
from ipog_mvmo.numerics.sorting import argmin
from ipog_mvmo.numerics.statistics import column_extremes, column_variances, count_below, extremes
from ipog_mvmo.numerics.vectors import clip, copy, keep_window

LABEL = "PVADE"
OPTIONS = {
    "population": Option(0, "Population size. 0 means 25 + 2.5 D.", at_least=0, at_most=100_000)
}

_STALLED_AFTER = 90  # Generations without a new best value.


class State(NamedTuple):
    """The population, its trials and its diversity."""

    points: Array
    values: Array
    trials: Array
    trial_values: Array
    best: Array
    diversity: Array
    widest_variance: Array
    donors: Indices
    draws: Array  # One for each coordinate of each trial.


def check_options(options: dict[str, int]) -> None:
    """Raise ValueError if the population is too small."""
    if 0 < options["population"] < 4:
        raise ValueError("PVADE needs a population of at least 4, or 0 for 25 + 2.5 D.")


def allocate_state(size: int, dim: int) -> State:
    """Allocate the state."""
    return State(
        points=matrix(size, dim),
        values=zeros(size),
        trials=matrix(size, dim),
        trial_values=zeros(size),
        best=vector(dim),
        diversity=vector(dim),
        widest_variance=vector(dim),
        donors=np.arange(size),
        draws=matrix(size, dim),
    )


def solve(objective: Objective, rng: np.random.Generator, population: int) -> None:
    """Minimise the objective."""
    size = population or 25 + 5 * objective.dim // 2
    generations = max(objective.remaining // size, 1)
    _evolve(objective.tally, allocate_state(size, objective.dim), generations, new_random(rng))


@entry
def _evolve(tally: Tally, state: State, generations: int, random: Random) -> None:
    dim, size = tally.dim, len(state.values)
    for i in range(size):
        next_start(tally, state.points[i])
    evaluate(tally, state.points, state.values)
    begin_iterations(tally)
    best_value, generation, stall = _update_best(state, math.inf), 0, 0
    while running(tally):
        generation += 1
        is_stalled = stall > _STALLED_AFTER
        measure_diversity(state, dim, generation == 1)
        crossover_rate = (1.0 - extremes(state.diversity[:dim])[0]) * (0.1 if is_stalled else 1.0)
        mutate(state, 0.2 + 0.7 * generation / generations, random)
        cross_over(state, dim, crossover_rate, random)
        pull_inwards(state, dim, dim / 60 if is_stalled else 0.03 * dim, random)
        clip(state.trials, 0.0, 1.0)
        evaluate(tally, state.trials, state.trial_values)
        for i in range(size):
            if state.trial_values[i] <= state.values[i]:
                copy(state.points[i], state.trials[i])
                state.values[i] = state.trial_values[i]
        previous, best_value = best_value, _update_best(state, best_value)
        stall = stall + 1 if best_value == previous else 0
        end_iteration(tally)


@inline
def _update_best(state: State, best_value: float) -> float:
    best = argmin(state.values, len(state.values))
    if state.values[best] < best_value:
        copy(state.best, state.points[best])
    return float(state.values[best])


@inline
def measure_diversity(state: State, dim: int, is_first: bool) -> None:
    """Compute d_j = (D / 20) v_j / (the largest v_j so far)."""
    variance = state.diversity
    column_variances(variance, state.points)
    overall = extremes(variance[:dim])[1]  # The authors' divisor in the first generation.
    for j in range(dim):
        state.widest_variance[j] = max(state.widest_variance[j], variance[j])
        widest = overall if is_first else state.widest_variance[j]
        state.diversity[j] = dim / 20 * variance[j] / widest if widest > 0.0 else 0.0


@inline
def mutate(state: State, rising_factor: float, random: Random) -> None:
    """Write the mutants, by rand/1 or by current-to-best/1."""
    size, points = len(state.values), state.points
    shuffle(random, state.donors)
    second, towards_best = 1 + below(random, 2), uniform(random) < 0.5
    fill_uniform(random, state.draws)
    for i in range(size):
        r1, r2 = points[state.donors[i]], points[state.donors[_wrap(i + second, size)]]
        base = points[i if towards_best else state.donors[_wrap(i + 3, size)]]
        attractor = state.best if towards_best else base
        for j in range(0, len(base), NARROW):
            adaptive = minimum(maximum(1.0 - load(state.diversity, j), 0.3), 0.6)
            factor = where(load(state.draws[i], j) < 0.8, adaptive, rising_factor)
            pull = load(attractor, j) - load(base, j) + (load(r1, j) - load(r2, j))
            store(state.trials[i], j, fma(factor, pull, load(base, j)))


@inline
def _wrap(position: int, size: int) -> int:
    return position - size if position >= size else position


@inline
def cross_over(state: State, dim: int, rate: float, random: Random) -> None:
    """Keep a ring of Binomial(D, rate) consecutive coordinates of each mutant."""
    fill_uniform(random, state.draws)
    for i in range(len(state.values)):
        length = count_below(state.draws[i], dim, rate)
        keep_window(state.trials[i], state.points[i], below(random, dim), length, dim)


@inline
def pull_inwards(state: State, dim: int, rate: float, random: Random) -> None:
    """Apply the opposition step: move some entries towards their column's middle."""
    fill_uniform(random, state.draws)
    for j in range(0, dim, NARROW):
        chance = minimum(rate * load(state.diversity, j), 1.0)
        low, high = column_extremes(state.trials, j)
        for i in range(len(state.values)):
            x, draw = load(state.trials[i], j), load(state.draws[i], j)
            share = where(draw < chance, draw / chance, 0.0)  # Uniform again, once picked.
            store(state.trials[i], j, fma(share, 0.5 * (low + high) - x, x))
            if any_lane(where(x == low, share, where(x == high, share, 0.0)) > 0.0):
                low, high = column_extremes(state.trials, j)
