"""IPOG-MVMO with opposition-based learning (Tizhoosh, 2005) in place of phase 2."""

import numpy as np

from ipog_mvmo import Problem, phases

LABEL = "IP-OBL-MVMO"
NEEDS_BUDGET = False  # It may also run as in the paper, without one.
SEEDED_AS = "ipog-mvmo"  # The same random numbers, so that the runs are paired.


def solve(problem: Problem, rng: np.random.Generator) -> None:
    q = phases.interior_point(problem)
    opposite = phases.evaluate(problem, 1 - q.points)
    both = phases.Archive(np.vstack([q.points, opposite.points]), np.r_[q.values, opposite.values])
    phases.mean_variance_mapping(problem, both, rng)  # It keeps the best 15.
