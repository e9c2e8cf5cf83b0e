"""Check a stored reference: its checksums, its tables, and a rerun of some of its runs."""

import csv
import json
import random
import tempfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from ipog_mvmo.benchmarks import SUITES
from ipog_mvmo.experiment import values
from ipog_mvmo.experiment.aggregate import CHECKSUMMED_FILES, COLUMNS, checksum, rows_of
from ipog_mvmo.experiment.files import read_stored
from ipog_mvmo.experiment.plan import FORMAT_VERSION, Experiment, Run, Study, make_entry, name_run
from ipog_mvmo.experiment.record import KEY_COLUMNS, execute
from ipog_mvmo.experiment.reference import PER_RUN_FILES, REFERENCE, ROW_CHECKSUMS, row_checksum
from ipog_mvmo.names import match_name

__all__ = ["verify"]

_UNREADABLE = (OSError, EOFError, zlib.error)
_KEY_LENGTH = len(KEY_COLUMNS)
_REBUILD_ADVICE = (
    "The runs match their checksums. If an earlier version wrote the tables, rebuild them with "
    "`python -m ipog_mvmo.reporting RESULTS_DIR FIGURES_DIR`."
)

# The rows of the per-run files, by the run's key as text and then by file.
_StoredRows = dict[tuple[str, ...], dict[str, list[list[str]]]]


def verify(
    reference: Path = REFERENCE,
    *,
    sample: int = 20,
    cells: Sequence[str] = (),
    seed: int | None = None,
    tables: bool = True,
    say: Callable[[str], None] = print,
) -> list[str]:
    """Return what is wrong with a reference or results folder; nothing means that it holds.

    The `cells`, written ENTRY:FUNCTION:DIM[:SEED][:SUITE], are run again; without any, `sample`
    runs drawn with `seed` are. A folder or cell that does not exist raises ValueError.
    """
    if not (reference / "provenance.json").exists():
        raise ValueError(f"{reference} holds no results: provenance.json is not there.")
    if sample < 0:
        raise ValueError(f"The sample cannot be {sample} runs.")
    try:
        problems = [*_altered_rows(reference), *_altered_files(reference)]
        experiment = _stored_experiment(reference)
        stored = _stored_rows(reference)
    except (*_UNREADABLE, ValueError, LookupError, TypeError, csv.Error) as error:
        return [f"{reference} cannot be read in full: {type(error).__name__}: {error}"]
    problems = [*_absent_rows(experiment, stored), *problems]
    say(f"Checksums of {len(experiment.runs):,} runs: {_verdict(problems)}")

    if cells:
        runs = [run for cell in cells for run in _runs_of_cell(experiment, cell)]
    else:
        runs = random.Random(seed).sample(experiment.runs, min(sample, len(experiment.runs)))
    for run in runs:
        differences = list(_rerun(run, stored))
        say(f"{run}: {'DIFFERS' if differences else 'identical'}")
        problems += differences

    if tables:
        differences = list(_altered_tables(reference))
        say(f"Tables recomputed from the runs: {_verdict(differences)}")
        if differences and not problems:
            say(_REBUILD_ADVICE)
        problems += differences
    return problems


def _verdict(problems: Sequence[str]) -> str:
    return f"{len(problems)} PROBLEM{'S' * (len(problems) > 1)}" if problems else "as stored"


def _altered_files(folder: Path) -> Iterator[str]:
    known = json.loads(read_stored(folder / "provenance.json"))["sha256"]
    for name in CHECKSUMMED_FILES:
        if checksum(folder / name) != known[name]:
            yield f"{name} does not match its checksum in provenance.json."


def _altered_rows(folder: Path) -> Iterator[str]:
    if not any(folder.glob(f"{ROW_CHECKSUMS}*")):  # only a reference has them
        return
    for name, listed in json.loads(read_stored(folder / ROW_CHECKSUMS)).items():
        known = set(listed.split())
        for number, line in enumerate(read_stored(folder / name).splitlines(), start=1):
            if row_checksum(line) not in known:
                yield f"{name}, line {number}, was altered: {line.decode(errors='replace')}"


