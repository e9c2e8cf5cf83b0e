"""Score perturbations of good points by a Gaussian process's lower confidence bound."""

import math

import numpy as np

from ipog_mvmo.algorithms.surrogate.archive import Archive
from ipog_mvmo.algorithms.surrogate.cube import CHOICE_FEATURE, Cube
from ipog_mvmo.algorithms.surrogate.distances import Distances
from ipog_mvmo.algorithms.surrogate.gaussian_process import GaussianProcess
from ipog_mvmo.numerics.dense import exps, logs, product
from ipog_mvmo.numerics.memory import Array, Indices

NOISY = 0.03  # A model's variance of noise, over that of its function.
APART = 0.3  # The radius of the region round a centre that has stalled.
_CANDIDATES, _REFINED, _REFINEMENTS = 120, 50, 2
_MAX_FAILED, _MAX_PENDING = 30, 32
# Penalties, in deviations of the warped costs:
_UNINFORMATIVE, _AVOIDED, _INFEASIBLE, _REPEATED = 3.0, 5.0, 10.0, 1e6


class Acquisition:
    """A model that is fitted to the points `near`, in units of their spread round the `centre`."""

    def __init__(
        self, model: GaussianProcess, archive: Archive, near: Indices, centre: int, pending: Array
    ) -> None:
        self._model, self._archive, cube = model, archive, archive.cube
        self._centre = archive.features[centre]
        offsets = archive.features[near] - self._centre
        squares = np.bincount(cube.variable_of, (offsets * offsets).sum(axis=0))
        spreads = np.where(squares > 0, np.sqrt(squares / len(near)), 0.1)
        self._spreads = np.where(cube.is_choice, CHOICE_FEATURE, spreads)[cube.variable_of]
        self._known = Distances(offsets / self._spreads)
        outputs, self._zeros = _warped(archive.rows[near])
        for _ in range(1 if model.fits > 8 else 4):
            model.fit(self._known.points, outputs)
        self._failed = None
        if archive.has_failed.any():
            failed = archive.nearest(centre, np.flatnonzero(archive.has_failed))[:_MAX_FAILED]
            self._failed = Distances(self._in_units(cube.features(archive.places[failed])))
        if len(pending):
            model.also_know(self._in_units(cube.features(pending[-_MAX_PENDING:])))

    def _in_units(self, features: Array) -> Array:
        return (features - self._centre) / self._spreads

    def best_places(
        self,
        ranked: Indices,
        kappa: float,
        avoided: Distances | None,
        rng: np.random.Generator,
        far: bool,
    ) -> Array:
        """Return candidates, the most promising first. With `far`, half lie anywhere."""
        cube = self._archive.cube
        leaders = cube.dim + 4
        good = self._archive.places[ranked[: 4 * leaders]]
        if self._model.noise > NOISY / 10 and len(self._zeros) == 1:  # The best may be luck.
            means = self._model.predict(self._in_units(cube.features(good)))[0][:, 0]
            good = good[np.argsort(means, kind="stable")]
        # The wider choice keeps the steps from shrinking too soon.
        places = _perturbed(cube, good[: leaders * rng.choice([1, 3])], _CANDIDATES, 1.0, rng)
        if far:
            places[::2] = cube.snapped(rng.random((_CANDIDATES // 2, cube.dim)))
        scores = self._scores(places, kappa, avoided)
        for _ in range(_REFINEMENTS):
            good = places[np.argsort(scores, kind="stable")[:leaders]]
            more = _perturbed(cube, good, _REFINED, 0.4, rng)
            places = np.vstack([places, more])
            scores = np.append(scores, self._scores(more, kappa, avoided))
        return places[np.argsort(scores, kind="stable")]

    def _scores(self, places: Array, kappa: float, avoided: Distances | None) -> Array:
        features = self._archive.cube.features(places)
        z = self._in_units(features)
        mean, deviation = self._model.predict(z)
        scores = mean[:, 0] - kappa * deviation[:, 0]
        scores += _UNINFORMATIVE * (deviation[:, 0] < 0.7 * self._model.deviations_of_noise[0])
        if len(self._zeros) > 1:
            constraints = (mean + (0.5 - kappa / 2) * deviation - self._zeros)[:, 1:]
            excess = np.maximum(constraints, 0).sum(axis=1)
            scores += _INFEASIBLE * ((excess > 0) + 100 * excess)
        to_known = self._known.to_nearest(z)
        scores += _REPEATED * (to_known < 1e-10)
        if self._failed:
            scores += _AVOIDED * (self._failed.to_nearest(z) < to_known)
        if avoided:
            scores += _AVOIDED * (avoided.to_nearest(features) < APART**2)
        return np.asarray(scores)


def _perturbed(
    cube: Cube, good: Array, count: int, reach: float, rng: np.random.Generator
) -> Array:
    """Move the first good point: in some variables, or as the others differ from it."""
    shape, offsets = (count, cube.dim), (good - good[0]) / math.sqrt(len(good))
    spreads = np.sqrt((offsets * offsets).sum(axis=0))
    spreads = np.maximum(spreads, max(0.1 * spreads.sum() / cube.dim, 1e-9))
    kinds, shares, more, powers = rng.random((4, count, 1))
    sizes, draws = reach * exps(3.5 * powers - 2.5), rng.random(shape)
    is_moved = draws <= np.maximum(shares * more, draws.min(axis=1, keepdims=True))
    steps = _bell(rng, shape) * np.where(kinds < 0.15 * reach, 0.25, sizes * spreads) * is_moved
    along = product(_bell(rng, (count, len(good))), offsets) * sizes
    places = good[0] + np.where(kinds > 0.6, along, steps) * ~cube.is_choice
    is_flipped = rng.random(shape) < 0.5 / cube.dim
    places = np.where(is_flipped & cube.is_choice, rng.random(shape), places)
    return cube.snapped(places, (is_flipped & ~cube.is_choice) * np.sign(rng.random(shape) - 0.5))


def _bell(rng: np.random.Generator, shape: tuple[int, int]) -> Array:
    """Draw nearly normal numbers. NumPy's normal ones depend on the system's library."""
    first, second, third = rng.random((3, *shape))
    return np.asarray(2 * (first + second + third) - 3)


def from_0_to_1(values: Array) -> Array:
    """Shift and scale values, without overflow."""
    values = values / 2 - values.min() / 2
    return np.asarray(values / (values.max() or 1))


def _warped(rows: Array) -> tuple[Array, Array]:
    """Return costs and constraints with their large values drawn in, and where each now is 0."""
    values = np.column_stack([from_0_to_1(rows[:, 0]), rows[:, 1:]])
    sizes = np.abs(values)
    units = np.maximum(np.median(sizes, axis=0), 1e-15 * sizes.max(axis=0) + 1e-300)
    warped = np.sign(values) * logs(1 + sizes / units)
    means = warped.sum(axis=0) / len(rows)
    spreads = np.sqrt(((warped - means) * (warped - means)).sum(axis=0) / len(rows))
    spreads = np.where(spreads > 0, spreads, 1)
    return (warped - means) / spreads, -means / spreads
