"""The whale optimisation algorithm (Mirjalili and Lewis, 2016)."""

import math

import numpy as np

from ipog_mvmo.algorithms.differential import progress
from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.tally import Tally, begin_iterations, end_iteration, evaluate, running
from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.elementary import TWO_PI, cos, exp
from ipog_mvmo.numerics.lanes import NARROW, fma, maximum, minimum
from ipog_mvmo.numerics.memory import Array, load, store, vector, zeros
from ipog_mvmo.numerics.random import Random, below, new_random, uniform
from ipog_mvmo.numerics.vectors import copy

LABEL = "WOA"
OPTIONS = {"population": Option(30, "Number of whales.", at_least=2, at_most=100_000)}


def solve(objective: Objective, rng: np.random.Generator, population: int) -> None:
    """Minimise the objective."""
    # Its moves depend on where the origin is, so the unit cube would make it another method.
    with objective.in_problem_coordinates(population) as (whales, bounds):
        leader = vector(objective.dim)
        leader[:] = whales[0]
        _search(objective.tally, whales, zeros(population), leader, bounds, new_random(rng))


@entry
def _search(
    tally: Tally, whales: Array, values: Array, leader: Array, bounds: Array, random: Random
) -> None:
    evaluate(tally, whales, values)
    begin_iterations(tally)
    best = math.inf
    while running(tally):
        for i in range(len(whales)):
            if values[i] < best:
                best = values[i]
                copy(leader, whales[i])
        for i in range(len(whales)):
            _move(whales, whales[i], leader, progress(tally), tally.dim, random)
        for i in range(len(whales)):
            for j in range(0, tally.dim, NARROW):
                raised = maximum(load(whales[i], j), load(bounds[0], j))
                store(whales[i], j, minimum(raised, load(bounds[1], j)))
        evaluate(tally, whales, values)
        end_iteration(tally)


@inline
def _move(whales: Array, x: Array, leader: Array, t: float, dim: int, random: Random) -> None:
    """Move one whale.

    With t the share of the budget used: A = 2 (1 - t) (2U - 1), C = 2U and l = 1 - (2 + t) U.
    """
    reach, weight = 2.0 * (1.0 - t) * (2.0 * uniform(random) - 1.0), 2.0 * uniform(random)
    turn = 1.0 - (2.0 + t) * uniform(random)
    if uniform(random) >= 0.5:  # A spiral round the leader: L + |L - x| exp(l) cos(2 pi l).
        factor = exp(turn) * cos(TWO_PI * turn)
        for j in range(0, dim, NARROW):
            store(x, j, fma(factor, abs(load(leader, j) - load(x, j)), load(leader, j)))
    elif abs(reach) < 1.0:  # Closing in on the leader: L - A |C L - x|.
        for j in range(0, dim, NARROW):
            distance = abs(fma(weight, load(leader, j), -load(x, j)))
            store(x, j, fma(-reach, distance, load(leader, j)))
    else:  # The same with a random whale, drawn anew for each coordinate.
        for j in range(dim):
            other = whales[below(random, len(whales)), j]
            x[j] = fma(-reach, abs(fma(weight, other, -x[j])), other)
