"""Gather records, stored runs and imported results into the tidy CSVs of a results folder."""

import json
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import Any

from ipog_mvmo.evaluation.checkpoints import checkpoint_steps
from ipog_mvmo.exchange import read_imported, read_summaries
from ipog_mvmo.exchange.importing.options import case_of
from ipog_mvmo.experiment.curves import Point, mean_curves, pooled_curves
from ipog_mvmo.experiment.plan import Plan, Run
from ipog_mvmo.experiment.provenance import environment, wall_seconds
from ipog_mvmo.experiment.reuse import Reuse
from ipog_mvmo.experiment.run import read_record
from ipog_mvmo.results.columns import (
    CHECKPOINT_COLUMNS,
    IMPORTED,
    MADE,
    PER_RUN_FILES,
    RESULT_FILES,
    SOURCE,
    STORED,
    TABLES,
)
from ipog_mvmo.results.files import write_json
from ipog_mvmo.results.folder import write_csvs, write_provenance
from ipog_mvmo.results.record import Record, rows_of
from ipog_mvmo.results.rows import Row
from ipog_mvmo.results.schema import ALL_SEEDS, MAIN_STUDY, Key
from ipog_mvmo.text.names import squash

__all__ = ["RESULT_FILES", "aggregate"]

_MAX_NAMED = 20

NamedRows = Iterator[tuple[str, Row]]  # Each with the name of its file.


def aggregate(
    plan: Plan,
    records: Path,
    results: Path,
    imports: Mapping[str, Path] | None = None,
    reuse: Reuse | None = None,
    findings: Mapping[str, Sequence[str]] | None = None,
) -> None:
    """Write RESULT_FILES. A missing or damaged record raises ValueError and writes nothing.

    The `findings` that are not empty go into provenance.json.
    """
    imports, reuse = imports or {}, reuse or Reuse(plan)
    description = describe_with_imports(plan, imports)
    seconds: list[float] = []
    spans: list[tuple[float, float]] = []
    environments: Counter[str] = Counter()

    def counted(rows: NamedRows) -> NamedRows:
        for name, row in rows:
            if name == "runs.csv" and row[SOURCE] != IMPORTED:
                seconds.append(float(row["seconds"]))
            if name == "runs.csv" and row[SOURCE] == MADE:
                spans.append((row["started"], row["seconds"]))
                environments[json.dumps(row["environment"])] += 1
            if name == "runs.csv" and not plan.reuse:
                row = {column: cell for column, cell in row.items() if column != SOURCE}
            yield name, row

    write_csvs(results, TABLES, counted(_all_rows(plan, records, imports, reuse)))
    write_json(results / "experiment.json", description)
    rounded_as_here = plan.suites.keys() - reuse.rounded_otherwise()
    provenance = {
        **environment(),
        "runs": len(seconds),
        "solver_seconds": round(math.fsum(seconds), 3),  # CPU time
        "wall_seconds": round(wall_seconds(spans), 3),
        "computed_on": [json.loads(e) | {"runs": n} for e, n in environments.most_common()],
        **(reuse.provenance() if plan.reuse else {}),
        "fingerprints": {e.name: plan.code(e.name).fingerprint for e in plan.used_entries},
        "plugins": [entry.name for entry in plan.used_entries if plan.algorithm(entry).plugin],
        "suite_fingerprints": {name: suite.fingerprint for name, suite in plan.suites.items()},
        "probes": {
            n: s.probe for n, s in plan.suites.items() if s.library and n in rounded_as_here
        },
    }
    clipped = [entry.name for entry in plan.used_entries if plan.algorithm(entry).clips]
    findings = {**(findings or {}), "clipped": clipped}
    write_provenance(results, provenance | {key: found for key, found in findings.items() if found})


def describe_with_imports(plan: Plan, imports: Mapping[str, Path]) -> dict[str, Any]:
    """Return the content of experiment.json, with the imported results in the main study."""
    description = plan.describe()
    own_names = {squash(entry.name) for entry in plan.used_entries}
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


def _all_rows(plan: Plan, folder: Path, imports: Mapping[str, Path], reuse: Reuse) -> NamedRows:
    """Read the records of one case at a time, which bounds the memory."""
    problems = []
    for _, keys in groupby(plan.keys, key=lambda key: key.case):
        runs, records = list(map(plan.run, keys)), {}
        for run in runs:
            try:
                if run.key not in reuse.sources:
                    records[run.seed] = read_record(run, folder) | {SOURCE: MADE}
                    if not run.benchmark.stores_points:
                        del records[run.seed]["x"]
            except ValueError as error:
                problems.append(str(error))
        if not problems:
            yield from _case_rows(runs, records, reuse)
    if problems:
        raise ValueError(
            f"{len(problems)} of {len(plan.keys)} records are unusable. Delete any that is "
            "damaged and start the workflow again.\n" + "\n".join(problems[:_MAX_NAMED])
        )
    for name, place in imports.items():
        yield from _imported_rows(plan, name, place)


def _case_rows(runs: Sequence[Run], records: Mapping[int, Record], reuse: Reuse) -> NamedRows:
    rows: list[tuple[str, Row]] = []
    for run in runs:
        if run.seed in records:
            rows += rows_of(records[run.seed])
        else:
            key = run.key
            for name in PER_RUN_FILES:
                rows += [(name, r | {SOURCE: STORED}) for r in reuse.sources[key].rows(name, key)]
    yield from rows

    first, case = runs[0], runs[0].key.case
    solved_below = first.benchmark.solved_below(first.function)
    made = list(mean_curves(list(records.values()), solved_below)) if records else []
    sources = list(dict.fromkeys(reuse.sources[r.key] for r in runs if r.seed not in records))
    stored = sources[0].rows("curves.csv", case) if sources else []
    if not sources:
        points = made
    elif len(sources) == 1 and stored and int(stored[0]["runs"]) == len(runs) - len(records):
        points = list(map(Point.from_row, stored))
        points = list(pooled_curves(points, made)) if made else points
    else:  # A stored curve is a mean over all the stored seeds, and cannot be taken apart.
        points = list(mean_curves(_coarse_traces(rows, first.budget), solved_below))
        # Checkpoints have no iterations. The column `runs` shows that these are of other seeds.
        points += [p for p in map(Point.from_row, stored) if p.axis == "iterations"]
    yield from _curve_rows(case, points)


def _imported_rows(plan: Plan, name: str, folder: Path) -> NamedRows:
    runs = sorted(read_imported(folder), key=attrgetter("suite", "function", "dim", "seed"))
    for (suite_name, function, dim), case in groupby(runs, key=case_of):
        known = {"algorithm": name, "phases": [], SOURCE: IMPORTED}
        rows = [row for run in case for row in rows_of(run._asdict() | known)]
        yield from rows
        if (suite := plan.suites.get(suite_name)) is None:
            continue
        budget = suite.protocol.budget(dim)
        if traces := _coarse_traces(rows, budget, end=budget):
            points = mean_curves(traces, suite.solved_below(function))
            yield from _curve_rows(Key(suite_name, name, function, dim, ALL_SEEDS), points)


def _coarse_traces(
    rows: Sequence[tuple[str, Row]], budget: int | None, end: int = 0
) -> list[Record]:
    """Return substitute records for runs of which only the checkpoints are known."""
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


def _curve_rows(case: Key, points: Iterable[Point]) -> NamedRows:
    for point in points:
        yield "curves.csv", case._asdict() | point._asdict()
