"""Check a comparison's subject for bias. Whatever goes wrong, the comparison goes on."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from ipog_mvmo.algorithms import load_algorithm
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.experiment.bias import check_bias
from ipog_mvmo.experiment.plan import Plan, digest_of
from ipog_mvmo.experiment.workers import RunFailed, Task, WorkerPool
from ipog_mvmo.numerics.fingerprint import fingerprint
from ipog_mvmo.results.bias_file import BIAS_FILE
from ipog_mvmo.results.files import write_json
from ipog_mvmo.results.record import Record, load_record
from ipog_mvmo.results.schema import Entry

BIAS_SECONDS = 60.0


def write_bias(plan: Plan, workers: WorkerPool, records: Path, results: Path) -> None:
    """Write bias.json. The check is cached beside the records, for each version of the code."""
    (results / BIAS_FILE).unlink(missing_ok=True)
    if not plan.bias or plan.subject not in plan.entries:
        return
    entry = plan.entries[str(plan.subject)]
    version = digest_of(plan.code(entry.name).digest, fingerprint(check_bias.__module__))
    path = records / entry.name / f"bias-{version}.json"
    try:
        if not path.exists():
            check = partial(_check, entry, plan.plugin_folders)
            workers.do(Task("It", check, path, min(plan.time_limit or BIAS_SECONDS, BIAS_SECONDS)))
        outcome = load_record(path)["bias"]
    except (RunFailed, ValueError) as error:
        outcome = {"failed": f"{str(error).splitlines()[0].rstrip('.')}. Try `ipog-mvmo bias`."}
    write_json(results / BIAS_FILE, outcome)


def _check(entry: Entry, places: tuple[Path, ...], on_start: Callable[[Objective], None]) -> Record:
    algorithm = load_algorithm(entry.algorithm, places)
    return {"bias": check_bias(algorithm, entry.options, on_start=on_start)}
