"""Tell from a run's first values whether the function needs other units or longer differences.

Watching evaluates nothing, so the run on an ordinary function is as it would be unwatched.
"""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from ipog_mvmo.algorithms import Algorithm
from ipog_mvmo.evaluation.calibration import Calibration
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.outcome import Outcome
from ipog_mvmo.evaluation.tally import INFEASIBLE
from ipog_mvmo.numerics.memory import Array

_DEFAULT = Calibration()
_TINY, _HUGE = 1e-2, 1e100  # All values are below the one, or above the other.
_SMALL_SPREAD = 1e-6  # The values differ by less than this share of their size,
_FAR, _SMALL_SPREAD_IF_LARGE = 1e7, 1e-2  # or by less than this share of a size above this.
_FEW_DIGITS, _FEW_BITS = 13, 24  # No value has more, if they were rounded.
_SPREAD_EXPONENT = 16  # Rescaled values spread over about 2^16.
_MAX_DOUBLINGS = 400  # So that a value near 1, in a basin not yet seen, does not overflow.
_SINGLE = float(np.finfo(np.float32).eps)


class _Recalibrate(Exception):
    """Ends the algorithm's first attempt. It carries the calibration for the second."""


def run_calibrated(
    algorithm: Algorithm,
    objective: Objective,
    options: Mapping[str, Any],
    rng: np.random.Generator,
    *,
    has_gradient: bool,
) -> Outcome:
    """Run the algorithm, and start it afresh on what budget is left if the function is unusual."""
    if algorithm.has_tolerances and objective.dim:
        objective.watch(_Watcher(objective, algorithm.takes_differences and not has_gradient))
    try:
        return algorithm.run(objective, options, rng)
    except _Recalibrate as unusual:
        objective.begin(*unusual.args)
    algorithm.solve(objective, rng, **options)
    return objective.outcome()


class _Watcher:
    def __init__(self, objective: Objective, takes_differences: bool) -> None:
        self._objective, self._takes_differences = objective, takes_differences
        gradient = objective.dim + 1
        self._enough = max(3 * gradient, min(30 * gradient, objective.remaining // 5))
        self._lowest, self._highest = objective.bounds[:, 1], objective.bounds[:, 0]
        self._seen: dict[int, float] = {}  # By a hash of the point.
        self._places: dict[float, list[float]] = {}  # Of each value, along the first variable.
        # For each variable, counts of steps by whether single precision can see them, and by
        # whether they changed the value.
        self._unseen_idle, self._unseen_changed, self._seen_changed = np.zeros((3, objective.dim))

    def __call__(self, points: Array, values: Array) -> None:
        objective = self._objective
        self._note_differences(points[:, objective.free], values)
        for point, value in zip(points, values.tolist(), strict=True):
            if value < (INFEASIBLE if objective.has_constraints else math.inf):
                self._seen[hash(point[objective.free].tobytes())] = value
                self._places.setdefault(value, []).append(point[objective.free[0]])
                self._lowest = np.minimum(self._lowest, point)
                self._highest = np.maximum(self._highest, point)
        if objective.evaluations < self._enough or not objective.running:
            return
        widths = np.ptp(objective.bounds, axis=1)
        has_moved = np.any(self._highest - self._lowest > 0.1 * widths)
        if has_moved and len(self._places) > 4:
            objective.watch(None)
            if (calibration := self._calibration()) != _DEFAULT:
                raise _Recalibrate(calibration)
        elif objective.evaluations > 10 * self._enough:
            objective.watch(None)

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
        values = list(self._places)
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
