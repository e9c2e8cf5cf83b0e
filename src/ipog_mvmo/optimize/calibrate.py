"""Tell from a run's first values whether the function needs other units or longer differences.

Watching evaluates nothing, so the run on an ordinary function is as it would be unwatched.
"""

import math
from collections.abc import Mapping
from decimal import Decimal
from itertools import pairwise
from typing import Any

import numpy as np

from ipog_mvmo.algorithms import Algorithm
from ipog_mvmo.evaluation.calibration import NOT_CALLED, Calibration
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.user_function import UserFunction
from ipog_mvmo.numerics.memory import Array

_DEFAULT = Calibration()
_TINY, _HUGE = 1e-2, 1e100  # All values are below the one, or above the other.
_SMALL_SPREAD = 1e-6  # The values differ by less than this share of their size,
_FAR, _SMALL_SPREAD_IF_LARGE = 1e7, 1e-2  # or by less than this share of a size above this.
_FEW_DIGITS, _FEW_BITS = 13, 24  # No value has more, if they were rounded.
_SPREAD_EXPONENT = 16  # Rescaled values spread over about 2^16.
_MAX_DOUBLINGS = 400  # So that a value near 1, in a basin not yet seen, does not overflow.
_PENALTY = 1e6  # Values this many times above all tiny ones are penalties.
_HIGH_COST, _HEADROOM, _MAX_INFEASIBLE = 1e20, 1e15, 1e290
_SINGLE = float(np.finfo(np.float32).eps)


class _Restart(Exception):
    """Ends an attempt of the algorithm, so that the next has this calibration."""

    def __init__(self, calibration: Calibration, changes_ranking: bool = False) -> None:
        self.calibration, self.changes_ranking = calibration, changes_ranking


def run_calibrated(
    algorithm: Algorithm,
    objective: Objective,
    options: Mapping[str, Any],
    rng: np.random.Generator,
    function: UserFunction,
    *,
    adapts_algorithm: bool,
) -> None:
    """Run the algorithm, and start it afresh on what budget is left if the function is unusual.

    The ranking by feasibility always follows the units. The algorithm's own tolerances and
    differences do so with `adapts_algorithm`.
    """
    watches_values = adapts_algorithm and algorithm.has_tolerances
    watches_units, attempt = objective.has_constraints, algorithm.run
    while True:
        if objective.dim and (watches_values or watches_units):
            differences = algorithm.takes_differences and not function.has_gradient
            objective.watch(
                _Watcher(objective, function, differences, watches_values, watches_units)
            )
        try:
            attempt(objective, options, rng)
            return
        except _Restart as restart:
            objective.begin(restart.calibration)
            if restart.changes_ranking:
                function.best_despite_rounding = None
                for row in objective.cache.rows if objective.cache else ():
                    row[1:] = function.inequalities.in_new_units(row[1:])
                objective.forget_best()
            watches_values &= restart.changes_ranking
        watches_units, attempt = False, algorithm.restart


