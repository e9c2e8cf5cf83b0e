"""The evaluations that a model may use: ranked, in the unit cube, and limited in number."""

import math
from collections.abc import Iterable

import numpy as np

from ipog_mvmo.algorithms.surrogate.cube import Cube
from ipog_mvmo.evaluation.calibration import NOT_CALLED
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.point_cache import widened
from ipog_mvmo.evaluation.scales import seems_logarithmic, spans_decades
from ipog_mvmo.numerics.memory import Array, Indices

_MAX_KEPT = 800  # So that the time for a proposal does not grow.
_GRIDS = 24, 12, 8, 6, 4, 3, 2  # Cells along each feature.


class Archive:
    """Follows an objective's cache, whose points' bytes are in `known`.

    `rows` has each point's cost and constraints, with NaN for a failure. `ranked` has the points
    without one, feasible and cheap ones first.
    """

    def __init__(self, objective: Objective) -> None:
        self._objective, self.cache, self._taken = objective, objective.remember(), 0
        self.known: set[bytes] = set()
        self._guesses = spans_decades(objective)
        self.cube = Cube(objective, self._guesses)
        self.points, self.rows = np.empty((0, len(objective.bounds))), np.empty((0, 1))
        self.places = np.empty((0, objective.dim))
        self.ranked: Indices = np.empty(0, np.int64)

    def update(self, may_rescale: bool) -> list[bytes]:
        """Take in the new evaluations, and return their keys."""
        first = self._taken if self._taken <= self.cache.count else 0  # It may have started afresh.
        points, rows = self.cache.points[first:], self.cache.rows[first:]
        self._taken = self.cache.count
        if not (new := [x.tobytes() for x in points]):
            return new
        self.known.update(new)
        self.points = np.vstack([self.points, points])
        rows = np.where(np.abs(rows) < NOT_CALLED, rows, np.nan)
        self.rows = np.vstack([widened(self.rows, rows.shape[1]), rows])
        order = self._order()
        if len(order) > _MAX_KEPT:
            kept = np.union1d(order[: _MAX_KEPT // 3], np.arange(len(order))[-_MAX_KEPT // 2 :])
            self.points, self.rows = self.points[kept], self.rows[kept]
            order = self._order()
        guesses = seems_logarithmic(self._objective, self.points[order[0]])
        if may_rescale and np.any(guesses != self._guesses):
            self._guesses, self.cube = guesses, Cube(self._objective, guesses)
        self.places = self.cube.inside(self.points)
        self.features = self.cube.features(self.places)
        self.has_failed = np.asarray(np.isnan(self.rows).any(axis=1))
        self.ranked = order[~self.has_failed[order]]
        return new

    def _order(self) -> Indices:
        self.violations = np.maximum(self.rows[:, 1:], 0).sum(axis=1)
        self.violations[np.isnan(self.rows).any(axis=1)] = math.inf
        return np.lexsort((self.rows[:, 0], self.violations))

    def places_of(self, points: Iterable[Array]) -> Array:
        """Return the places of other points."""
        return self.cube.inside(np.reshape(list(points), (-1, self.points.shape[1])))

    def nearest(self, centre: int, among: Indices) -> Indices:
        """Return these points by their distance from the centre."""
        offsets = self.features[among] - self.features[centre]
        return among[np.argsort((offsets * offsets).sum(axis=1), kind="stable")]

    def spread_out(self, count: int) -> Indices:
        """Return the best point of each cell, of the finest grid that leaves so few."""
        for cells in _GRIDS:
            keys = np.ascontiguousarray(self.features[self.ranked] * (cells + 0.01), np.int8)
            first = np.unique(keys.view(f"V{keys.shape[1]}"), return_index=True)[1]
            if len(first) <= count:
                break
        return self.ranked[np.sort(first)[:count]]
