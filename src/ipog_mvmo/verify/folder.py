"""Check a results folder: its checksums, a rerun of some runs, and the numbers in its tables."""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ipog_mvmo.algorithms.registry import BUILT_IN, BUILT_IN_PREFIX, RESERVED, load_algorithm
from ipog_mvmo.benchmarks.registry import parse_dim, parse_function
from ipog_mvmo.experiment.config import load_experiment
from ipog_mvmo.experiment.plan import Plan, make_entry
from ipog_mvmo.experiment.run import execute
from ipog_mvmo.experiment.stored_runs import Source, differences, rows_in
from ipog_mvmo.results.archive import altered_rows
from ipog_mvmo.results.code_copy import CODE, copied_plugins, inside_the_copy
from ipog_mvmo.results.columns import CHECKSUMMED_FILES
from ipog_mvmo.results.files import REFERENCE
from ipog_mvmo.results.folder import Results, open_results
from ipog_mvmo.results.schema import ALL_SEEDS, Entry, Key
from ipog_mvmo.results.stored import find_results
from ipog_mvmo.text.names import match_name
from ipog_mvmo.text.values import parse_seed

__all__ = ["verify"]


def verify(
    reference: Path | str = REFERENCE,
    *,
    sample: int = 20,
    cells: Sequence[str] = (),
    seed: int | None = None,
    tables: bool = True,
    say: Callable[[str], None] = print,
) -> list[str]:
    """Return what is wrong with a results folder or stored experiment; nothing means that it holds.

    The `cells`, written ENTRY:FUNCTION:DIM[:SEED][:SUITE], are run again; without any, `sample`
    runs drawn with `seed` are. A folder or cell that does not exist raises ValueError.
    """
    folder = find_results(reference)
    if not (folder / "provenance.json").exists():
        raise ValueError(f"{folder} holds no results: provenance.json is not there.")
    if sample < 0:
        raise ValueError(f"The sample cannot be {sample} runs.")
    problems: list[str] = []
    try:
        problems += altered_rows(folder)
        results = open_results(folder)
        problems += _altered_files(results)
        problems = [*_absent_rows(results), *problems]
    except ValueError as error:
        return [*problems, f"{folder} cannot be read in full: {error}"]
    say(f"Checksums of {len(results.keys):,} runs: {_count(problems)}")

    if cells:
        keys = [key for cell in cells for key in _keys_of_cell(results, cell)]
    else:
        keys = random.Random(seed).sample(results.keys, min(sample, len(results.keys)))
    problems += _repeat(results, keys, say)

    if tables:
        problems += _check_tables(results, say)
    return problems


def _count(problems: Sequence[str]) -> str:
    return f"{len(problems)} PROBLEM{'S' if problems[1:] else ''}" if problems else "as stored"


def _altered_files(results: Results) -> Iterator[str]:
    for name in CHECKSUMMED_FILES:
        if name not in results.provenance.get("sha256", {}):
            yield f"{name} has no checksum in provenance.json."
        elif results.is_altered(name):
            yield f"{name} does not match its checksum in provenance.json."


def _absent_rows(results: Results) -> Iterator[str]:
    for name in "runs.csv", "checkpoints.csv":
        rows = results.rows(name)
        for key in results.keys:
            if len(rows[key]) != 1:
                yield f"{name} has {len(rows[key])} rows for {key}."


def _keys_of_cell(results: Results, cell: str) -> list[Key]:
    parts = cell.split(":")
    names_suite = len(parts) > 3 and parts[-1][:1].isalpha()
    suite = results.suite(parts.pop() if names_suite else results.main.suite)
    if len(parts) not in (3, 4):
        raise ValueError(f"Write a cell as ENTRY:FUNCTION:DIM[:SEED][:SUITE], not {cell!r}.")
    wanted = Key(
        suite.name,
        match_name(parts[0], results.entries, "entry"),
        parse_function(suite, parts[1]),
        parse_dim(suite, parts[2]),
        parse_seed(parts[3]) if parts[3:] else ALL_SEEDS,
    )
    keys = [key for key in results.keys if wanted in (key, key.case)]
    if not keys:
        raise ValueError(f"No stored run is {wanted}.")
    return keys


def _repeat(results: Results, keys: Sequence[Key], log: Callable[[str], None]) -> Iterator[str]:
    copies, probes = copied_plugins(results.folder), results.provenance.get("probes", {})
    if copies and keys:
        log(f"Repeating these runs executes the author's code in {results.folder / CODE}.")
    with inside_the_copy(results.folder):
        plan = plan_to_repeat(results, keys, copies)
    for key in keys:
        with inside_the_copy(results.folder):
            run = plan.run(key)
            record = execute(run)
        found = list(differences(key, rows_in(record), Source(results, key.algorithm)))
        suite = run.benchmark
        if found and suite.name in probes and not suite.library:
            log(f"{key}: not checked, since a library computed {suite.name} for it: other code")
        elif found and suite.library and probes.get(suite.name) != suite.probe:
            log(f"{key}: cannot be checked here, where {suite.library} rounds differently")
        else:
            log(f"{key}: {'DIFFERS' if found else 'identical'}")
            yield from found


def plan_to_repeat(results: Results, keys: Sequence[Key], copies: Sequence[Path] = ()) -> Plan:
    """Return a plan for these runs, with the settings that the folder records."""
    entries = [results.entries[name] for name in dict.fromkeys(key.algorithm for key in keys)]
    is_built_in = all(map(_is_built_in, entries)) and not (keys and results.user_suites)
    places = tuple(copies) or (() if is_built_in else _plugin_folders(results))
    plan = Plan(name=results.name, plugin_folders=places)
    remade = [make_entry(plugin_folders=plan.plugin_folders, **e.describe()) for e in entries]
    return replace(plan, entries={entry.name: entry for entry in remade})


def _plugin_folders(results: Results) -> tuple[Path, ...]:
    """Return the plug-in folders for an earlier release's results, which lack code/."""
    if results.config_file:
        config = Path(results.config_file)
        if found := next(filter(Path.is_file, (results.folder / config.name, config)), None):
            return load_experiment(found).plugin_folders
    return tuple(filter(Path.is_dir, [Path("plugins")]))


def _is_built_in(entry: Entry) -> bool:
    """Return whether an entry is built in. A plug-in may have its name, but not its options."""
    name = entry.algorithm
    return (
        name.startswith(BUILT_IN_PREFIX)
        or name in RESERVED
        or (name in BUILT_IN and entry.options.keys() == load_algorithm(name).options.keys())
    )


def _check_tables(results: Results, log: Callable[[str], None]) -> list[str]:
    try:
        from ipog_mvmo.verify.tables import check_tables
    except ModuleNotFoundError as error:
        raise ValueError(f"Recomputing tables needs the `workflow` extra: {error}.") from None
    problems, left_out = check_tables(results.folder)
    log(f"Tables recomputed from the runs, cell by cell: {_count(problems)}")
    log(f"Not checked: {'; '.join(['figures and report.html', *left_out])}.")
    return problems