def _stored_experiment(folder: Path) -> Experiment:
    """The runs that this code can repeat, by the folder's own account of their settings."""
    stored: dict[str, Any] = json.loads(read_stored(folder / "experiment.json"))
    if stored["format_version"] != FORMAT_VERSION:
        raise ValueError(f"format version {stored['format_version']} is not {FORMAT_VERSION}")
    plugins = tuple(path for path in [Path("plugins")] if path.is_dir())
    fields = ("algorithm", "label", "options", "evaluations_per_dim")
    entries = {
        entry["name"]: make_entry(entry["name"], plugins, **{key: entry[key] for key in fields})
        for entry in stored["entries"]
        if not entry["imported"]
    }
    studies = {
        study["name"]: Study(**study | {"entries": [e for e in study["entries"] if e in entries]})
        for study in stored["studies"]
    }
    return Experiment(stored["name"], stored["name"], entries, studies)


def _stored_rows(folder: Path) -> _StoredRows:
    rows: _StoredRows = defaultdict(lambda: defaultdict(list))
    for name in PER_RUN_FILES:
        for row in csv.reader(read_stored(folder / name).decode(errors="replace").splitlines()):
            rows[tuple(row[:_KEY_LENGTH])][name].append(row)
    return rows


def _absent_rows(experiment: Experiment, stored: _StoredRows) -> Iterator[str]:
    for run in experiment.runs:
        for name in ("runs.csv", "checkpoints.csv"):
            if (count := len(stored[tuple(map(str, run.key))][name])) != 1:
                yield f"{name} has {count} rows for {run}."


def _runs_of_cell(experiment: Experiment, cell: str) -> list[Run]:
    parts = cell.split(":")
    names_suite = len(parts) > 3 and parts[-1][:1].isalpha()
    suite = match_name(parts.pop(), SUITES, "suite") if names_suite else SUITES[0]
    if len(parts) not in (3, 4):
        raise ValueError(f"Write a cell as ENTRY:FUNCTION:DIM[:SEED][:SUITE], not {cell!r}.")
    entry = match_name(parts[0], experiment.entries, "entry")
    function, dim = values.parse_function(parts[1]), values.parse_dim(parts[2])
    wanted = (suite, entry, function, dim, *map(values.parse_seed, parts[3:]))
    runs = [run for run in experiment.runs if run.key[: len(wanted)] == wanted]
    if not runs:
        seed = parts[3] if parts[3:] else "any"
        raise ValueError(f"No stored run is {name_run(suite, entry, function, dim, seed)}.")
    return runs


def _rerun(run: Run, stored: _StoredRows) -> Iterator[str]:
    """Compare as text: a float's repr is unique to its bits."""
    fresh = defaultdict(list)
    for name, row in rows_of(execute(run)):
        fresh[name].append([str(value) for value in row])
    for name in PER_RUN_FILES:
        stored_rows = stored[tuple(map(str, run.key))][name]
        if len(stored_rows) != len(fresh[name]):
            yield f"{name}, {run}: {len(stored_rows)} rows stored, {len(fresh[name])} rerun."
        for old_row, new_row in zip(stored_rows, fresh[name], strict=False):
            for column, old, new in zip(COLUMNS[name], old_row, new_row, strict=False):
                if old != new and column != "seconds":
                    yield f"{name}, {run}: {column} is stored as {old}, but the rerun gives {new}."
                    break


def _altered_tables(folder: Path) -> Iterator[str]:
    try:
        from ipog_mvmo.reporting import write_tables
    except ModuleNotFoundError as error:
        raise ValueError(f"Recomputing tables needs the `workflow` extra: {error}.") from None

    with tempfile.TemporaryDirectory() as scratch:
        try:
            write_tables(folder, Path(scratch))
        except ValueError as error:
            yield f"The tables cannot be recomputed: {error}"
            return
        for fresh in sorted(Path(scratch).iterdir()):
            yield from _compare_table(fresh, folder / "tables" / fresh.name)


def _compare_table(fresh: Path, stored: Path) -> Iterator[str]:
    try:
        old_lines = read_stored(stored).decode(errors="replace").splitlines()
    except _UNREADABLE:
        yield f"tables/{stored.name} is missing or unreadable."
        return
    new_lines = fresh.read_text(encoding="utf-8").splitlines()
    for number, (old, new) in enumerate(zip(old_lines, new_lines, strict=False), start=1):
        if old != new:
            yield f"tables/{stored.name}, line {number}, reads {old!r}; the runs give {new!r}."
            return
    if len(old_lines) != len(new_lines):
        yield f"tables/{stored.name} has {len(old_lines)} lines; the runs give {len(new_lines)}."
