"""The grey wolf optimiser (Mirjalili, Mirjalili and Lewis, 2014)."""

from typing import NamedTuple

import numpy as np

from ipog_mvmo.algorithms.differential import progress
from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.tally import Tally, begin_iterations, end_iteration, evaluate, running
from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.lanes import NARROW, fma, maximum, minimum
from ipog_mvmo.numerics.memory import Array, load, matrix, splat, store, zeros
from ipog_mvmo.numerics.random import Random, fill_uniform, new_random
from ipog_mvmo.numerics.vectors import copy

LABEL = "GWO"
OPTIONS = {"population": Option(30, "Number of wolves.", at_least=3, at_most=100_000)}

_LEADERS = 3  # Alpha, beta and delta.


class Pack(NamedTuple):
    """The wolves and their three leaders."""

    x: Array
    values: Array
    leaders: Array
    leader_values: Array
    bounds: Array
    draws: Array


def solve(objective: Objective, rng: np.random.Generator, population: int) -> None:
    """Minimise the objective."""
    # Its moves depend on where the origin is, so the unit cube would make it another method.
    with objective.in_problem_coordinates(population) as (x, bounds):
        leaders, draws = matrix(_LEADERS, objective.dim), matrix(2 * _LEADERS, objective.dim)
        leaders[:] = x[:_LEADERS]
        pack = Pack(x, zeros(population), leaders, np.full(_LEADERS, np.inf), bounds, draws)
        _search(objective.tally, pack, new_random(rng))


@entry
def _search(tally: Tally, pack: Pack, random: Random) -> None:
    evaluate(tally, pack.x, pack.values)
    begin_iterations(tally)
    while running(tally):
        for i in range(len(pack.x)):
            for k in range(_LEADERS):  # A wolf replaces the first leader that it beats.
                if pack.values[i] < pack.leader_values[k]:
                    pack.leader_values[k] = pack.values[i]
                    copy(pack.leaders[k], pack.x[i])
                    break
        for i in range(len(pack.x)):
            fill_uniform(random, pack.draws)
            _move(pack, pack.x[i], 2.0 * (1.0 - progress(tally)), tally.dim)
        evaluate(tally, pack.x, pack.values)
        end_iteration(tally)


@inline
def _move(pack: Pack, x: Array, a: float, dim: int) -> None:
    """Move x to the mean of L - A |C L - x| over the leaders L, with A = a (2U - 1) and C = 2U."""
    for j in range(0, dim, NARROW):
        total = splat(0.0)
        for k in range(_LEADERS):
            leader = load(pack.leaders[k], j)
            reach = a * fma(2.0, load(pack.draws[2 * k], j), -1.0)
            distance = abs(fma(2.0 * load(pack.draws[2 * k + 1], j), leader, -load(x, j)))
            total += fma(-reach, distance, leader)
        mean = total / _LEADERS
        store(x, j, minimum(maximum(mean, load(pack.bounds[0], j)), load(pack.bounds[1], j)))
