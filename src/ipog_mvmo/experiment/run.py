"""Make one run, and find its record again (docs/running.md)."""

import time
from collections.abc import Callable
from copy import deepcopy
from functools import cache
from pathlib import Path

from ipog_mvmo.algorithms import Algorithm, load_algorithm
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.outcome import Outcome
from ipog_mvmo.evaluation.processes import cpu_seconds
from ipog_mvmo.experiment.inputs import recorded_inputs
from ipog_mvmo.experiment.plan import Run
from ipog_mvmo.experiment.provenance import environment
from ipog_mvmo.experiment.trial import run_trial, trial_fingerprint
from ipog_mvmo.results.files import FORMAT_VERSION
from ipog_mvmo.results.record import Record, load_record
from ipog_mvmo.results.rows import key_of


@cache
def _load(algorithm: str, plugin_folders: tuple[Path, ...], _planned: str) -> tuple[Algorithm, str]:
    loaded = load_algorithm(algorithm, plugin_folders)
    return loaded, trial_fingerprint(loaded)


def execute(run: Run, on_start: Callable[[Objective], None] | None = None) -> Record:
    """Make a run. All of its record but `started`, `seconds` and `environment` is repeatable."""
    entry = run.entry
    algorithm, fingerprint = _load(entry.algorithm, run.code.plugin_folders, run.code.fingerprint)
    if fingerprint != run.code.fingerprint:
        raise RuntimeError(f"The code of {entry.algorithm} changed after the run was planned.")
    suite, budget = run.benchmark, run.budget
    plugins = filter(None, (suite.plugin, algorithm.plugin))
    libraries = {name: version for each in plugins for name, version in each.libraries.items()}
    started, clock = time.time(), cpu_seconds()
    with recorded_inputs(algorithm.plugin, suite.plugin, run.function) as inputs:
        outcome = run_trial(
            algorithm,
            deepcopy(dict(entry.options)),  # A run may edit a list.
            suite=suite,
            function=run.function,
            dim=run.dim,
            seed=run.seed,
            budget=budget,
            on_start=on_start,
        )
    seconds = cpu_seconds() - clock
    reached = dict(outcome.by_evaluation)
    steps = suite.protocol.competition_checkpoints(budget, run.dim)
    at_checkpoints = [float(reached.get(step, outcome.value)) for step in steps]
    return {
        "format_version": FORMAT_VERSION,
        **run.key._asdict(),
        "settings": {
            "algorithm": entry.algorithm,
            "options": entry.options,
            "budget": budget,
            "fingerprint": run.fingerprint,
        },
        "error": float(outcome.value),
        "evaluations": int(outcome.evaluations),
        "iterations": int(outcome.iterations),
        "stop": outcome.stop,
        "x": outcome.x.tolist(),
        **_design_fields(outcome),
        "phases": [
            {"phase": end.name, "evaluations": int(end.evaluations), "error": float(end.value)}
            for end in outcome.phases
        ],
        "checkpoints": [float(error) for error in outcome.checkpoints],
        **({"own_checkpoints": at_checkpoints} if at_checkpoints else {}),
        "by_evaluation": [[int(step), float(error)] for step, error in outcome.by_evaluation],
        "by_iteration": [[int(step), float(error)] for step, error in outcome.by_iteration],
        **({"inputs": inputs} if inputs else {}),
        "started": started,
        "seconds": round(seconds, 6),
        "environment": libraries | environment(),
    }


def _design_fields(outcome: Outcome) -> Record:
    if outcome.design is None:
        return {}
    cost, violation, constraints = outcome.design
    return {
        "cost": cost,
        "violation": violation,
        "constraints": list(constraints),
        "uses_constraints": int(outcome.uses_constraints),
    }


def read_record(run: Run, folder: Path) -> Record:
    """Load the record of a run, or raise ValueError saying what is wrong with it."""
    path = folder / run.record_name
    try:
        record = load_record(path)
    except ValueError as error:
        raise ValueError(f"{run}: {error}") from None
    found = key_of(record), record["settings"]["fingerprint"], record["settings"]["budget"]
    if found != (run.key, run.fingerprint, run.budget):
        raise ValueError(f"{run}: {path} belongs to another run")
    return record
