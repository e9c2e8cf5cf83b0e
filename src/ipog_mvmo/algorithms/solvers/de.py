"""Differential evolution, DE/rand/1/bin (Storn and Price, 1997)."""

import numpy as np

from ipog_mvmo.algorithms.differential import (
    State,
    allocate_state,
    draw_crossover,
    select,
    start,
)
from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.tally import Tally, end_iteration, evaluate, running
from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.lanes import NARROW, fma, where
from ipog_mvmo.numerics.memory import Array, load, matrix, store
from ipog_mvmo.numerics.random import Random, below, fill_uniform, new_random

LABEL = "DE"
OPTIONS = {
    "population": Option(50, "Population size.", at_least=4, at_most=100_000),
    "f": Option(0.5, "Mutation factor F.", above=0, at_most=2),
    "cr": Option(0.9, "Crossover rate CR.", at_least=0, at_most=1),
}


def solve(
    objective: Objective, rng: np.random.Generator, population: int, f: float, cr: float
) -> None:
    """Minimise the objective."""
    state = allocate_state(population, 1, objective.dim, archive_rate=0.0)
    _evolve(objective.tally, state, matrix(population, objective.dim), f, cr, new_random(rng))


@entry
def _evolve(
    tally: Tally, state: State, redrawn: Array, f: float, cr: float, random: Random
) -> None:
    start(tally, state.pool, state.values)
    pool, size = state.pool, len(state.values)
    while running(tally):
        draw_crossover(state.draws, tally.dim, random)
        fill_uniform(random, redrawn)
        for i in range(size):
            a = _other_than(i, i, i, size, random)
            b = _other_than(i, a, a, size, random)
            c = _other_than(i, a, b, size, random)
            for j in range(0, tally.dim, NARROW):
                mutant = fma(f, load(pool[b], j) - load(pool[c], j), load(pool[a], j))
                mutant = where(abs(mutant - 0.5) > 0.5, load(redrawn[i], j), mutant)
                trial = where(load(state.draws[i], j) < cr, mutant, load(pool[i], j))
                store(state.trials[i], j, trial)
        evaluate(tally, state.trials, state.trial_values)
        select(state, size, 0, 0, random)
        end_iteration(tally)


@inline
def _other_than(first: int, second: int, third: int, size: int, random: Random) -> int:
    member = first
    while member == first or member == second or member == third:  # noqa: SIM109 (`in` is slower.)
        member = below(random, size)
    return member
