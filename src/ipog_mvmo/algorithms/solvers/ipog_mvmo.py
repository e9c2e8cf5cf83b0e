"""Interior point method, then opposite gradient method, then mean-variance mapping.

This is Algorithm 1 of Saenphon, Phimoltares and Lursinsap (Processes 2023, 11, 465). The
defaults are its Table 1 and, where it is silent, the readings in docs/algorithms.md.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ipog_mvmo.algorithms.method import ipm, mapping, ogm, swarm
from ipog_mvmo.algorithms.method.barrier import BarrierSettings
from ipog_mvmo.algorithms.method.population import Population, best_of, random_population
from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.evaluation.checkpoints import EVALUATIONS_PER_DIM
from ipog_mvmo.evaluation.objective import UNLIMITED, Objective

LABEL = "IPOG-MVMO"
NEEDS_BUDGET = False
HAS_TOLERANCES = TAKES_DIFFERENCES = True
OPTIONS = {
    "starts_per_dim": Option(
        15, "Starting points, divided by D (Table 1).", at_least=1, at_most=10_000
    ),
    "iterations": Option(
        100_000,
        "NP of Table 1: sweeps of phase 2 and, without a budget, children of phase 3.",
        at_least=1,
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
    "ogm_schedule": Option(
        "skip",
        "Skip ahead after a sweep that accepts nothing, or run every sweep.",
        choices=("skip", "literal"),
    ),
    "ogm_shrink": Option(
        0.9, "Factor on the weight w after a sweep that accepts nothing.", above=0, at_most=1
    ),
    "ipm_share": Option(
        0.5, "Largest share of a budget for the starts of phase 1.", above=0, at_most=1
    ),
    "polish_share": Option(
        0.2, "Share of a budget for polishing, with what the starts left.", at_least=0, at_most=1
    ),
    "ogm_share": Option(
        0.05, "Largest share of a budget, or else of 10,000 D, for phase 2.", at_least=0, at_most=1
    ),
    **mapping.OPTIONS,
    "use_ipm": Option(True, "Run phase 1. Without it, the archive is the starting points."),
    "use_ogm": Option(True, "Run phase 2."),
    "use_mvmo": Option(True, "Run phase 3."),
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


def check_options(options: Mapping[str, Any]) -> None:
    """Raise ValueError if the options contradict each other."""
    if options["ipm_share"] + options["polish_share"] + options["ogm_share"] > 1 + 1e-9:
        raise ValueError("ipm_share, polish_share and ogm_share add up to more than 1.")
    if not (options["use_ipm"] or options["use_ogm"] or options["use_mvmo"]):
        raise ValueError("At least one of use_ipm, use_ogm and use_mvmo must be true.")
    if options["phase3"] != "archive" and "all" in (options["selection"], options["statistics"]):
        raise ValueError("A swarm has no selection or statistics `all`: set phase3 to archive.")


def solve(objective: Objective, rng: np.random.Generator, **options: Any) -> None:
    """Minimise the objective."""
    starts = min(options["starts_per_dim"] * objective.dim, max(objective.remaining, 1))
    if options["use_ipm"]:
        population = _interior_point(objective, starts, options)
        objective.end_phase("ipm")
    else:
        population = random_population(objective.tally, starts)
    kept = options["archive_size"] if options["phase3"] == "archive" else starts
    if options["use_ogm"]:
        population = _opposite_gradient(objective, population, kept, options)
        objective.end_phase("ogm")
    if options["use_mvmo"]:
        _mapping(objective, _full_archive(objective, population, kept), rng, options)
        objective.end_phase("mvmo")


def _interior_point(objective: Objective, starts: int, options: Mapping[str, Any]) -> Population:
    def last_evaluation(share: float) -> int:
        if objective.budget is None:
            return UNLIMITED
        return objective.evaluations + 1 + int(share * objective.remaining)

    # With no later phase, this one may spend the whole budget.
    shares = options["ipm_share"], options["ipm_share"] + options["polish_share"]
    whole = 1.0 if options["use_ogm"] or options["use_mvmo"] else shares[1]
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
    return ipm.find_local_minima(objective.tally, starts, path, options["polished"], polish)


def _opposite_gradient(
    objective: Objective, population: Population, kept: int, options: Mapping[str, Any]
) -> Population:
    is_literal = options["ogm_schedule"] == "literal"
    budget = min(objective.budget or EVALUATIONS_PER_DIM * objective.dim, UNLIMITED)
    last_evaluation = objective.evaluations + int(options["ogm_share"] * budget)
    schedule = ogm.Schedule(
        sweeps=options["iterations"],
        shrink=1.0 if is_literal else options["ogm_shrink"],
        last_evaluation=UNLIMITED if is_literal and objective.budget is None else last_evaluation,
    )
    return ogm.improve(objective.tally, population, kept, schedule, options["use_ipm"])


def _mapping(
    objective: Objective, q: Population, rng: np.random.Generator, options: Mapping[str, Any]
) -> None:
    children = options["iterations"] * options["children"]
    if options["phase3"] == "swarm-sweeps":
        children *= len(q.values)
    children = min(children, UNLIMITED) if objective.budget is None else objective.remaining
    if options["phase3"] == "archive":
        mapping.search(objective.tally, q, children, rng, options)
    else:
        first = objective.evaluations
        plan = swarm.SwarmSchedule(first, first + children, local_chance=0.0)
        swarm.search(objective.tally, q, plan, rng, options, scales_d=False)


def _full_archive(objective: Objective, population: Population, size: int) -> Population:
    """Keep the best members. Starting points fill the places that a small budget left empty."""
    extra = random_population(objective.tally, max(size - len(population.values), 0))
    joined = Population(*map(np.concatenate, zip(population, extra, strict=True)))
    return best_of(joined, size, objective.dim)
