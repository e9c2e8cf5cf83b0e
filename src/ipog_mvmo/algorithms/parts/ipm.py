"""Phase 1, the interior point method (Algorithm 2): a barrier path from each starting point."""

import numpy as np

from ipog_mvmo.algorithms.parts.barrier import Path, Workspace, allocate_workspace, follow_path
from ipog_mvmo.algorithms.parts.gradient import Probes, allocate_probes
from ipog_mvmo.algorithms.parts.population import Population, allocate_population, first
from ipog_mvmo.numerics.compiler import entry
from ipog_mvmo.numerics.memory import Array
from ipog_mvmo.tally import Tally, next_start, report_progress, running


def find_local_minima(
    tally: Tally, starts: int, t0: float, path: Path, polished: int, polish: Path
) -> Population:
    """Follow `path` from each start, then let the `polished` best run on along `polish`."""
    dim = int(tally["dim"])
    population, reached = allocate_population(starts, dim), np.full(starts, t0)
    work, probes = allocate_workspace(dim), allocate_probes(dim)
    started = _follow(tally, population, reached, np.arange(starts), True, path, work, probes)
    best = np.argsort(population.values[:started], kind="stable")[:polished]
    _follow(tally, population, reached, best, False, polish, work, probes)
    return first(population, started)


@entry
def _follow(
    tally: Tally,
    population: Population,
    t: Array,
    members: Array,
    from_new_starts: bool,
    path: Path,
    work: Workspace,
    probes: Probes,
) -> int:
    """Move the members in turn while the path's evaluations last; return how many moved."""
    moved = 0
    for i in members:
        if not running(tally) or tally.evaluations >= path.last_evaluation:
            break
        x, gradient = population.points[i], population.gradients[i]
        if from_new_starts:
            next_start(tally, x)
        population.values[i], t[i] = follow_path(tally, x, gradient, t[i], path, work, probes)
        report_progress(tally)
        moved += 1
    return moved
