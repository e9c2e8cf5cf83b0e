"""The three phases of Algorithm 1 on an objective: their options, and their shares of a budget."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ipog_mvmo.algorithms.method import ipm, mapping, ogm, swarm
from ipog_mvmo.algorithms.method.barrier import BarrierSettings
from ipog_mvmo.algorithms.method.population import Population, best_of, random_population
from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.evaluation.checkpoints import EVALUATIONS_PER_DIM
from ipog_mvmo.evaluation.objective import UNLIMITED, Objective

Options = Mapping[str, Any]

_SHARED = {
    "iterations": Option(
        100_000,
        "NP of Table 1: sweeps of phase 2 and, without a budget, children of phase 3.",
        at_least=1,
    ),
    "archive_size": mapping.OPTIONS["archive_size"],
}
IPM_OPTIONS = {
    "starts_per_dim": Option(
        15, "Starting points, divided by D (Table 1).", at_least=1, at_most=10_000
    ),
    "t0": Option(
        1.0,
        "First weight of the objective against the barrier. Small is a strong barrier.",
        above=0,
    ),
    "mu": Option(10.0, "Factor by which t grows.", at_least=1.01),
    "epsilon": Option(1e-9, "The barrier path ends when D / t is this small.", at_least=1e-100),
    "ipm_iterations": Option(100, "Most Newton steps from each start.", at_least=1),
    "polished": Option(
        3, "Best end points of phase 1 that continue with central differences.", at_least=0
    ),
    "polish_iterations_per_dim": Option(
        100, "Most steps of that polishing, divided by D.", at_least=1, at_most=1e9
    ),
    "ipm_share": Option(
        0.5, "Largest share of a budget for the starts of phase 1.", above=0, at_most=1
    ),
    "polish_share": Option(
        0.2, "Share of a budget for polishing, with what the starts left.", at_least=0, at_most=1
    ),
}
OGM_OPTIONS = {
    **_SHARED,
    "ogm_schedule": Option(
        "skip",
        "Skip ahead after a sweep that accepts nothing, or run every sweep.",
        choices=("skip", "literal"),
    ),
    "ogm_shrink": Option(
        0.9, "Factor on the weight w after a sweep that accepts nothing.", above=0, at_most=1
    ),
    "ogm_share": Option(
        0.05, "Largest share of a budget, or else of 10,000 D, for phase 2.", at_least=0, at_most=1
    ),
}
MVMO_OPTIONS = {
    **_SHARED,
    **mapping.OPTIONS,
    "phase3": Option(
        "archive",
        "One archive as printed, or a swarm with NP children in all or for each particle.",
        choices=("archive", "swarm", "swarm-sweeps"),
    ),
    "children": Option(
        1,
        "Multiplies the children of phase 3, unless there is a budget.",
        at_least=1,
        at_most=1_000_000,
    ),
}

_PATIENCE_PER_DIM = 20


def check_options(options: Options) -> None:
    """Raise ValueError if the options of one phase, or of all, contradict each other."""
    if sum(options.get(f"{name}_share", 0) for name in ("ipm", "polish", "ogm")) > 1 + 1e-9:
        raise ValueError("ipm_share, polish_share and ogm_share add up to more than 1.")
    is_swarm = options.get("phase3", "archive") != "archive"
    if is_swarm and "all" in (options["selection"], options["statistics"]):
        raise ValueError("A swarm has no selection or statistics `all`: set phase3 to archive.")


def count_starts(objective: Objective, options: Options) -> int:
    """Return the number of starting points."""
    return int(min(options["starts_per_dim"] * objective.dim, max(objective.remaining, 1)))


def interior_point(objective: Objective, options: Options, is_last: bool = False) -> Population:
    """Run phase 1. If it `is_last`, it may spend the whole budget."""

    def last_evaluation(share: float) -> int:
        if objective.budget is None:
            return UNLIMITED
        return objective.evaluations + 1 + int(share * objective.remaining)

    shares = options["ipm_share"], options["ipm_share"] + options["polish_share"]
    whole = shares[1] if is_last else 1.0
    path = BarrierSettings(
        t0=options["t0"],
        mu=options["mu"],
        final_t=objective.dim / options["epsilon"],
        max_iterations=options["ipm_iterations"],
        last_evaluation=last_evaluation(shares[0] / whole),
        patience=_PATIENCE_PER_DIM * objective.dim,
    )
    polish = path._replace(
        max_iterations=options["polish_iterations_per_dim"] * objective.dim,
        last_evaluation=last_evaluation(shares[1] / whole),
    )
    starts = count_starts(objective, options)
    q = ipm.find_local_minima(objective.tally, starts, path, options["polished"], polish)
    objective.end_phase("ipm")
    return q


def opposite_gradient(
    objective: Objective, q: Population, options: Options, has_gradients: bool
) -> Population:
    """Run phase 2, and return the `archive_size` best members."""
    is_literal = options["ogm_schedule"] == "literal"
    budget = min(objective.budget or EVALUATIONS_PER_DIM * objective.dim, UNLIMITED)
    last_evaluation = objective.evaluations + int(options["ogm_share"] * budget)
    schedule = ogm.Schedule(
        sweeps=options["iterations"],
        shrink=1.0 if is_literal else options["ogm_shrink"],
        last_evaluation=UNLIMITED if is_literal and objective.budget is None else last_evaluation,
        takes_norm=options.get("distance") == "norm",
    )
    q = ogm.improve(objective.tally, q, options["archive_size"], schedule, has_gradients)
    objective.end_phase("ogm")
    return q


def mean_variance_mapping(
    objective: Objective, q: Population, rng: np.random.Generator, options: Options
) -> Population:
    """Run phase 3 on the `archive_size` best members, or on a swarm of all."""
    is_swarm = options["phase3"] != "archive"
    size = options.get("particles", len(q.values)) if is_swarm else options["archive_size"]
    q = _full_archive(objective, q, size)
    children = options["iterations"] * options["children"]
    if options["phase3"] == "swarm-sweeps":
        children *= size
    children = min(children, UNLIMITED) if objective.budget is None else objective.remaining
    if is_swarm:
        first = objective.evaluations
        plan = swarm.SwarmSchedule(first, first + children, local_chance=0.0)
        q = swarm.search(objective.tally, q, plan, rng, options, scales_d=False)
    else:
        mapping.search(objective.tally, q, children, rng, options)
    objective.end_phase("mvmo")
    return q


def _full_archive(objective: Objective, population: Population, size: int) -> Population:
    """Keep the best members. Starting points fill the places that a small budget left empty."""
    extra = random_population(objective.tally, max(size - len(population.values), 0))
    joined = Population(*map(np.concatenate, zip(population, extra, strict=True)))
    return best_of(joined, size, objective.dim)
