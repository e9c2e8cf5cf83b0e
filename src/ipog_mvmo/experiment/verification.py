"""Check the runs of a results folder: their checksums, and a rerun of some."""

import random
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ipog_mvmo.algorithms.registry import BUILT_IN, RESERVED, load_algorithm
from ipog_mvmo.benchmarks.registry import load_suite, parse_dim, parse_function
from ipog_mvmo.experiment.config import load_experiment
from ipog_mvmo.experiment.plan import Experiment, Run, make_entry
from ipog_mvmo.experiment.record import execute
from ipog_mvmo.results.description import Entry, read_description
from ipog_mvmo.results.files import read_json
from ipog_mvmo.results.records import rows_of
from ipog_mvmo.results.reference import altered_rows
from ipog_mvmo.results.tables import (
    PER_RUN_FILES,
    Key,
    Row,
    altered_files,
    name_run,
    rows_by_key,
)
from ipog_mvmo.text.names import match_name
from ipog_mvmo.text.values import parse_seed

_StoredRows = dict[str, dict[Key, list[Row]]]  # By file.


class Unreadable(Exception):
    """The folder is too damaged for any check."""


def verify_runs(
    folder: Path, sample: int, cells: Sequence[str], seed: int | None, say: Callable[[str], None]
) -> list[str]:
    """Return what is wrong. The `cells` are run again, or else a sample drawn with `seed`."""
    if not (folder / "provenance.json").exists():
        raise ValueError(f"{folder} holds no results: provenance.json is not there.")
    if sample < 0:
        raise ValueError(f"The sample cannot be {sample} runs.")
    problems: list[str] = []
    try:
        problems += altered_rows(folder)
        problems += [
            f"{n} does not match its checksum in provenance.json." for n in altered_files(folder)
        ]
        experiment = _stored_experiment(folder)
        with read_json(folder / "provenance.json") as provenance:
            probes = provenance.get("probes", {})
        stored = {name: rows_by_key(folder / name) for name in PER_RUN_FILES}
    except ValueError as error:
        raise Unreadable(*problems, f"{folder} cannot be read in full: {error}") from None
    problems = [*_absent_rows(experiment, stored), *problems]
    say(f"Checksums of {len(experiment.runs):,} runs: {count_problems(problems)}")

    if cells:
        runs = [run for cell in cells for run in _runs_of_cell(experiment, cell)]
    else:
        runs = random.Random(seed).sample(experiment.runs, min(sample, len(experiment.runs)))
    for run in runs:
        differences = list(_rerun(run, stored))
        if differences and run.benchmark.library and probes.get(run.suite) != run.benchmark.probe:
            say(f"{run}: cannot be checked here, where {run.benchmark.library} rounds otherwise")
            continue
        say(f"{run}: {'DIFFERS' if differences else 'identical'}")
        problems += differences
    return problems


def count_problems(problems: Sequence[str]) -> str:
    return f"{len(problems)} PROBLEM{'S' * (len(problems) > 1)}" if problems else "as stored"


def _stored_experiment(folder: Path) -> Experiment:
    """The runs that this code can repeat, by the folder's own account of their settings."""
    stored = read_description(folder)
    own = [entry for entry in stored.entries.values() if not entry.imported]
    plugins = tuple(path for path in [Path("plugins")] if path.is_dir())
    if not stored.own_suites and all(map(_is_built_in, own)):
        plugins = ()
    elif stored.config_file:
        configs = folder / Path(stored.config_file).name, Path(stored.config_file)
        if config := next(filter(Path.is_file, configs), None):  # It says where the plug-ins are.
            plugins = load_experiment(config).plugin_folders
    entries = {e.name: make_entry(plugin_folders=plugins, **e.describe()) for e in own}
    studies = {
        name: replace(study, entries=tuple(filter(entries.__contains__, study.entries)))
        for name, study in stored.studies.items()
    }
    return Experiment(stored.name, stored.name, entries, studies)


def _is_built_in(entry: Entry) -> bool:
    """A plug-in may have a built-in algorithm's name, but hardly its options too."""
    name = entry.algorithm
    return name in RESERVED or (
        name in BUILT_IN and entry.options.keys() == load_algorithm(name).options.keys()
    )


def _absent_rows(experiment: Experiment, stored: _StoredRows) -> Iterator[str]:
    for run in experiment.runs:
        for name in ("runs.csv", "checkpoints.csv"):
            if (count := len(stored[name].get(run.key, []))) != 1:
                yield f"{name} has {count} rows for {run}."


def _runs_of_cell(experiment: Experiment, cell: str) -> list[Run]:
    parts = cell.split(":")
    names_suite = len(parts) > 3 and parts[-1][:1].isalpha()
    suite = load_suite(
        parts.pop() if names_suite else next(iter(experiment.suites)), experiment.plugin_folders
    )
    if len(parts) not in (3, 4):
        raise ValueError(f"Write a cell as ENTRY:FUNCTION:DIM[:SEED][:SUITE], not {cell!r}.")
    entry = match_name(parts[0], experiment.entries, "entry")
    case = (suite.name, entry, parse_function(suite, parts[1]), parse_dim(suite, parts[2]))
    wanted = (*case, *map(parse_seed, parts[3:]))
    runs = [run for run in experiment.runs if run.key[: len(wanted)] == wanted]
    if not runs:
        raise ValueError(f"No stored run is {name_run(*case, parts[3] if parts[3:] else 'any')}.")
    return runs


def _rerun(run: Run, stored: _StoredRows) -> Iterator[str]:
    fresh = defaultdict(list)
    for name, row in rows_of(execute(run)):
        fresh[name].append(row)
    for name in PER_RUN_FILES:
        stored_rows = stored[name].get(run.key, [])
        if len(stored_rows) != len(fresh[name]):
            yield f"{name}, {run}: {len(stored_rows)} rows stored, {len(fresh[name])} rerun."
        for old_row, new_row in zip(stored_rows, fresh[name], strict=False):
            for column in filter(new_row.__contains__, old_row):
                old, new = old_row[column], str(new_row[column])
                if old != new and column != "seconds":
                    yield f"{name}, {run}: {column} is stored as {old}, but the rerun gives {new}."
                    break
