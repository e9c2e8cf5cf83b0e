"""Mean-variance mapping optimisation: the paper's phase 3 alone, from random points."""

from typing import Any

import numpy as np

from ipog_mvmo.algorithms.method import mapping
from ipog_mvmo.algorithms.method.population import random_population
from ipog_mvmo.evaluation.objective import Objective

LABEL = "MVMO"
OPTIONS = mapping.OPTIONS


def solve(objective: Objective, rng: np.random.Generator, **options: Any) -> None:
    """Minimise the objective."""
    archive = random_population(objective.tally, options["archive_size"])
    mapping.search(objective.tally, archive, objective.remaining, rng, options)
