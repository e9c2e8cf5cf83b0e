"""Dynamically dimensioned search (Tolson and Shoemaker, 2007), with step sizes that adapt.

Each trial perturbs some variables of the best point, fewer as the phase goes on.
"""

import numpy as np

from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.tally import Tally, end_iteration, evaluate_one, running
from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.elementary import exp, log
from ipog_mvmo.numerics.lanes import sqrt
from ipog_mvmo.numerics.memory import Array, vector
from ipog_mvmo.numerics.random import Random, below, fill_normal, new_random, uniform
from ipog_mvmo.numerics.vectors import copy

_WIDE = 0.3  # The first and longest step, as a share of the bounds' width.
_WIDE_SHARE = 0.3  # Of the trials, which take that step whatever has been learnt.
_MAX_MOVED = 20.0  # Variables in a first trial, on average.
_LOG_GROWTH, _LOG_SHRINKAGE = 0.7, -0.22


def search(objective: Objective, rng: np.random.Generator) -> None:
    """Search from the best point until the run or its phase ends."""
    x, trial, steps, move = (vector(objective.dim) for _ in range(4))
    x[: objective.dim], steps[:] = objective.best_in_unit_cube, _WIDE
    _search(objective.tally, x, trial, steps, move, new_random(rng))


@entry
def _search(
    tally: Tally, x: Array, trial: Array, steps: Array, move: Array, random: Random
) -> None:
    value, dim = tally.best * tally.factor, tally.dim
    length = log(float(tally.budget - tally.phase_start + 1))
    while running(tally):
        progress = log(float(tally.evaluations - tally.phase_start + 1)) / length
        share = min(1.0, _MAX_MOVED / dim) * (1.0 - progress)
        forced, is_wide, moved = below(random, dim), uniform(random) < _WIDE_SHARE, 0
        fill_normal(random, move)
        for j in range(dim):
            is_moved = j == forced or uniform(random) < share
            move[j] *= (_WIDE if is_wide else steps[j]) if is_moved else 0.0
            moved += is_moved
        found = _try(tally, trial, x, move, 1.0)
        if not is_wide:
            if not found < value:
                found = _try(tally, trial, x, move, -1.0)
            factor = exp((_LOG_GROWTH if found <= value else _LOG_SHRINKAGE) / sqrt(float(moved)))
            for j in range(dim):
                steps[j] = min(steps[j] * factor, _WIDE) if move[j] else steps[j]
        if found <= value:
            value = found
            copy(x, trial)
        end_iteration(tally)


@inline
def _try(tally: Tally, trial: Array, x: Array, move: Array, sign: float) -> float:
    """Evaluate x + sign move. It stops at a bound, and is reflected if it starts on one."""
    for j in range(tally.dim):
        place = x[j] + sign * move[j]
        if not 0.0 < x[j] < 1.0:
            place = min(abs(place), 2.0 - abs(place))
        trial[j] = min(max(place, 0.0), 1.0)
    return evaluate_one(tally, trial)
