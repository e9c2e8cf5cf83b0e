"""An objective's free variables in the unit cube, each on its scale."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.scales import Scales
from ipog_mvmo.numerics.memory import Array

CHOICE_FEATURE = 0.25  # Two values of a choice are then a third of a variable's range apart.


class Cube:
    """Maps points to the cube and back, and to a model's features."""

    def __init__(self, objective: Objective, guesses: Any = False) -> None:
        self._objective, self._scales = objective, Scales(objective, guesses)
        free, bounds = objective.free, objective.bounds.copy()
        bounds[self._scales.scaled] = 0, 1
        self._lower, self._width = bounds[free, 0], np.ptp(bounds[free], axis=1)
        self.dim, self.is_choice = objective.dim, objective.is_choice[free]
        self._steps, self.is_discrete = objective.steps[free], objective.steps[free] > 0
        widths = np.ptp(objective.bounds[free], axis=1)
        self._counts = np.rint(widths / np.where(self.is_discrete, self._steps, widths))
        self.size = math.prod(map(int, self._counts)) if self.is_discrete.all() else math.inf
        repeats = np.where(self.is_choice, self._counts, 1).astype(int)
        self.variable_of = np.repeat(np.arange(self.dim), repeats)
        self._of_choices = np.flatnonzero(self.is_choice[self.variable_of])
        self._sizes = self._counts[self.variable_of[self._of_choices]]
        self._levels = np.concatenate([np.arange(count) for count in repeats])[self._of_choices]

    def inside(self, points: Array) -> Array:
        """Return the places of whole points."""
        return (self._scales.forward(points)[:, self._objective.free] - self._lower) / self._width

    def outside(self, places: Array) -> Array:
        """Return the whole points at these places, before rounding."""
        objective = self._objective
        points = self._scales.back(
            objective.with_fixed_variables(self._lower + places * self._width)
        )
        return np.clip(points, *objective.limits.T)

    def snapped(self, places: Array, shift: Array | float = 0.0) -> Array:
        """Move each discrete variable to its nearest value, and then by `shift` steps."""
        if not self.is_discrete.any():
            return np.clip(places, 0, 1)
        objective, places = self._objective, np.clip(places, 0, 1)
        lower, upper = objective.limits[objective.free].T
        steps = np.where(self.is_discrete, self._steps, 1)
        counts = np.rint((self.outside(places)[:, objective.free] - lower) / steps) + shift
        points = objective.with_fixed_variables(np.clip(lower + counts * steps, lower, upper))
        return np.where(self.is_discrete, self.inside(points), places)

    def features(self, places: Array) -> Array:
        """Give each value of a choice a feature of its own."""
        if not len(self._of_choices):
            return places
        features = places[:, self.variable_of]
        is_level = np.floor(features[:, self._of_choices] * self._sizes) == self._levels
        features[:, self._of_choices] = CHOICE_FEATURE * is_level
        return features

    def every_point(self) -> Iterator[Array]:
        """Yield the points of a finite space in turn."""
        objective = self._objective
        for number in range(0 if self.size == math.inf else int(self.size)):
            x, rest = objective.limits[:, 0].copy(), number
            for j, count in zip(objective.free, self._counts, strict=True):
                rest, level = divmod(rest, int(count))
                x[j] += level * objective.steps[j]
            yield x
