"""Interior point method, then opposite gradient method, then mean-variance mapping.

This is Algorithm 1 of Saenphon, Phimoltares and Lursinsap (Processes 2023, 11, 465). The
defaults are its Table 1 and, where it is silent, the readings in docs/algorithms.md.
"""

from typing import Any

import numpy as np

from ipog_mvmo.algorithms.method import stages
from ipog_mvmo.algorithms.method.population import random_population
from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.evaluation.objective import Objective

LABEL = "IPOG-MVMO"
NEEDS_BUDGET = False
HAS_TOLERANCES = TAKES_DIFFERENCES = True
OPTIONS = {
    **stages.IPM_OPTIONS,
    **stages.OGM_OPTIONS,
    **stages.MVMO_OPTIONS,
    "use_ipm": Option(True, "Run phase 1. Without it, the archive is the starting points."),
    "use_ogm": Option(True, "Run phase 2."),
    "use_mvmo": Option(True, "Run phase 3."),
}


def check_options(options: stages.Options) -> None:
    """Raise ValueError if the options contradict each other."""
    stages.check_options(options)
    if not (options["use_ipm"] or options["use_ogm"] or options["use_mvmo"]):
        raise ValueError("At least one of use_ipm, use_ogm and use_mvmo must be true.")


def solve(objective: Objective, rng: np.random.Generator, **options: Any) -> None:
    """Minimise the objective."""
    starts = stages.count_starts(objective, options)
    if options["use_ipm"]:
        is_last = not (options["use_ogm"] or options["use_mvmo"])
        q = stages.interior_point(objective, options, is_last)
    else:
        q = random_population(objective.tally, starts)
    if options["use_ogm"]:
        kept = {} if options["phase3"] == "archive" else {"archive_size": starts}
        q = stages.opposite_gradient(objective, q, options | kept, options["use_ipm"])
    if options["use_mvmo"]:
        stages.mean_variance_mapping(objective, q, rng, options | {"particles": starts})
