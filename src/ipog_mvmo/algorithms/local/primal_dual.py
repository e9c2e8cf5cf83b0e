"""A primal-dual interior point method for g(x) <= 0 within bounds, from any starting point.

It follows Nocedal and Wright, Numerical Optimization, 2nd edition, Chapter 19: slacks g + s = 0,
a damped BFGS model of the Lagrangian, and an l1 merit function with a second-order correction.
The bounds are further rows of g. Two opposite rows that leave almost no room are one equality.
"""

import contextlib
import math
from typing import Any, NamedTuple

import numpy as np

from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.numerics.dense import dot, solve_normal, sum_of_logs
from ipog_mvmo.numerics.memory import Array

_TO_BOUNDARY = 0.995
_ARMIJO = 1e-4
_DAMPING = 0.2  # Powell's
_MAX_TRIALS = 8
_MAX_FAILURES = 3
_EQUALITY_WEIGHT = 1e8  # The inverse of the regularisation of an equality's multiplier.
_MIN_PENALTY = 0.3  # Or the first steps may go far into the infeasible region.
_RESTART_MU = 1e-3
_MAX_CURVATURE = 1e4  # A model beyond this takes steps so short that they look like convergence.
_HUGE = 1e300  # Values beyond this count as missing.


class Schedule(NamedTuple):
    """The barrier's first and last weight, the start's distance from the bounds, and limits."""

    mu: float
    final_mu: float
    margin: float
    max_iterations: int  # Of each attempt.
    attempts: int
    equality_width: float  # A narrower range for a constraint's value is taken as an equality.


class _RunEnded(Exception):
    """The budget is used up, or the run has stopped."""


class _Step(NamedTuple):
    point: Array
    slacks: Array
    multipliers: Array
    decrement: float  # The squared Newton decrement.


def descend(objective: Objective, start: Array, schedule: Schedule) -> tuple[Array, float]:
    """Move the real variables of `start` towards a local minimum.

    Return the last point and its cost, which is inf unless that point is nearly feasible. Scales
    from a distant start go out of date, so a solve that does not converge begins again where it is.
    """
    point, cost = start, math.inf
    with contextlib.suppress(_RunEnded), np.errstate(all="ignore"):
        for _ in range(schedule.attempts):
            solver = _Solver(objective, point, schedule)
            cost = solver.solve()
            point = solver.in_bounds(solver.point[None])[0]
            if solver.is_finished:
                break
            schedule = schedule._replace(mu=min(schedule.mu, _RESTART_MU))
    return point, cost


