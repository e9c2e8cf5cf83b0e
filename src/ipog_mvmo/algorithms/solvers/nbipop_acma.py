"""Active CMA-ES with restarts in two regimes, large and small populations (Loshchilov, 2013).

It follows the author's released program; docs/algorithms.md lists the details.
"""

import numpy as np

from ipog_mvmo.algorithms.cma.runner import Regime, Runner
from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.numerics.elementary import portable_power

LABEL = "NBIPOPaCMA"
HAS_TOLERANCES = True
OPTIONS = {
    "sigma0": Option(
        0.6, "First step size, as a share of the bounds' width.", above=0, at_most=100
    ),
    "bounded": Option(True, "Mirror points into the bounds. The author's program does not."),
    "eigen_gap": Option(
        1.0,
        "Generations between eigendecompositions, in units of 1 / (D (c1 + cmu)).",
        at_least=0,
        at_most=10,
    ),
}

_MAX_LARGE_RESTARTS = 9


def solve(
    objective: Objective, rng: np.random.Generator, sigma0: float, bounded: bool, eigen_gap: float
) -> None:
    """Minimise the objective."""
    if not bounded:
        objective.allow_points_outside()
    runner = Runner(objective, rng, bounded, eigen_gap)
    while objective.running:
        restart_scheme(runner, sigma0, rng)


def restart_scheme(runner: Runner, sigma0: float, rng: np.random.Generator) -> None:
    """Share evaluations between the regimes, two to one in favour of the better one."""
    first = runner.run(1, runner.default_size, sigma0)
    small = Regime(2 * first.evaluations, first.best)  # The author's program counts it twice.
    large = Regime(0, first.best)
    number, large_restarts = 1, 0
    while runner.objective.running:
        number += 1
        ratio = 0.5 if large.best < small.best else 2.0
        if small.evaluations < ratio * large.evaluations:
            sigma = sigma0 * portable_power(0.01, rng.random())
            generations = 0.5 * large.evaluations / runner.default_size
            regime, result = small, runner.run(number, runner.default_size, sigma, generations)
        elif large_restarts < _MAX_LARGE_RESTARTS:
            large_restarts += 1
            sigma = sigma0 / portable_power(1.6, float(large_restarts))
            regime, result = large, runner.run(number, runner.default_size << large_restarts, sigma)
        else:
            return
        regime.evaluations += result.evaluations
        regime.best = min(regime.best, result.best)
        if number == 2:
            small.best = large.best
