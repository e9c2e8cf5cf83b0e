"""A short interior point phase, and then the searches that suit the function and the budget.

docs/minimize.md has the phases. Every number here was chosen on CEC 2013 and on BBOB up to D = 10.
"""

import numpy as np

from ipog_mvmo.algorithms.options import Option, resolve
from ipog_mvmo.algorithms.parts import coordinates, ipm
from ipog_mvmo.algorithms.parts.barrier import BarrierSettings
from ipog_mvmo.algorithms.parts.cma_runner import Runner
from ipog_mvmo.algorithms.solvers import l_srtde
from ipog_mvmo.evaluation.objective import UNLIMITED, Objective

LABEL = "Auto"
HAS_TOLERANCES = TAKES_DIFFERENCES = True
OPTIONS: dict[str, Option] = {}

# In evaluations for each variable:
_MAX_DESCENT = 400
_MAX_SWEEP = 120
_CMA_RUN = 600  # What CMA-ES takes with its default population. With more, the population grows.
ENOUGH_FOR_DE = 5000
_FINISH = 15  # Kept back for refining the best point.

_SWEEP_SHARE = 0.8
_CMA_SHARE = 0.15  # If differential evolution follows.
_MIN_FINISH_SHARE, _MAX_FINISH_SHARE = 0.01, 0.15
_MAX_GROWTH = 32
_WIDE, _NARROW = 0.2, 1e-3  # First steps of CMA-ES, as a share of the bounds' width.


def solve(objective: Objective, rng: np.random.Generator) -> None:
    """Minimise the objective."""
    dim, budget = objective.dim, objective.remaining
    finish = int(min(max(_FINISH * dim, _MIN_FINISH_SHARE * budget), _MAX_FINISH_SHARE * budget))
    runner = Runner(objective, rng, stops_early=True)

    _descend(objective, _MAX_DESCENT * dim)
    if coordinates.is_separable(objective, rng):
        points = min(_MAX_SWEEP, int(_SWEEP_SHARE * objective.remaining) // dim)
        with objective.phase("sweep", points * dim):
            coordinates.sweep(objective, rng, points)
        objective.start_next_at(objective.best_in_unit_cube)
        _descend(objective, min(_MAX_DESCENT * dim, objective.remaining // 2))
    if budget >= ENOUGH_FOR_DE * dim:
        _explore(runner, int(_CMA_SHARE * objective.remaining))
        with objective.phase("l-srtde", objective.remaining - finish):
            l_srtde.solve(objective, rng, **resolve(l_srtde.OPTIONS, {}, LABEL), stops_early=True)
    _explore(runner, objective.remaining - finish)

    objective.start_next_at(objective.best_in_unit_cube)
    _descend(objective, objective.remaining)
    with objective.phase("cma-es", objective.remaining):
        while objective.running:
            objective.start_next_at(objective.best_in_unit_cube)
            runner.run(1, runner.default_size, _NARROW)


def _descend(objective: Objective, evaluations: int) -> None:
    """Go from the next starting point to a local minimum."""
    path = BarrierSettings(
        t0=1e6,  # So large that the barrier hardly pulls towards the centre.
        mu=10.0,
        final_t=objective.dim / 1e-9,
        max_iterations=30,
        last_evaluation=UNLIMITED,
        patience=2,
    )
    with objective.phase("ipm", evaluations):
        ipm.find_local_minima(objective.tally, 1, path, 1, path._replace(max_iterations=UNLIMITED))


def _explore(runner: Runner, evaluations: int) -> None:
    """Restart CMA-ES, each time with the largest population that can converge on what is left."""
    objective = runner.objective
    with objective.phase("cma-es", evaluations):
        while objective.running:
            growth = min(max(objective.remaining / (_CMA_RUN * objective.dim), 1.0), _MAX_GROWTH)
            runner.run(1, int(growth * runner.default_size), _WIDE)