class _Solver:
    """Moves the real variables in the unit cube. The cost and each g are scaled at the start."""

    def __init__(self, objective: Objective, start: Array, schedule: Schedule) -> None:
        self.objective, self.start, self.schedule = objective, start, schedule
        self.lower, self.upper = objective.bounds[objective.real].T
        unit = (start[objective.real] - self.lower) / (self.upper - self.lower)
        self.point = np.clip(unit, schedule.margin, 1 - schedule.margin)
        self.identity = np.eye(len(unit))
        self.rows: Any = slice(None)  # These three leave the first values as they are.
        self.shifts, self.scales = np.zeros(1), np.ones(1)
        self.mu, self.penalty = schedule.mu, 0.0
        self.is_finished = True

    def in_bounds(self, points: Array) -> Array:
        """Return whole points in the problem's coordinates."""
        whole = self.start[None].repeat(len(points), axis=0)
        moved = self.lower + points * (self.upper - self.lower)
        whole[:, self.objective.real] = np.minimum(np.maximum(moved, self.lower), self.upper)
        return whole

    def solve(self) -> float:
        """Iterate, and return the last cost if its point is nearly feasible."""
        values = self._evaluate(self.point[None])[0]
        if not np.isfinite(values).all():
            return math.inf
        slopes = self._differences(values)
        self._choose_rows(values, slopes)
        self._move_to(self.point, self._scaled(values), slopes[self.rows] * self.scales[:, None])
        self.slacks = np.maximum(-self.g, 0.1 * math.sqrt(self.mu))
        self.slacks[self.count :] = -self.g[self.count :]
        self.multipliers, self.model = self.mu / self.slacks, self.identity
        self.slacks[self.is_equality] = self.multipliers[self.is_equality] = 0.0
        failures = 0
        for _ in range(self.schedule.max_iterations):
            step = self._newton_step(self.g + self.slacks)
            while step and step.decrement < 10 * self.mu and self.mu > 0.5 * self.schedule.final_mu:
                self.mu /= 10
                step = self._newton_step(self.g + self.slacks)
            if self.mu < 0.5 * self.schedule.final_mu:
                break
            if not (step and self._take(step)):
                self.model, failures = self.identity, failures + 1
                if failures == _MAX_FAILURES:
                    break
        is_nearly_feasible = np.where(self.is_equality, np.abs(self.g), self.g).max() < 1e-3
        has_converged = self.mu < self.schedule.final_mu and self.model.max() < _MAX_CURVATURE
        self.is_finished = has_converged and is_nearly_feasible
        return float(self.cost / self.scales[0]) if is_nearly_feasible else math.inf

    def _choose_rows(self, values: Array, slopes: Array) -> None:
        """Merge the two sides of each equality, and scale each row by its size or slope."""
        largest, widths = np.abs(slopes).max(axis=1), -(values[:-1] + values[1:])
        are_opposite = np.abs(slopes[:-1] + slopes[1:]).max(axis=1) < 1e-4 * largest[1:]
        is_pair = are_opposite & (widths > -1e-8) & (widths < self.schedule.equality_width)
        is_pair[:1] = False  # Row 0 is the cost.
        is_pair[1:] &= ~is_pair[:-1]
        self.rows = np.flatnonzero(~np.append(False, is_pair))
        self.shifts = np.append(0.5 * widths * is_pair, 0.0)[self.rows]
        largest[1:] = np.maximum(largest[1:], np.abs(values[1:]))  # A g may be flat far from 0.
        self.scales = 1 / np.where(largest > 0, largest, 1.0)[self.rows]
        bounds = np.zeros(2 * len(self.point), bool)
        self.is_equality = np.append(np.append(is_pair, False)[self.rows][1:], bounds)
        self.is_inequality = ~self.is_equality

    def _scaled(self, values: Array) -> Array:
        return (values[..., self.rows] + self.shifts) * self.scales

    def _evaluate(self, points: Array) -> Array:
        rows = self.objective.evaluate_with_constraints(self.in_bounds(points))
        if not self.objective.running:
            raise _RunEnded
        return self._scaled(np.where(np.abs(rows) < _HUGE, rows, np.nan))

    def _differences(self, values: Array, point: Array | None = None) -> Array:
        """Return forward differences of the cost and every g. A failed probe is tried backwards."""
        point = self.point if point is None else point
        steps = np.where(point < 0.5, 1.0, -1.0) * self.objective.calibration.forward_step
        slopes = (self._evaluate(point + np.diag(steps)) - values) / steps[:, None]
        if np.isfinite(slopes).all():
            return np.ascontiguousarray(slopes.T)
        failed = np.isnan(slopes).any(axis=1) & (np.minimum(point, 1 - point) > np.abs(steps))
        if failed.any():
            backwards = self._evaluate(point - np.diag(steps)[failed])
            slopes[failed] = (values - backwards) / steps[failed, None]
        return np.ascontiguousarray(np.where(np.isfinite(slopes), slopes, 0.0).T)

    def _with_bounds(self, point: Array, values: Array) -> Array:
        return np.concatenate([values[1:], -point, point - 1])

    def _move_to(self, point: Array, values: Array, slopes: Array) -> None:
        self.point, self.cost, self.count = point, values[0], len(values) - 1
        self.g, self.gradient = self._with_bounds(point, values), slopes[0]
        self.jacobian = np.concatenate([slopes[1:], -self.identity, self.identity])

    def _newton_step(self, residuals: Array) -> _Step | None:
        """Solve the primal-dual system with the slacks and multipliers eliminated (19.15)."""
        weights = np.where(self.is_equality, _EQUALITY_WEIGHT, self.multipliers / self.slacks)
        centred = np.where(self.is_equality, self.multipliers, self.mu / self.slacks)
        forces = centred + weights * residuals
        right_side = -self.gradient - dot(self.jacobian.T, forces)
        move = solve_normal(self.model, self.jacobian, weights, right_side)
        if move is None or not np.isfinite(move).all():
            return None
        remaining = residuals + dot(self.jacobian, move)
        slacks = np.where(self.is_equality, 0.0, -remaining)
        multipliers = centred + weights * remaining - self.multipliers
        decrement = dot(move, dot(self.model, move)) + dot(weights * slacks, slacks)
        return _Step(move, slacks, multipliers, float(decrement))

    def _merit(self, cost: float, g: Array, slacks: Array) -> float:
        barrier = sum_of_logs(slacks[self.is_inequality])
        return float(cost - self.mu * barrier + self.penalty * _sum_of_sizes(g + slacks))

    def _step_length(self, positive: Array, change: Array) -> float:
        """Return the longest step, up to 1, that the fraction-to-boundary rule allows (19.9)."""
        fastest = -float((change / positive)[self.is_inequality].min())
        return _TO_BOUNDARY / fastest if fastest > _TO_BOUNDARY else 1.0

    def _take(self, step: _Step) -> bool:
        """Search along the step, and move if the merit falls enough. Return whether it did."""
        residuals = self.g + self.slacks
        infeasibility = _sum_of_sizes(residuals)
        pull = np.where(self.is_equality, 0.0, self.mu / self.slacks)
        slope = float(dot(self.gradient, step.point) - dot(pull, step.slacks))
        needed = (
            (slope + 0.5 * step.decrement) / (0.9 * infeasibility) if infeasibility > 1e-15 else 0.0
        )
        self.penalty = max(
            needed, 0.5 * self.penalty, _MIN_PENALTY
        )  # (19.29), but it may also fall.
        slope -= self.penalty * infeasibility
        merit = self._merit(self.cost, self.g, self.slacks)
        length = self._step_length(self.slacks, step.slacks)
        for trial in range(_MAX_TRIALS):
            goal = merit + _ARMIJO * length * slope
            point, values, slacks, found = self._try(step, length)
            if trial == 0 and self.count and found > goal:
                missed = self._with_bounds(point, values) + self.slacks + length * step.slacks
                if corrected := self._newton_step(length * residuals + missed):
                    share = self._step_length(self.slacks, corrected.slacks)
                    point, values, slacks, found = self._try(corrected, share)
            if found <= goal:
                self._accept(step, point, values, slacks)
                return True
            length *= 0.5 if trial == 0 else 0.25
        return False

    def _try(self, step: _Step, length: float) -> tuple[Array, Array, Array, float]:
        point = self.point + length * step.point
        values = self._evaluate(point[None])[0]
        g = self._with_bounds(point, values)
        slacks = np.maximum(self.slacks + length * step.slacks, -g)
        slacks[self.is_equality] = 0.0
        return point, values, slacks, self._merit(values[0], g, slacks)

    def _accept(self, step: _Step, point: Array, values: Array, slacks: Array) -> None:
        change = step.multipliers
        self.multipliers = self.multipliers + self._step_length(self.multipliers, change) * change
        moved, before = point - self.point, self._lagrangian_gradient()
        self._move_to(point, values, self._differences(values, point))
        self.slacks = slacks
        self._update_model(moved, self._lagrangian_gradient() - before)

    def _lagrangian_gradient(self) -> Array:
        return self.gradient + dot(self.jacobian.T, self.multipliers)

    def _update_model(self, moved: Array, change: Array) -> None:
        """Apply the BFGS update with Powell's damping (18.15)."""
        predicted = dot(self.model, moved)
        curvature, expected = float(dot(moved, change)), float(dot(moved, predicted))
        if not 0 < expected < math.inf:
            return
        if curvature < _DAMPING * expected:
            share = (1 - _DAMPING) * expected / (expected - curvature)
            change, curvature = share * change + (1 - share) * predicted, _DAMPING * expected
        gained, lost = (
            np.outer(change, change) / curvature,
            np.outer(predicted, predicted) / expected,
        )
        self.model = self.model + gained - lost


def _sum_of_sizes(numbers: Array) -> float:
    return float(dot(numbers, np.sign(numbers)))
