"""Gather records, stored runs and imported results into the tidy CSVs of a results folder."""

import json
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from itertools import groupby
from pathlib import Path
from typing import Any

from ipog_mvmo.benchmarks.registry import load_suite
from ipog_mvmo.evaluation.checkpoints import checkpoint_steps
from ipog_mvmo.exchange import read_imported, read_summaries
from ipog_mvmo.experiment.curves import mean_curves
from ipog_mvmo.experiment.plan import Experiment, Run
from ipog_mvmo.experiment.provenance import environment, wall_seconds
from ipog_mvmo.experiment.record import read_record
from ipog_mvmo.experiment.reuse import Reuse
from ipog_mvmo.results import tables
from ipog_mvmo.results.description import MAIN_STUDY
from ipog_mvmo.results.files import checksum, write_json
from ipog_mvmo.results.records import Record, rows_of
from ipog_mvmo.results.tables import CHECKPOINT_COLUMNS, COLUMNS, RESULT_FILES, SOURCE, Row
from ipog_mvmo.text.names import squash

__all__ = ["RESULT_FILES", "aggregate"]

_MOST_NAMED = 20

Rows = Iterator[tuple[str, Row]]  # Each with the name of its file.


def aggregate(
    experiment: Experiment,
    records: Path,
    results: Path,
    imports: Mapping[str, Path] | None = None,
    reuse: Reuse | None = None,
) -> None:
    """Write RESULT_FILES. A missing or damaged record raises ValueError and writes nothing."""
    imports, reuse = imports or {}, reuse or Reuse()
    description = describe_with_imports(experiment, imports)
    columns = _columns(experiment)
    seconds: list[float] = []
    spans: list[tuple[float, float]] = []
    environments: Counter[str] = Counter()
    with ExitStack() as stack:
        writers = {
            name: stack.enter_context(tables.write_rows(results / name, columns[name]))
            for name in columns
        }
        for name, row in _all_rows(experiment, records, imports, reuse):
            writers[name].writerow(row)
            if name == "runs.csv" and row[SOURCE] != tables.IMPORTED:
                seconds.append(float(row["seconds"]))
            if name == "runs.csv" and row[SOURCE] == tables.MADE:
                spans.append((row["started"], row["seconds"]))
                environments[json.dumps(row["environment"])] += 1
    write_json(results / "experiment.json", description)
    suites = experiment.suites
    write_json(
        results / "provenance.json",
        {
            **environment(),
            "runs": len(seconds),
            "solver_seconds": round(math.fsum(seconds), 3),  # CPU time
            "wall_seconds": round(wall_seconds(spans), 3),
            "computed_on": [json.loads(e) | {"runs": n} for e, n in environments.most_common()],
            **(_provenance_of_reuse(reuse) if experiment.reuse else {}),
            "fingerprints": {entry.name: entry.fingerprint for entry in experiment.used_entries},
            "suite_fingerprints": {name: suite.fingerprint for name, suite in suites.items()},
            "probes": {
                n: s.probe
                for n, s in suites.items()
                if s.library and n not in reuse.rounded_otherwise
            },
            "sha256": {name: checksum(results / name) for name in tables.CHECKSUMMED_FILES},
        },
    )


def describe_with_imports(experiment: Experiment, imports: Mapping[str, Path]) -> dict[str, Any]:
    """The content of experiment.json, with the imported results in the main study."""
    description = experiment.describe()
    own_names = {squash(entry.name) for entry in experiment.used_entries}
    for name, folder in imports.items():
        if squash(name) in own_names:
            raise ValueError(f"{folder} has the name of an entry. Import it under another name.")
        unknown: Record = {"algorithm": name, "options": {}, "evaluations_per_dim": None}
        if (folder / "import.json").exists() and (summaries := read_summaries(folder)):
            unknown["summaries"] = summaries
        description["entries"].append({"name": name, "label": name, **unknown, "imported": True})
    for study in description["studies"]:
        if study["name"] == MAIN_STUDY:
            study["entries"] = [*study["entries"], *imports]
    return description


def _columns(experiment: Experiment) -> dict[str, Sequence[str]]:
    protocols = [suite.protocol for suite in experiment.suites.values()]
    own = max(len(protocol.own_checkpoints(None, protocol.dims[0])) for protocol in protocols)
    more = {
        "runs.csv": [SOURCE] * bool(experiment.reuse),
        "checkpoints.csv": tables.own_checkpoint_columns(own),
    }
    return {name: [*columns, *more.get(name, [])] for name, columns in COLUMNS.items()}


