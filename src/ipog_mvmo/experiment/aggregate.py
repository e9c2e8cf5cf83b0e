"""Gather run records and imported results into the tidy CSVs of a results folder."""

import csv
import hashlib
import json
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from itertools import groupby
from pathlib import Path
from typing import Any

from ipog_mvmo.experiment.curves import mean_curves
from ipog_mvmo.experiment.files import read_stored, write_atomically, write_json
from ipog_mvmo.experiment.plan import FORMAT_VERSION, MAIN_STUDY, Experiment
from ipog_mvmo.experiment.provenance import environment, wall_seconds
from ipog_mvmo.experiment.record import KEY_COLUMNS, Record, read_record
from ipog_mvmo.names import squash
from ipog_mvmo.objective import CHECKPOINT_PERCENTS, EVALUATIONS_PER_DIM

__all__ = ["RESULT_FILES", "aggregate"]

COLUMNS = {
    "runs.csv": (*KEY_COLUMNS, "error", "evaluations", "iterations", "stop", "seconds"),
    "phases.csv": (*KEY_COLUMNS, "phase", "evaluations", "error"),
    "checkpoints.csv": (*KEY_COLUMNS, *(f"at_{share}" for share in CHECKPOINT_PERCENTS)),
    "curves.csv": (*KEY_COLUMNS[:-1], "axis", "step", "runs", "mean", "targets_hit"),
}
CHECKSUMMED_FILES = (*COLUMNS, "experiment.json")
RESULT_FILES = (*CHECKSUMMED_FILES, "provenance.json")
_MOST_NAMED = 20

Row = tuple[object, ...]


def aggregate(
    experiment: Experiment, records: Path, results: Path, imports: Mapping[str, Path] | None = None
) -> None:
    """Write RESULT_FILES. A missing or damaged record raises ValueError and writes nothing."""
    imports = imports or {}
    description = describe_with_imports(experiment, imports)
    spans: list[tuple[float, float]] = []
    environments: Counter[str] = Counter()
    with ExitStack() as stack:
        tables = {}
        for name, columns in COLUMNS.items():
            stream = stack.enter_context(write_atomically(results / name))
            tables[name] = csv.writer(stream, lineterminator="\n")
            tables[name].writerow(columns)
        for case in _read_cases(experiment, records):
            for record in case:
                for name, row in rows_of(record):
                    tables[name].writerow(row)
                spans.append((record["started"], record["seconds"]))
                environments[json.dumps(record["environment"])] += 1
            key = [case[0][column] for column in KEY_COLUMNS[:-1]]
            tables["curves.csv"].writerows((*key, *point) for point in mean_curves(case))
        for entry, folder in imports.items():
            for name, row in _imported_rows(entry, folder):
                tables[name].writerow(row)
    write_json(results / "experiment.json", description)
    write_json(
        results / "provenance.json",
        {
            "format_version": FORMAT_VERSION,
            **environment(),
            "runs": len(spans),
            "solver_seconds": round(math.fsum(seconds for _, seconds in spans), 3),  # CPU time
            "wall_seconds": round(wall_seconds(spans), 3),
            "computed_on": [json.loads(e) | {"runs": n} for e, n in environments.most_common()],
            "fingerprints": {entry.name: entry.fingerprint for entry in experiment.used_entries},
            "sha256": {name: checksum(results / name) for name in CHECKSUMMED_FILES},
        },
    )


def checksum(path: Path) -> str:
    return hashlib.sha256(read_stored(path)).hexdigest()


def rows_of(record: Record) -> Iterator[tuple[str, Row]]:
    """Yield (file name, row) for all that the per-run tables say about one run."""
    key = tuple(record[column] for column in KEY_COLUMNS)
    yield "runs.csv", tuple(record[column] for column in COLUMNS["runs.csv"])
    yield "checkpoints.csv", (*key, *record["checkpoints"])
    for end in record["phases"]:
        if end["phase"] != "search":
            yield "phases.csv", (*key, end["phase"], end["evaluations"], end["error"])


def describe_with_imports(experiment: Experiment, imports: Mapping[str, Path]) -> dict[str, Any]:
    """The content of experiment.json, with the imported results in the main study."""
    description = experiment.describe()
    own_names = {squash(entry.name) for entry in experiment.used_entries}
    for name, folder in imports.items():
        if squash(name) in own_names:
            raise ValueError(f"{folder} has the name of an entry. Import it under another name.")
        unknown: Record = {"algorithm": name, "options": {}, "evaluations_per_dim": None}
        description["entries"].append({"name": name, "label": name, **unknown, "imported": True})
    for study in description["studies"]:
        if study["name"] == MAIN_STUDY:
            study["entries"] = [*study["entries"], *imports]
    return description


def _read_cases(experiment: Experiment, folder: Path) -> Iterator[list[Record]]:
    """Yield the records of one case at a time, which bounds the memory."""
    problems = []
    for _, runs in groupby(experiment.runs, key=lambda run: run.key[:-1]):
        case = []
        for run in runs:
            try:
                case.append(read_record(run, folder))
            except ValueError as error:
                problems.append(str(error))
        if not problems:
            yield case
    if problems:
        raise ValueError(
            f"{len(problems)} of {len(experiment.runs)} records are unusable. Delete any that is "
            "damaged and start the workflow again.\n" + "\n".join(problems[:_MOST_NAMED])
        )


def _imported_rows(name: str, folder: Path) -> Iterator[tuple[str, Row]]:
    from ipog_mvmo.exchange import read_imported  # only this step needs it

    traces: dict[Row, list[Record]] = defaultdict(list)
    for run in read_imported(folder):
        case = (run.suite, name, run.function, run.dim)
        yield "runs.csv", (*case, run.seed, run.error, run.evaluations, None, None, None)
        if run.checkpoints is not None:
            yield "checkpoints.csv", (*case, run.seed, *run.checkpoints)
            steps = [share * EVALUATIONS_PER_DIM * run.dim // 100 for share in CHECKPOINT_PERCENTS]
            trace = list(zip(steps, run.checkpoints, strict=True))
            traces[case].append(
                {"by_evaluation": trace, "evaluations": steps[-1], "error": run.error}
            )
    for key, records in traces.items():
        for point in mean_curves(records):
            yield "curves.csv", (*key, *point)
