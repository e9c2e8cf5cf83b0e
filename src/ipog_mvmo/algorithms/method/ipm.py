"""Phase 1, the interior point method (Algorithm 2): a barrier path from each starting point."""

import math

import numpy as np

from ipog_mvmo.algorithms.method.barrier import (
    BarrierSettings,
    Workspace,
    allocate_workspace,
    follow_path,
    may_continue,
    polish,
)
from ipog_mvmo.algorithms.method.population import Population, allocate_population, first
from ipog_mvmo.evaluation.tally import Tally, next_start, report_progress
from ipog_mvmo.numerics.compiler import entry
from ipog_mvmo.numerics.memory import Indices


def find_local_minima(
    tally: Tally, starts: int, path: BarrierSettings, polished: int, final_path: BarrierSettings
) -> Population:
    """Follow `path` from each start, then let the `polished` best run on within `final_path`."""
    dim = int(tally["dim"])
    population, work = allocate_population(starts, dim), allocate_workspace(dim)
    population = first(population, _follow_each(tally, population, path, work))
    best = np.argsort(population.values, kind="stable")[:polished]
    _polish_each(tally, population, best, final_path, work)
    return population


@entry
def _follow_each(tally: Tally, q: Population, path: BarrierSettings, work: Workspace) -> int:
    """Return how many starts the path's evaluations were enough for."""
    for i in range(len(q.values)):
        if not may_continue(tally, path):
            return i
        next_start(tally, q.points[i])
        q.values[i] = follow_path(tally, q.points[i], q.gradients[i], path, work)
        report_progress(tally)
    return len(q.values)


@entry
def _polish_each(
    tally: Tally, q: Population, members: Indices, path: BarrierSettings, work: Workspace
) -> None:
    for i in members:
        if may_continue(tally, path) and q.values[i] < math.inf:
            q.values[i] = polish(tally, q.points[i], q.gradients[i], q.values[i], path, work)
            report_progress(tally)
