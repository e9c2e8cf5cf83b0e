"""Propose points from all that an objective remembers, any number at a time.

A Gaussian process is fitted to the points nearest a centre, and scores perturbations of it. Some
proposals minimise a quadratic instead, and some come from a model of the whole cube. Where progress
stalls, the centre moves to the best point elsewhere. It returns for the last quarter of the budget.
The numbers were chosen on the problems of dev/studies/costly/problems.py.
"""

import math
from itertools import chain

import numpy as np

from ipog_mvmo.algorithms.surrogate import quadratic
from ipog_mvmo.algorithms.surrogate.acquisition import APART, NOISY, Acquisition
from ipog_mvmo.algorithms.surrogate.archive import Archive
from ipog_mvmo.algorithms.surrogate.cube import Cube
from ipog_mvmo.algorithms.surrogate.distances import Distances
from ipog_mvmo.algorithms.surrogate.gaussian_process import GaussianProcess
from ipog_mvmo.evaluation import tally
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.numerics.memory import Array, Indices

_MAX_FITTED = 90  # Points in a model.
_KAPPAS = 0.0, 2.0, 0.5, 1.0, 0.0  # Deviations below the mean, in turn.
_GLOBAL_EVERY, _QUADRATIC_EVERY = 7, 4
_SURPLUSES = 1.3, 5.0  # Of a quadratic's points, in turn. The larger sees through noise.
_PATIENCE_PER_DIM, _MAX_RETIRED = 8, 20
_LAST_QUARTER = 0.75


class Search:
    """Proposes points for a run of `budget` evaluations, and learns their values by itself."""

    def __init__(self, objective: Objective, rng: np.random.Generator, budget: int) -> None:
        self._objective, self._rng, self._budget = objective, rng, budget
        self._archive = archive = Archive(objective)
        self.pending: dict[bytes, Array] = {}  # The points that have no value yet.
        self._local, self._global = (GaussianProcess(archive.cube.variable_of) for _ in range(2))
        self._retired: list[Array] = []  # Centres that have stalled.
        self._turn = self._last_gain = 0
        self._level = math.inf, math.inf  # The centre's violation and cost, at its last gain.
        self._in_turn = archive.cube.every_point()
        self._first = max(2 * objective.dim + 2, 8)
        shape = max(self._first - archive.cache.count, 0), objective.dim
        strata = np.argsort(rng.random(shape), axis=0, kind="stable")
        design = (strata + rng.random(shape)) / max(shape[0], 1)  # A Latin hypercube.
        # Every other point takes wide bounds as linear.
        self._design = [*archive.cube.outside(design[::2]), *Cube(objective).outside(design[1::2])]

    def propose(self, count: int) -> list[Array]:
        """Return points that are neither known nor pending: `count`, or all that there are."""
        for key in self._archive.update(may_rescale=self._turn > 0):
            self.pending.pop(key, None)
        left = self._archive.cube.size - len(self._archive.known) - len(self.pending)
        points = (self._next() for _ in range(int(min(count, left))))
        with np.errstate(over="ignore", invalid="ignore"):  # Values may be near the largest float.
            return [x for x in points if x is not None]

    def _next(self) -> Array | None:
        cube, known = self._archive.cube, self._archive.known
        ranked = [self._design.pop()] if self._design else cube.outside(self._best_places())
        at_random = (cube.outside(self._rng.random((1, cube.dim)))[0] for _ in range(20))
        for x in map(self._objective.rounded, chain(ranked, at_random, self._in_turn)):
            if (key := x.tobytes()) not in known and key not in self.pending:
                self.pending[key] = x
                return x
        return None

    def _best_places(self) -> Array:
        archive, rng, dim = self._archive, self._rng, self._objective.dim
        features = archive.cube.features
        ranked, pending = archive.ranked, archive.places_of(self.pending.values())
        if len(ranked) < 3 or np.all(archive.rows[ranked] == archive.rows[ranked[0]]):
            places = archive.cube.snapped(rng.random((40, dim)))
            taken = Distances(features(np.vstack([archive.places, pending[-_MAX_FITTED:]])))
            gaps = taken.to_nearest(features(places))
            return places[np.argsort(-gaps, kind="stable")]
        self._turn = turn = self._turn + 1
        is_late = self._objective.evaluations + len(pending) > _LAST_QUARTER * self._budget
        avoided = None
        if self._retired and not is_late:
            avoided = Distances(features(archive.places_of(self._retired)))
        bolder = 0.5 * bool(self.pending)

        # Where the local values are mostly noise, only points further apart show the trend.
        is_noisy = self._local.noise > NOISY and turn % 3
        if is_noisy or (turn % _GLOBAL_EVERY == 0 and not is_late):
            near = archive.spread_out(_MAX_FITTED)
            model = Acquisition(self._global, archive, near, ranked[0], pending)
            if is_noisy:
                return model.best_places(ranked, 0.5 + bolder, None, rng, far=False)
            return model.best_places(ranked, 2.0 + bolder, avoided, rng, far=True)

        if not is_late:
            ranked = self._beyond(avoided)
        near = archive.nearest(ranked[0], archive.ranked)
        if turn % _QUADRATIC_EVERY == 1:
            surplus = _SURPLUSES[turn // _QUADRATIC_EVERY % 2]
            if (place := quadratic.minimum(archive, near, pending, surplus)) is not None:
                return place[None]
        near = near[: min(30 + 7 * dim, _MAX_FITTED)]
        kappa = _KAPPAS[turn % len(_KAPPAS)] * (0.5 if is_late else 1) + bolder
        model = Acquisition(self._local, archive, near, ranked[0], pending)
        return model.best_places(ranked[np.isin(ranked, near)], kappa, avoided, rng, far=False)

    def _beyond(self, avoided: Distances | None) -> Indices:
        """Return the points that may be the centre, best first. Retire one that has stalled."""
        archive, ranked = self._archive, self._archive.ranked
        if avoided:
            gaps = avoided.to_nearest(archive.cube.features(archive.places[ranked]))
            ranked = ranked[gaps >= APART**2]
        if not len(ranked):
            self._retired, ranked = [], archive.ranked
        level = archive.violations[ranked[0]], archive.rows[ranked[0], 0]
        patience = 10 + _PATIENCE_PER_DIM * self._objective.dim + len(self.pending)
        if level < (0.9 * self._level[0], self._level[1] - self._least_gain(level[1])):
            self._level, self._last_gain = level, self._turn
        elif self._turn - self._last_gain > patience:
            self._retired = [*self._retired[-_MAX_RETIRED:], archive.points[ranked[0]]]
            self._level, self._last_gain = (math.inf, math.inf), self._turn
        return ranked

    def _least_gain(self, cost: float) -> float:
        """A gain must matter beside the lead of the best points, and the spread of early ones."""
        rows = self._archive.rows
        best = rows[self._archive.ranked[: self._first], 0]
        early = np.sort(rows[: 2 * self._first, 0])
        spread = np.nan_to_num(early[len(early) // 4] - early[0])
        return float(max(0.01 * (np.median(best) - best[0]), 0.1 * (cost - best[0]), 1e-4 * spread))


def search(objective: Objective, rng: np.random.Generator, evaluations: int) -> None:
    """Spend so many evaluations, in batches of one for each worker, or exhaust the space."""
    with objective.share(evaluations, phase="model"):
        proposer = Search(objective, rng, objective.evaluations + objective.remaining)
        while objective.running:
            if points := proposer.propose(min(objective.workers, objective.remaining)):
                objective.evaluate(np.array(points))
                tally.count_iteration(objective.address)
            else:
                objective.end("exhausted")
