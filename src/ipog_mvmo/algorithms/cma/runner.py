"""Set up CMA-ES runs of any population size, for a scheme of restarts to choose from."""

import math
from dataclasses import dataclass

import numpy as np

from ipog_mvmo.algorithms.cma import strategy
from ipog_mvmo.algorithms.cma.run import Limits, allocate_history, run_cma
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.numerics.elementary import portable_log
from ipog_mvmo.numerics.random import new_random


@dataclass
class Regime:
    """The cost and the best value of one run, or of several of a kind."""

    evaluations: int = 0
    best: float = math.inf


class Runner:
    """Runs CMA-ES on one objective, one restart at a time."""

    def __init__(
        self,
        objective: Objective,
        rng: np.random.Generator,
        bounded: bool = True,
        eigen_gap: float = 1.0,
        stops_early: bool = False,
    ) -> None:
        self.objective, self.n = objective, objective.dim
        self.default_size = 4 + int(3 * portable_log(float(self.n)))
        self._bounded, self._eigen_gap, self._random = bounded, eigen_gap, new_random(rng)
        self._stops_early = stops_early
        self._distribution = strategy.allocate_distribution(self.n)
        self._history = allocate_history(self.n)
        self._default_arrays = strategy.allocate_generation(self.n, self.default_size)

    def run(self, number: int, size: int, sigma: float, generations: float = math.inf) -> Regime:
        """Make the scheme's `number`-th run, from 1; return its cost and its best value."""
        n, before = self.n, self.objective.evaluations
        rates = strategy.learning_rates(n, size)
        limits = Limits(
            generations=min(generations, 100 + 50 * (n + 3) ** 2 / math.sqrt(size)),
            # Loshchilov's program sizes this as if every restart had doubled the population.
            recent=10 - (-30 * n // (self.default_size << min(number - 1, 30))),
            eigen_gap=max(1, math.ceil(self._eigen_gap / (n * (rates.c_1 + rates.c_mu)))),
            is_bounded=self._bounded,
            stops_early=self._stops_early,
        )
        is_default = size == self.default_size
        arrays = self._default_arrays if is_default else strategy.allocate_generation(n, size)
        state = (self._distribution, *arrays, self._history)
        best = run_cma(self.objective.tally, *state, rates, limits, sigma, self._random)
        return Regime(self.objective.evaluations - before, best)
