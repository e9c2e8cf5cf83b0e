"""Active CMA-ES with restarts in two regimes, large and small populations (Loshchilov, 2013).

It follows the author's released program; docs/baselines.md lists the details.
"""

import math
from dataclasses import dataclass

import numpy as np

from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.algorithms.parts import cma
from ipog_mvmo.algorithms.parts.cma_run import Limits, allocate_history, run_cma
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.numerics.elementary import portable_log, portable_power
from ipog_mvmo.numerics.random import new_random

LABEL = "NBIPOPaCMA"
HAS_TOLERANCES = True
OPTIONS = {
    "sigma0": Option(0.6, above=0, at_most=100),  # In widths of the box.
    "bounded": Option(True),
    "eigen_gap": Option(1.0, at_least=0, at_most=10),  # In units of 1 / (D (c_1 + c_mu)).
}

_MOST_LARGE_RESTARTS = 9


@dataclass
class Regime:
    evaluations: int = 0
    best: float = math.inf


class Runner:
    """Makes single CMA-ES runs on one objective."""

    def __init__(
        self, objective: Objective, rng: np.random.Generator, bounded: bool, eigen_gap: float
    ) -> None:
        self.objective, self.n = objective, objective.dim
        self.default_size = 4 + int(3 * portable_log(float(self.n)))
        self._bounded, self._eigen_gap, self._random = bounded, eigen_gap, new_random(rng)
        self._distribution = cma.allocate_distribution(self.n)
        self._history = allocate_history(self.n)
        self._default_arrays = cma.allocate_generation(self.n, self.default_size)

    def run(self, number: int, size: int, sigma: float, generations: float = math.inf) -> Regime:
        """Make the scheme's `number`-th run, from 1; return its cost and its best value."""
        n, before = self.n, self.objective.evaluations
        rates = cma.learning_rates(n, size)
        limits = Limits(
            generations=min(generations, 100 + 50 * (n + 3) ** 2 / math.sqrt(size)),
            # The author's program sizes this as if every restart had doubled the population.
            recent=10 - (-30 * n // (self.default_size << min(number - 1, 30))),
            eigen_gap=max(1, math.ceil(self._eigen_gap / (n * (rates.c_1 + rates.c_mu)))),
            is_bounded=self._bounded,
        )
        is_default = size == self.default_size
        arrays = self._default_arrays if is_default else cma.allocate_generation(n, size)
        state = (self._distribution, *arrays, self._history)
        best = run_cma(self.objective.tally, *state, rates, limits, sigma, self._random)
        return Regime(self.objective.evaluations - before, best)


def solve(
    objective: Objective, rng: np.random.Generator, sigma0: float, bounded: bool, eigen_gap: float
) -> None:
    if not bounded:
        objective.allow_points_outside()
    runner = Runner(objective, rng, bounded, eigen_gap)
    while objective.running:
        restart_scheme(runner, sigma0, rng)


def restart_scheme(runner: Runner, sigma0: float, rng: np.random.Generator) -> None:
    """Share evaluations between the regimes, two to one in favour of the better one."""
    first = runner.run(1, runner.default_size, sigma0)
    small = Regime(2 * first.evaluations, first.best)  # The author's program books it twice.
    large = Regime(0, first.best)
    number, large_restarts = 1, 0
    while runner.objective.running:
        number += 1
        ratio = 0.5 if large.best < small.best else 2.0
        if small.evaluations < ratio * large.evaluations:
            sigma = sigma0 * portable_power(0.01, rng.random())
            generations = 0.5 * large.evaluations / runner.default_size
            regime, result = small, runner.run(number, runner.default_size, sigma, generations)
        elif large_restarts < _MOST_LARGE_RESTARTS:
            large_restarts += 1
            sigma = sigma0 / portable_power(1.6, float(large_restarts))
            regime, result = large, runner.run(number, runner.default_size << large_restarts, sigma)
        else:
            return
        regime.evaluations += result.evaluations
        regime.best = min(regime.best, result.best)
        if number == 2:
            small.best = large.best
