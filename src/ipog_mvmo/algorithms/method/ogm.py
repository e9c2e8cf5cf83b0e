"""Phase 2, the opposite gradient method (Equations 1-3, Algorithms 3 and 4)."""

import math
from typing import NamedTuple

from ipog_mvmo.algorithms.method.gradient import Probes, allocate_probes, forward_gradient
from ipog_mvmo.algorithms.method.population import Population, best_of
from ipog_mvmo.evaluation.tally import Tally, evaluate_one, report_progress, running
from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.lanes import sqrt
from ipog_mvmo.numerics.memory import Array, matrix
from ipog_mvmo.numerics.sorting import argmax
from ipog_mvmo.numerics.vectors import add_scaled, copy, dot, equal

_WEIGHT_FACTOR = 0.05  # Algorithm 3


class Schedule(NamedTuple):
    """The number of sweeps, and the limit on evaluations."""

    sweeps: int  # NP
    shrink: float  # After a sweep that accepts nothing, skip to this multiple of w. 1 skips none.
    last_evaluation: int
    takes_norm: bool = False  # Equation 1's distance is Euclidean, and w is not held below 1.


def improve(
    tally: Tally, population: Population, archive_size: int, schedule: Schedule, has_gradients: bool
) -> Population:
    """Run Algorithm 4. The first sweep uses the whole population, the others its best members."""
    dim = int(tally["dim"])
    candidates, probes = matrix(2, dim), allocate_probes(dim)
    if not has_gradients:
        _differentiate_all(tally, population, schedule.last_evaluation, probes)
    _sweep_from(tally, population, 1, 1, schedule, candidates, probes)
    archive = best_of(population, archive_size, dim)
    _sweep_from(tally, archive, 2, schedule.sweeps, schedule, candidates, probes)
    return archive


@entry
def _differentiate_all(tally: Tally, q: Population, last_evaluation: int, probes: Probes) -> None:
    for i in range(len(q.points)):
        if running(tally) and tally.evaluations < last_evaluation and q.values[i] < math.inf:
            forward_gradient(tally, q.gradients[i], q.points[i], q.values[i], probes)


@inline
def weight(sweep: int, schedule: Schedule) -> float:
    """Return Algorithm 3's w. The text requires it to be within (0, 1]."""
    w = _WEIGHT_FACTOR * schedule.sweeps / sweep
    return w if schedule.takes_norm else min(1.0, w)


@inline
def sweep_after_stall(sweep: int, schedule: Schedule) -> int:
    """Return the next sweep after one that accepted nothing.

    The phase is deterministic: with nothing accepted and the same w, a sweep only repeats.
    """
    if schedule.shrink == 1.0:
        return sweep + 1
    target = _WEIGHT_FACTOR * schedule.sweeps / (weight(sweep, schedule) * schedule.shrink)
    return max(sweep + 1, int(min(target, schedule.sweeps)) + 1)


@entry
def _sweep_from(
    tally: Tally,
    q: Population,
    sweep: int,
    last_sweep: int,
    schedule: Schedule,
    candidates: Array,
    probes: Probes,
) -> None:
    while sweep <= last_sweep:
        accepted = 0
        for i in range(tally.dim):
            if not running(tally) or tally.evaluations >= schedule.last_evaluation:
                return
            if make_candidates(candidates, q, i, weight(sweep, schedule), schedule.takes_norm):
                for k in range(2):
                    if 0.0 <= candidates[k, i] <= 1.0:
                        accepted += _offer(tally, q, candidates[k], probes)
        report_progress(tally)
        sweep = sweep + 1 if accepted else sweep_after_stall(sweep, schedule)


@inline
def _flattest(q: Population, i: int, sign: float) -> int:
    """Return the member with the smallest slope of this sign along coordinate i, or -1."""
    found, smallest = -1, math.inf
    for member in range(len(q.points)):
        slope = sign * q.gradients[member, i]
        if 0.0 < slope < smallest:
            found, smallest = member, slope
    return found


@inline
def make_candidates(candidates: Array, q: Population, i: int, w: float, takes_norm: bool) -> bool:
    """Write the two candidates for coordinate i. Return False if one group is empty."""
    sigma, gamma = _flattest(q, i, 1.0), _flattest(q, i, -1.0)
    if sigma < 0 or gamma < 0:
        return False
    rising, falling = q.gradients[sigma, i], -q.gradients[gamma, i]
    distance = q.points[gamma, i] - q.points[sigma, i]
    if takes_norm:
        add_scaled(candidates[0], q.points[gamma], -1.0, q.points[sigma])
        distance = sqrt(dot(candidates[0], candidates[0], candidates.shape[1]))
    delta = falling / (rising + falling) * distance * w  # (1)
    copy(candidates[0], q.points[sigma])
    copy(candidates[1], q.points[gamma])
    candidates[0, i] += delta  # (2)
    candidates[1, i] -= delta  # (3)
    return True


@inline
def _offer(tally: Tally, q: Population, candidate: Array, probes: Probes) -> bool:
    """Let a new point replace the worst member if it is better."""
    for member in range(len(q.points)):
        if equal(candidate, q.points[member], tally.dim):
            return False
    value, worst = evaluate_one(tally, candidate), argmax(q.values, len(q.values))
    if not value < q.values[worst]:
        return False
    copy(q.points[worst], candidate)
    q.values[worst] = value
    forward_gradient(tally, q.gradients[worst], candidate, value, probes)
    return True
