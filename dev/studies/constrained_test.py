"""Test `auto` beside two of SciPy's methods on CEC 2006's constrained problems, through pygmo.

A run is solved by a feasible point within 1e-4 of the best known cost, relatively. Equalities hold
within 1e-4, as in the competition. Each distinct point counts as one evaluation.
"""

import argparse
import contextlib
import warnings
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pygmo
from scipy import optimize

from ipog_mvmo import minimize
from ipog_mvmo.numerics.memory import Array

DEVELOPMENT = (1, 3, 5, 6, 8, 9, 10, 11, 13)
TEST = (2, 7, 12, 14, 15, 16, 17, 18, 19, 21, 23, 24)
_TOLERANCE = 1e-4


class BudgetUsed(Exception):
    """Ends a peer's run."""


class Counted:
    """One problem, which counts points and notes whether any has solved it."""

    def __init__(self, number: int, per_dim: int) -> None:
        source = pygmo.cec2006(number)
        self.problem = pygmo.problem(source)
        self.bounds = np.transpose(self.problem.get_bounds())
        self.equalities, self.budget = self.problem.get_nec(), per_dim * len(self.bounds)
        best = self.problem.fitness(source.best_known())[0]
        self.goal, self.is_solved = best + _TOLERANCE * abs(best), False
        self.limits = np.where(np.arange(self.problem.get_nc()) < self.equalities, _TOLERANCE, 0)
        self._recent: dict[bytes, Array] = {}
        self._count = 0

    def __call__(self, x: Array) -> Array:
        if (key := x.tobytes()) not in self._recent:
            if self.is_solved or self._count == self.budget:
                raise BudgetUsed
            self._count += 1
            self._recent[key] = found = self.problem.fitness(np.clip(x, *self.bounds.T))
            split = 1 + self.equalities
            sizes = np.concatenate([np.abs(found[1:split]), found[split:]])
            self.is_solved = bool(np.all(sizes <= self.limits) and found[0] <= self.goal)
        return self._recent[key]

    def arguments(self, margin: float = 0.0) -> dict[str, Any]:
        """Return the bounds, and the constraints, each tightened by the margin."""
        limits = np.where(self.limits > 0, margin - self.limits, -np.inf), self.limits - margin
        constraint = optimize.NonlinearConstraint(lambda x: self(x)[1:], *limits)
        return {"bounds": self.bounds, "constraints": constraint}


def auto(f: Counted, rng: np.random.Generator) -> None:
    """Run our method."""
    minimize(lambda x: f(x)[0], method="auto", max_evals=f.budget, rng=rng, **f.arguments())


def restarted_slsqp(f: Counted, rng: np.random.Generator) -> None:
    """Restart SLSQP from random points. Without a margin it often ends just outside."""
    while True:
        start, options = rng.uniform(*f.bounds.T), {"maxiter": 200, "ftol": 1e-10}
        optimize.minimize(
            lambda x: f(x)[0], start, method="SLSQP", options=options, **f.arguments(1e-8)
        )


def differential_evolution(f: Counted, rng: np.random.Generator) -> None:
    """Restart SciPy's differential evolution."""
    while True:
        optimize.differential_evolution(lambda x: f(x)[0], rng=rng, **f.arguments())


METHODS = {"`auto`": auto, "restarted SLSQP": restarted_slsqp, "SciPy's DE": differential_evolution}


def is_solved(method: str, number: int, seed: int, per_dim: int) -> bool:
    """Make one run."""
    f = Counted(number, per_dim)
    with contextlib.suppress(BudgetUsed), warnings.catch_warnings(action="ignore"):
        METHODS[method](f, np.random.default_rng([number, seed]))
    return f.is_solved


def main() -> None:
    """Write the number of solved runs of each problem."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="such as data/measurements/cec2006.csv")
    parser.add_argument("--development", action="store_true", help="the other nine problems")
    arguments = parser.parse_args()
    numbers, seeds = (DEVELOPMENT, range(101, 106)) if arguments.development else (TEST, (1, 2, 3))
    columns = ["method", "problem", "seed", "evaluations_per_dim"]
    runs = pd.DataFrame(product(METHODS, numbers, seeds, [2000]), columns=columns)
    with ProcessPoolExecutor() as pool:
        runs["solved"] = list(pool.map(is_solved, *(runs[name].tolist() for name in columns)))
    runs.to_csv(arguments.out, index=False)
    print(runs.pivot_table("solved", "method", "problem", "sum", margins=True))


if __name__ == "__main__":
    main()