class _Watcher:
    def __init__(
        self,
        objective: Objective,
        function: UserFunction,
        takes_differences: bool,
        watches_values: bool,
        watches_units: bool,
    ) -> None:
        self._objective, self._function = objective, function
        self._takes_differences = takes_differences
        self._watches_values, self._watches_units = watches_values, watches_units
        gradient = objective.dim + 1
        self._enough = max(3 * gradient, min(30 * gradient, objective.remaining // 5))
        self._first = objective.evaluations
        self._extent = objective.bounds[:, ::-1].copy()  # Of all points: the lowest, the highest.
        self._feasible_extent = self._extent.copy()
        self._costs: list[float] = []  # Also of infeasible points.
        self._seen: dict[int, float] = {}  # By a hash of the point.
        self._places: dict[float, list[float]] = {}  # Of each value, along the first variable.
        self._tiny_extent = self._extent.copy()
        # For each variable, counts of steps by whether single precision can see them, and by
        # whether they changed the value.
        self._unseen_idle, self._unseen_changed, self._seen_changed = np.zeros((3, objective.dim))

    def __call__(self, points: Array, values: Array) -> None:
        objective = self._objective
        if self._watches_units and objective.feasibility:
            self._costs += objective.feasibility.rows[: len(points), 0].tolist()
            _extend(self._extent, points)
        if self._watches_values:
            self._note_values(points, values)
        watched = objective.evaluations - self._first
        if watched < self._enough or not objective.running:
            return
        if self._watches_units and self._spread_of(self._extent).any():
            self._watches_units = False
            self._check_units()
        if self._spread_of(self._feasible_extent).any() and len(self._places) > 4:
            objective.watch(None)
            calibration = self._calibration()
            if calibration != _DEFAULT:
                raise _Restart(calibration._replace(infeasible=objective.calibration.infeasible))
        elif watched > 10 * self._enough or not (self._watches_values or self._watches_units):
            objective.watch(None)

    def _spread_of(self, extent: Array) -> Array:
        """Return along which free variables the points have covered much of the bounds."""
        widths = np.ptp(self._objective.bounds, axis=1)
        return (extent[:, 1] - extent[:, 0] > 0.1 * widths)[self._objective.free]

    def _check_units(self) -> None:
        """Restart if violations are too small to be ranked, or costs as high as their penalty."""
        costs = [cost for cost in self._costs if abs(cost) < NOT_CALLED] or [0.0]
        calibration, typical = _DEFAULT, sorted(costs)[len(costs) // 2]
        if max(costs) >= _DEFAULT.infeasible and typical > _HIGH_COST:
            infeasible = min(_HEADROOM * max(costs), _MAX_INFEASIBLE)
            calibration = Calibration(infeasible=infeasible)
        if self._function.inequalities.choose_units() or calibration != _DEFAULT:
            self._objective.watch(None)
            raise _Restart(calibration, changes_ranking=True)

    def _note_values(self, points: Array, values: Array) -> None:
        objective = self._objective
        self._note_differences(points[:, objective.free], values)
        ceiling = objective.calibration.infeasible if objective.has_constraints else math.inf
        points, values = points[values < ceiling], values[values < ceiling]
        for point, value in zip(points, values.tolist(), strict=True):
            self._seen[hash(point[objective.free].tobytes())] = value
            self._places.setdefault(value, []).append(point[objective.free[0]])
        _extend(self._feasible_extent, points)
        _extend(self._tiny_extent, points[np.abs(values) < _TINY])

    def _without_penalties(self) -> list[float]:
        """Return the values, but for those that lie far above tiny ones from all over the box."""
        values = sorted(self._places)
        for count, (low, high) in enumerate(pairwise(values), start=1):
            size = max(abs(values[0]), abs(low))
            if count > 4 and size < _TINY and high > max(_PENALTY * size, _TINY):
                # A descent also ends far below its start, but that start is high.
                is_no_descent = next(iter(self._places)) <= low or values[-1] < 2 * high
                if is_no_descent and self._spread_of(self._tiny_extent).all():
                    return values[:count]
        return values

    def _note_differences(self, points: Array, values: Array) -> None:
        """Count the difference steps that single precision can and cannot resolve.

        In a batch of forward differences, row j leaves an earlier point along variable j.
        """
        if len(points) == self._objective.dim > 1:
            base = np.roll(points, 1, axis=0).diagonal()
            if (value := self._seen.get(hash(base.tobytes()))) is not None:
                with np.errstate(over="ignore"):
                    is_visible = points.diagonal().astype(np.float32) != base.astype(np.float32)
                has_changed, variables = values != value, slice(len(points))
                self._unseen_idle[variables] += ~is_visible & ~has_changed
                self._unseen_changed[variables] += ~is_visible & has_changed
                self._seen_changed[variables] += is_visible & has_changed

    def _calibration(self) -> Calibration:
        values = self._without_penalties()
        limits = self._objective.bounds[self._objective.free]
        if any(
            np.ptp(self._places.get(v, [0])) > 0.1 * np.ptp(limits[0]) for v in (0, max(values))
        ):
            return _DEFAULT  # A plateau says nothing about the values elsewhere.
        least, most = min(map(abs, values)), max(map(abs, values))
        spread = min(max(values) - min(values), np.finfo(float).max)
        has_small_spread = spread < least * (
            _SMALL_SPREAD_IF_LARGE if least > _FAR else _SMALL_SPREAD
        )
        factor = 1.0
        if most < _TINY or least > _HUGE or (has_small_spread and spread < 1):
            factor = math.ldexp(1.0, min(_SPREAD_EXPONENT - math.frexp(spread)[1], _MAX_DOUBLINGS))

        relative, absolute = rounding_of(values)
        min_step = _DEFAULT.min_step
        if self._rounds_its_argument():
            widest = float(np.max(np.abs(limits).max(axis=1) / np.ptp(limits, axis=1)))
            min_step = min(16 * _SINGLE * widest, 1e-2)
        is_coarse = (
            has_small_spread or relative > _DEFAULT.relative_noise or min_step > _DEFAULT.min_step
        )
        if not (is_coarse and self._takes_differences):
            return Calibration(factor)
        # A difference's error is least where that of rounding equals that of curvature.
        balanced = min(math.sqrt((relative * most + absolute) / spread), 1e-2)
        step = max(balanced, 4 * min_step, _DEFAULT.forward_step)
        longest = max(4 * step, _DEFAULT.max_step)
        return Calibration(factor, relative, absolute * factor, step, min_step, longest)

    def _rounds_its_argument(self) -> bool:
        """Return whether the objective ignores every step that single precision cannot resolve."""
        idle = self._unseen_idle[self._seen_changed > 0].sum()
        return bool(idle > 2 and not self._unseen_changed.any())


def _extend(extent: Array, points: Array) -> None:
    extent[:, 0] = np.vstack([points, extent[:, 0]]).min(axis=0)
    extent[:, 1] = np.vstack([points, extent[:, 1]]).max(axis=0)


def rounding_of(values: list[float]) -> tuple[float, float]:
    """Return the relative and the absolute rounding that the digits of these values show."""
    if all(value.is_integer() and abs(value) < 1 << 16 for value in values):
        return _DEFAULT.relative_noise, 0.0  # A count, which has no slope to be found.
    odd_parts = (n // (n & -n) for n, _ in map(float.as_integer_ratio, filter(None, values)))
    bits = max(map(int.bit_length, odd_parts))
    decimals = [Decimal(repr(value)).normalize().as_tuple() for value in filter(None, values)]
    digits = max(len(decimal.digits) for decimal in decimals)
    last_place = 10.0 ** min(int(decimal.exponent) for decimal in decimals)
    binary = math.ldexp(1.0, 1 - bits) if bits <= _FEW_BITS else _DEFAULT.relative_noise
    return (max(binary, 10.0 ** (1 - digits)), last_place) if digits <= _FEW_DIGITS else (binary, 0)
