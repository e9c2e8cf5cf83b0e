"""The default reading, with a choice that the built-in algorithm has no option for."""

import numpy as np

from ipog_mvmo import Problem, phases

NEEDS_BUDGET = False
SEEDED_AS = "ipog-mvmo"
OPTIONS = {"difference_step": 2.0**-27, "distance": "signed"}


def solve(
    problem: Problem, rng: np.random.Generator, difference_step: float, distance: str
) -> None:
    q = phases.interior_point(problem, difference_step=difference_step)
    q = phases.opposite_gradient(problem, q, difference_step=difference_step, distance=distance)
    phases.mean_variance_mapping(problem, q, rng)