def _provenance_of_reuse(reuse: Reuse) -> dict[str, Any]:
    environments = {
        json.dumps(each): each for one in reuse.experiments for each in one.environments
    }
    return {
        "reused": dict(Counter(key[1] for key in reuse.sources)),
        "repeated": dict(reuse.repeated),
        "made_afresh": reuse.refused,
        "rounded_otherwise": sorted(reuse.rounded_otherwise),
        "reused_computed_on": list(environments.values()),
    }


def _all_rows(
    experiment: Experiment, folder: Path, imports: Mapping[str, Path], reuse: Reuse
) -> Rows:
    """Read the records of one case at a time, which bounds the memory."""
    problems = []
    for _, group in groupby(experiment.runs, key=lambda run: run.key[:-1]):
        runs, records = list(group), {}
        for run in runs:
            try:
                if run.key not in reuse.sources:
                    records[run.seed] = read_record(run, folder) | {SOURCE: tables.MADE}
            except ValueError as error:
                problems.append(str(error))
        if not problems:
            yield from _case_rows(runs, records, reuse)
    if problems:
        raise ValueError(
            f"{len(problems)} of {len(experiment.runs)} records are unusable. Delete any that is "
            "damaged and start the workflow again.\n" + "\n".join(problems[:_MOST_NAMED])
        )
    for name, place in imports.items():
        yield from _imported_rows(name, place)


def _case_rows(runs: Sequence[Run], records: Mapping[int, Record], reuse: Reuse) -> Rows:
    rows: list[tuple[str, Row]] = []
    for run in runs:
        if run.seed in records:
            rows += rows_of(records[run.seed])
        else:
            source = reuse.sources[run.key]
            for name in tables.PER_RUN_FILES:
                rows += [(name, r | {SOURCE: tables.STORED}) for r in source.rows(name, run.key)]
    yield from rows

    case, are_errors = runs[0].key[:-1], runs[0].function not in runs[0].benchmark.without_optimum
    sources = {reuse.sources.get(run.key) for run in runs}
    only_source = sources.pop() if len(sources) == 1 else None
    stored = only_source.rows("curves.csv", (*case, -1)) if only_source else []
    if len(records) == len(runs):
        yield from _curve_rows(case, list(records.values()), are_errors)
    elif stored and int(stored[0]["runs"]) == len(runs):
        yield from (("curves.csv", row) for row in stored)
    else:  # A stored curve is a mean over all the stored seeds, and cannot be taken apart.
        yield from _curve_rows(case, _coarse_traces(rows, runs[0].budget), are_errors)


def _imported_rows(name: str, folder: Path) -> Rows:
    runs = sorted(read_imported(folder), key=lambda run: run[:4])
    for (suite, function, dim), case in groupby(runs, key=lambda run: run[:3]):
        known = {"algorithm": name, "phases": [], SOURCE: tables.IMPORTED}
        rows = [row for run in case for row in rows_of(run._asdict() | known)]
        yield from rows
        budget = load_suite(suite).protocol.per_dim(dim) * dim
        if traces := _coarse_traces(rows, budget, end=budget):
            yield from _curve_rows((suite, name, function, dim), traces)


def _coarse_traces(
    rows: Sequence[tuple[str, Row]], budget: int | None, end: int = 0
) -> list[Record]:
    """Stand-ins for the records of runs of which only the checkpoints are known."""
    finals = {row["seed"]: row for name, row in rows if name == "runs.csv"}
    traces = []
    for row in (row for name, row in rows if name == "checkpoints.csv"):
        errors = [float(row[column]) for column in CHECKPOINT_COLUMNS]
        steps, final = checkpoint_steps(budget, int(row["dim"])), finals[row["seed"]]
        traces.append(
            {
                "by_evaluation": list(zip(steps, errors, strict=True)),
                "evaluations": end or int(final["evaluations"]),
                "error": float(final["error"]),
            }
        )
    return traces


def _curve_rows(case: Iterable[object], traces: Sequence[Record], are_errors: bool = True) -> Rows:
    for point in mean_curves(traces, are_errors=are_errors):
        yield "curves.csv", dict(zip(COLUMNS["curves.csv"], (*case, *point), strict=True))
