"""Turn the values of a user's constraints into g(x) <= 0, in units that suit their size."""

import math
from collections.abc import Sequence

import numpy as np

from ipog_mvmo.evaluation.user_constraints import EQUALITY_TOLERANCE, Constraint
from ipog_mvmo.numerics.compiler import entry
from ipog_mvmo.numerics.memory import Array

# A constraint whose values never exceed the first size, or an equality whose values exceed the
# second, is divided by a power of two: the tolerance would mean nothing, or could not be met.
_TINY, _HUGE = 1e-4, 1e9
_HUGE_EXPONENT = 16  # Of a huge equality's size, once it is divided.


class Inequalities:
    """One g for each finite side of each constraint. An equality has two, and a tolerance.

    It belongs to one run, whose evaluations reveal how many values each constraint has.
    """

    def __init__(self, constraints: Sequence[Constraint]) -> None:
        self._constraints = constraints
        self._sizes = [len(constraint.lower) for constraint in constraints]
        self._is_settled = [False] * len(constraints)
        self._arrange()

    def _arrange(self) -> None:
        limits = [
            np.broadcast_to([constraint.lower, constraint.upper], (2, size))
            for constraint, size in zip(self._constraints, self._sizes, strict=True)
        ]
        sides = np.concatenate([np.empty((2, 0)), *limits], axis=1).T
        self._sources, side = np.nonzero(np.isfinite(sides))
        self._limits, self._signs = sides[self._sources, side], 2.0 * side - 1.0
        self._slacks = np.where(sides[:, 0] == sides[:, 1], EQUALITY_TOLERANCE, 0.0)[self._sources]
        self._largest, self.units = np.abs(self._limits), np.ones(len(side))

    def settle(self, values: Sequence[Array | None]) -> None:
        """Note how many values each constraint has, or raise ValueError if that has changed."""
        for k, found in enumerate(values):
            if found is None:
                continue
            if len(found) != self._sizes[k]:
                if self._is_settled[k]:
                    name, size = self._constraints[k].name, self._sizes[k]
                    raise ValueError(f"{name} gave {len(found)} values, and earlier {size}.")
                self._sizes[k] = len(found)
                self._arrange()
            self._is_settled[k] = True

    def __call__(self, values: Sequence[Array | None]) -> Array:
        """Return every g, from each constraint's values. Of one that was not called, g is NaN."""
        parts = [
            np.full(size, np.nan) if found is None else found
            for found, size in zip(values, self._sizes, strict=True)
        ]
        flat = parts[0] if len(parts) == 1 else np.concatenate([np.empty(0), *parts])
        g = flat[self._sources]
        _compare(g, self._limits, self._signs, self.units, self._slacks, self._largest)
        return g

    def _suitable_units(self) -> Array:
        exponents = np.frexp(self._largest)[1]
        is_huge = (self._largest > _HUGE) & (self._slacks > 0)
        chosen = [exponents, exponents - _HUGE_EXPONENT]
        return np.ldexp(1.0, np.select([self._largest < _TINY, is_huge], chosen, 0))

    def choose_units(self) -> bool:
        """Suit the units to the values so far. Return whether that has changed any."""
        before, self.units = self.units, self._suitable_units()
        return not np.array_equal(before, self.units)

    def in_new_units(self, g: Array) -> Array:
        """Return a g from before `choose_units`."""
        return (g + self._slacks) / self.units - self._slacks if len(g) == len(self.units) else g

    def violations(self, g: Sequence[float] | Array) -> list[Array]:
        """Return how far each value of each constraint is violated, in its own units.

        NaN counts as inf. A tiny equality is held to its size, even before the units are chosen.
        """
        looser_by = self._slacks * np.maximum(self.units - self._suitable_units(), 0.0)
        excess = np.where(np.isnan(g), np.inf, g) * self.units + looser_by
        flat = np.zeros(sum(self._sizes))
        np.maximum.at(flat, self._sources, excess)
        return np.split(flat, np.cumsum(self._sizes)[:-1])


@entry
def _compare(
    g: Array, limits: Array, signs: Array, units: Array, slacks: Array, largest: Array
) -> None:
    """Turn values into g in place, and keep the largest finite distance from each limit."""
    for k in range(len(g)):
        excess = signs[k] * (g[k] - limits[k])
        if largest[k] < abs(excess) < math.inf:
            largest[k] = abs(excess)
        g[k] = excess / units[k] - slacks[k]
