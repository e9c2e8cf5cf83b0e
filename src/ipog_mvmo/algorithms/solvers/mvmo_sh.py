"""Mean-variance mapping as a swarm with local search (Rueda and Erlich, 2013).

It follows the authors' program for CEC 2013, with their parameters; see docs/algorithms.md.
"""

from typing import Any

import numpy as np

from ipog_mvmo.algorithms.method import swarm
from ipog_mvmo.algorithms.method.population import random_population
from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.evaluation.objective import Objective

LABEL = "MVMO-SH"
HAS_TOLERANCES = TAKES_DIFFERENCES = True
OPTIONS = {
    "particles_per_dim": Option(
        15, "Number of particles, divided by D.", at_least=1, at_most=10_000
    ),
    "archive_size": Option(5, "Size of each particle's archive.", at_least=2, at_most=1000),
    "fs_initial": Option(
        1.0, "Scaling factor at the start. It multiplies both shape factors.", above=0
    ),
    "fs_final": Option(20.0, "Scaling factor at the end.", above=0),
    "d_initial": Option(1.0, "First value of the alternative shape factor d.", above=0),
    "delta_d0": Option(0.05, "Step by which d changes.", at_least=0),
    "local_search": Option(
        0.015, "Chance that a child starts a local search, times D.", at_least=0, at_most=1
    ),
}


def solve(objective: Objective, rng: np.random.Generator, **options: Any) -> None:
    """Minimise the objective."""
    particles = min(options["particles_per_dim"] * objective.dim, max(objective.remaining, 1))
    budget = objective.evaluations + objective.remaining
    plan = swarm.SwarmSchedule(0, budget, local_chance=options["local_search"] / objective.dim)
    start = random_population(objective.tally, particles)
    swarm.search(objective.tally, start, plan, rng, options, scales_d=True)
