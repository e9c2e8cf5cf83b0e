"""Particle swarm optimisation with constriction and a global best (Clerc and Kennedy, 2002)."""

from typing import NamedTuple

import numpy as np

from ipog_mvmo.algorithms.differential import start
from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.tally import Tally, end_iteration, evaluate, running
from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.lanes import NARROW, fma, maximum, minimum, where
from ipog_mvmo.numerics.memory import Array, load, matrix, store, zeros
from ipog_mvmo.numerics.random import Random, fill_uniform, new_random
from ipog_mvmo.numerics.vectors import copy

LABEL = "PSO"
OPTIONS = {
    "population": Option(40, "Number of particles.", at_least=2, at_most=100_000),
    "w": Option(0.72984, "Inertia weight.", at_least=0, at_most=2),
    "c": Option(1.49618, "Both acceleration coefficients.", at_least=0, at_most=10),
    "max_speed": Option(
        0.2, "Largest velocity, as a share of the bounds' width.", above=0, at_most=1
    ),
}


class Particles(NamedTuple):
    """The particles and the parameters of their motion."""

    x: Array
    v: Array
    p: Array  # Each particle's best point,
    p_values: Array  # and its value.
    values: Array
    draws: Array
    w: float
    c: float
    max_speed: float


def solve(
    objective: Objective,
    rng: np.random.Generator,
    population: int,
    w: float,
    c: float,
    max_speed: float,
) -> None:
    """Minimise the objective."""
    x, v, p = (matrix(population, objective.dim) for _ in range(3))
    p_values, draws = np.full(population, np.inf), matrix(2, objective.dim)
    swarm = Particles(x, v, p, p_values, zeros(population), draws, w, c, max_speed)
    _search(objective.tally, swarm, new_random(rng))


@entry
def _search(tally: Tally, swarm: Particles, random: Random) -> None:
    start(tally, swarm.x, swarm.values)
    leader = 0
    while running(tally):
        for i in range(len(swarm.x)):
            if swarm.values[i] < swarm.p_values[i] or tally.iterations == 0:
                swarm.p_values[i] = swarm.values[i]
                copy(swarm.p[i], swarm.x[i])
            if swarm.p_values[i] < swarm.p_values[leader]:
                leader = i
        for i in range(len(swarm.x)):
            fill_uniform(random, swarm.draws)
            _move(swarm, i, swarm.p[leader], tally.dim)
        evaluate(tally, swarm.x, swarm.values)
        end_iteration(tally)


@inline
def _move(swarm: Particles, i: int, g: Array, dim: int) -> None:
    """Move a particle with v = w v + c U (p - x) + c U (g - x). A clipped coordinate stops."""
    for j in range(0, dim, NARROW):
        x = load(swarm.x[i], j)
        cognitive = load(swarm.draws[0], j) * (load(swarm.p[i], j) - x)
        pull = fma(load(swarm.draws[1], j), load(g, j) - x, cognitive)
        v = fma(swarm.w, load(swarm.v[i], j), swarm.c * pull)
        v = minimum(maximum(v, -swarm.max_speed), swarm.max_speed)
        clipped = minimum(maximum(x + v, 0.0), 1.0)
        store(swarm.x[i], j, clipped)
        store(swarm.v[i], j, where(clipped == x + v, v, 0.0))
