"""Repeat one run of each of a comparison's plug-ins, to see whether its seed determines it."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.experiment.plan import Plan, Run
from ipog_mvmo.experiment.run import execute, read_record
from ipog_mvmo.experiment.workers import RunFailed, Task, WorkerPool
from ipog_mvmo.results.record import Record, load_record
from ipog_mvmo.results.schema import Key

_COMPARED = ("error", "evaluations", "x", "checkpoints")


def irreproducible_entries(
    plan: Plan, made: Iterable[Key], workers: WorkerPool, records: Path
) -> list[str]:
    """Return the entries of which a repeated run differs. The subject is always among those tried.

    The repeat is kept beside the run's record, so it is made once for each version of the code.
    """
    chosen: dict[str, Key] = {}
    for key in made if plan.subject else ():
        is_plugin = plan.algorithm(plan.entries[key.algorithm]).plugin is not None
        is_tried = is_plugin or key.algorithm == plan.subject
        # The first case's last seed: seldom a worker's first run, so state that outlives one shows.
        if is_tried and chosen.get(key.algorithm, key).case == key.case:
            chosen[key.algorithm] = key
    runs = map(plan.run, chosen.values())
    return [run.entry.name for run in runs if not _repeats(run, plan, workers, records)]


def _repeats(run: Run, plan: Plan, workers: WorkerPool, records: Path) -> bool:
    try:
        original = read_record(run, records)
    except ValueError:  # Aggregation reports a missing or damaged record.
        return True
    path = (records / run.record_name).with_suffix(".repeat")
    try:
        if not path.exists() or load_record(path)["of"] != original["started"]:
            repeat = partial(_execute_again, run, original["started"])
            workers.do(Task(f"The repeat of {run}", repeat, path, plan.time_limit))
        repeated = load_record(path)
    except (RunFailed, ValueError):
        path.unlink(missing_ok=True)
        return False
    return all(repeated[field] == original[field] for field in _COMPARED)


def _execute_again(run: Run, started: float, on_start: Callable[[Objective], None]) -> Record:
    return execute(run, on_start) | {"of": started}
