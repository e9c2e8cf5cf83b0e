"""The searches from which the designs of `auto` are composed, each as a phase of the run."""

import math

import numpy as np

from ipog_mvmo.algorithms import differential
from ipog_mvmo.algorithms.cma.runner import Runner
from ipog_mvmo.algorithms.local import coordinates, dds, trust_region
from ipog_mvmo.algorithms.method import ipm
from ipog_mvmo.algorithms.method.barrier import BarrierSettings
from ipog_mvmo.algorithms.options import resolve
from ipog_mvmo.algorithms.solvers import l_shade, l_srtde
from ipog_mvmo.evaluation.objective import UNLIMITED, Objective

# In evaluations for each variable:
MAX_DESCENT = 400
_MAX_SWEEP = 120
_CMA_RUN = 600  # What CMA-ES takes with its default population. With more, the population grows.
_SWEEP_SHARE = 0.8
_MAX_GROWTH = 32
_PROBE = 1e-4  # The spacing of the points that test for smoothness, as a share of the width.
_ROUGH = 0.05  # Of their values' range.
MAX_MODEL_DIM = 64  # A quadratic model takes time of order D^3 for each evaluation.
_WIDE, _NARROW = 0.2, 1e-3  # First steps of CMA-ES, as a share of the bounds' width.


def is_smooth(objective: Objective, rng: np.random.Generator) -> bool:
    """Return whether finite differences will work: whether four close values lie on a parabola.

    The points start from the best. Noise, steps and plateaus fail, and so does a rough constraint.
    """
    x, (lower, upper) = objective.best_x, objective.bounds.T
    step = (
        np.where(x - lower < upper - x, _PROBE, -_PROBE) * (upper - lower) * (objective.steps == 0)
    )
    points = x + np.outer(range(4), step * (0.5 + 0.5 * rng.random(len(x))))
    rows = objective.evaluate_with_constraints(np.clip(points, lower, upper))
    if len(rows) < len(points) or not np.all(np.abs(rows) < 1e300):
        return objective.has_constraints  # Only the constrained solver steps around failures.
    third_differences = np.abs(rows[3] - rows[0] - 3 * (rows[2] - rows[1]))
    ranges = np.ptp(rows, axis=0)
    return bool(ranges.any() and np.all(third_differences <= _ROUGH * ranges))


def descend(objective: Objective, evaluations: int, min_gain: float = 0.0) -> None:
    """Go from the next starting point to a local minimum."""
    path = BarrierSettings(
        t0=1e6,  # So large that the barrier hardly pulls towards the centre.
        mu=10.0,
        final_t=objective.dim / 1e-9,
        max_iterations=30,
        last_evaluation=UNLIMITED,
        patience=2,
        min_gain=min_gain,
    )
    with objective.share(evaluations, phase="ipm"):
        ipm.find_local_minima(objective.tally, 1, path, 1, path._replace(max_iterations=UNLIMITED))


def restart_cma(runner: Runner, evaluations: int) -> None:
    """Restart CMA-ES, each time with the largest population that can converge on what is left."""
    objective = runner.objective
    with objective.share(evaluations, phase="cma-es"):
        while objective.running:
            growth = min(max(objective.remaining / (_CMA_RUN * objective.dim), 1.0), _MAX_GROWTH)
            runner.run(1, int(growth * runner.default_size), _WIDE)


def sweep_and_descend(objective: Objective, rng: np.random.Generator) -> None:
    """Search along each variable in turn, and then descend."""
    dim = objective.dim
    points = min(_MAX_SWEEP, int(_SWEEP_SHARE * objective.remaining) // dim)
    with objective.share(points * dim, phase="sweep"):
        coordinates.sweep(objective, rng, points)
    objective.start_next_at(objective.best_in_unit_cube)
    descend(objective, min(MAX_DESCENT * dim, objective.remaining // 2))


def run_l_srtde(objective: Objective, rng: np.random.Generator, evaluations: int) -> None:
    """Run L-SRTDE until it cannot beat the best point."""
    with objective.share(evaluations, phase="l-srtde"):
        l_srtde.solve(objective, rng, **resolve(l_srtde.OPTIONS, {}, "l-srtde"), stops_early=True)


def run_local_cma(runner: Runner, evaluations: int) -> None:
    """Restart CMA-ES with small steps from the best point."""
    objective = runner.objective
    with objective.share(evaluations, phase="cma-es"):
        while objective.running:
            objective.start_next_at(objective.best_in_unit_cube)
            runner.run(1, runner.default_size, _NARROW)


def run_l_shade(objective: Objective, rng: np.random.Generator, evaluations: int) -> None:
    """Run L-SHADE with the best point and a population small enough to converge in time."""
    size = max(differential.SMALLEST + 1, int(0.7 * math.sqrt(max(evaluations, 0))))
    if objective.evaluations:
        objective.start_next_at(objective.best_in_unit_cube)
    with objective.share(evaluations, phase="l-shade"):
        l_shade.run(objective, rng, size, memory=6, archive_rate=1.0, p=0.25)


def search_near_the_best(objective: Objective, rng: np.random.Generator, evaluations: int) -> None:
    """Search without finite differences: on a quadratic model, if one is apt and affordable."""
    if objective.dim <= MAX_MODEL_DIM and not objective.feasibility:
        with objective.share(evaluations, phase="trust-region"):
            trust_region.search(objective)
    else:
        with objective.share(evaluations, phase="dds"):
            dds.search(objective, rng)
