"""Check a results folder: its checksums, a rerun of some runs, and the numbers in its tables."""

import random
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from pathlib import Path

from ipog_mvmo.benchmarks.registry import parse_dim, parse_function
from ipog_mvmo.results.archive import altered_rows
from ipog_mvmo.results.columns import CHECKSUMMED_FILES
from ipog_mvmo.results.files import REFERENCE
from ipog_mvmo.results.folder import Results, open_results
from ipog_mvmo.results.schema import ALL_SEEDS, Key
from ipog_mvmo.results.stored import find_results, parts_of
from ipog_mvmo.text.names import match_name
from ipog_mvmo.text.values import parse_seed
from ipog_mvmo.verify.reruns import needs_users_code, repeat

__all__ = ["verify"]

StoredRun = tuple[Results, Key]


def verify(
    reference: Path | str = REFERENCE,
    *,
    sample: int = 20,
    cells: Sequence[str] = (),
    seed: int | None = None,
    tables: bool = True,
    may_run_code: Callable[[], bool] = bool,
    say: Callable[[str], None] = print,
) -> list[str]:
    """Return what is wrong with a results folder or stored experiment; nothing means that it holds.

    The `cells`, written ENTRY:FUNCTION:DIM[:SEED][:SUITE], are run again; without any, `sample`
    runs drawn with `seed` are. A folder or cell that does not exist raises ValueError. Code that is
    not this package's runs only if `may_run_code` says so.
    """
    folder = find_results(reference)
    if not (folder / "provenance.json").exists():
        raise ValueError(f"{folder} holds no results: provenance.json is not there.")
    if sample < 0:
        raise ValueError(f"The sample cannot be {sample} runs.")
    problems, parts = list[str](), list[Results]()
    for part in folder, *parts_of(folder):
        found = _check_files(part, parts)
        inside = "" if part == folder else f"{part.relative_to(folder).as_posix()}/"
        problems += [inside + problem for problem in found]
        if not parts or parts[-1].folder != part:
            return problems
        where = f" in {inside}" if inside else ""
        say(f"Checksums of {len(parts[-1].keys):,} runs{where}: {_count(found)}")

    if cells:
        runs = [run for cell in cells for run in _runs_of_cell(parts, cell)]
    else:
        every = [(results, key) for results in parts for key in results.keys]
        runs = random.Random(seed).sample(every, min(sample, len(every)))
    problems += _repeat(sorted(runs, key=lambda run: parts.index(run[0])), may_run_code, say)
    if tables:
        problems += _check_tables(parts[0], say)
    return problems


def _check_files(folder: Path, opened: list[Results]) -> list[str]:
    """Return the folder's problems, and add it to those that could be opened."""
    problems: list[str] = []
    try:
        problems += altered_rows(folder)
        results = open_results(folder)
        problems += _altered_files(results)
        problems = [*_absent_rows(results), *problems]
    except ValueError as error:
        return [*problems, f"{folder} cannot be read in full: {error}"]
    opened.append(results)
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


def _runs_of_cell(folders: Sequence[Results], cell: str) -> list[StoredRun]:
    parts, main = cell.split(":"), folders[0]
    names_suite = len(parts) > 3 and parts[-1][:1].isalpha()
    suite = main.suite(parts.pop() if names_suite else main.main.suite)
    if len(parts) not in (3, 4):
        raise ValueError(f"Write a cell as ENTRY:FUNCTION:DIM[:SEED][:SUITE], not {cell!r}.")
    entries = dict.fromkeys(name for results in folders for name in results.entries)
    wanted = Key(
        suite.name,
        match_name(parts[0], entries, "entry"),
        parse_function(suite, parts[1]),
        parse_dim(suite, parts[2]),
        parse_seed(parts[3]) if parts[3:] else ALL_SEEDS,
    )
    found = {
        key: results
        for results in reversed(folders)  # Of two with one key, the first counts.
        for key in results.keys
        if wanted in (key, key.case)
    }
    if not found:
        raise ValueError(f"No stored run is {wanted}.")
    return [(results, key) for key, results in sorted(found.items())]


def _repeat(
    runs: Sequence[StoredRun], may_run_code: Callable[[], bool], say: Callable[[str], None]
) -> Iterator[str]:
    left_out = [run for run in runs if needs_users_code(*run)]
    if left_out and may_run_code():
        left_out = []
    chosen = (run for run in runs if run not in left_out)
    for results, group in groupby(chosen, key=lambda run: run[0]):
        yield from repeat(results, [key for _, key in group], say)
    for _, key in left_out:
        say(f"{key}: left out")
    if left_out:
        say(
            "The runs that are left out execute the author's code. If you would run that yourself, "
            "pass --run-code."
        )


def _check_tables(results: Results, say: Callable[[str], None]) -> list[str]:
    from ipog_mvmo.verify.tables import check_tables  # It needs an extra.

    problems, unconfirmed = check_tables(results.folder)
    outcome = _count(problems) if problems or not unconfirmed else "as stored, but for some"
    say(f"Tables recomputed from the runs, cell by cell: {outcome}")
    if unconfirmed:
        say(f"Not confirmed, since another version wrote them: {'; '.join(unconfirmed)}.")
    say("Not checked: figures and report.html.")
    return problems
