"""Write results as a competition's files, or for IOHprofiler.

A competition's file, <algorithm>_<function>_<D>.txt, has one column a run, and a row with the
best error at each of that competition's checkpoints.

example:
  ipog-mvmo export exported --results data/results/quick --algorithm shade
"""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ipog_mvmo.benchmarks.suite import Suite


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, nargs="?", default="data/exported", help="default: %(default)s")
    add("--results", type=Path, metavar="DIR", help="a folder, or a name from `list`")
    add("--algorithm", action="append", default=[], help="may be repeated (default: every entry)")
    add("--suite", help="default: that of the main study")
    add("--format", default="competition", help="competition (default) or iohprofiler")
    add("--renumbered", action="store_true", help="count CEC 2017's functions 1 to 29")
    add("--replace", action="store_true", help="overwrite files of the same names")


def execute(arguments: argparse.Namespace) -> int:
    from ipog_mvmo.exchange.exporting.competition import export_results, exported_suite
    from ipog_mvmo.results.stored import PAPER, find_results

    results = find_results(arguments.results or PAPER)
    files = export_results(
        results,
        arguments.folder,
        algorithms=arguments.algorithm,
        suite=arguments.suite,
        replace=arguments.replace,
        format=arguments.format,
        renumbered=arguments.renumbered,
    )
    print(f"Wrote {len(files)} files from {results} to {arguments.folder}.")
    if (results / "experiment.json").exists():
        for note in _budget_notes(results, files, exported_suite(results, arguments.suite)):
            print(f"Note: {note}")
    return 0


def _budget_notes(results: Path, files: list[Path], suite: "Suite") -> list[str]:
    """Name the exported entries whose budget is not the competition's."""
    from ipog_mvmo.results.folder import open_results

    entries, notes = open_results(results).entries, []
    for path in (path for path in files if path.suffix == ".txt"):
        name, _, dim = path.stem.rsplit("_", 2)
        budget, usual = (
            entries[name].per_dim(suite, int(dim)),
            suite.protocol.budget(int(dim)) // int(dim),
        )
        if budget is None:
            notes.append(
                f"{name} has no cap. Its last row is the error after {usual:,} D evaluations."
            )
        elif budget != usual:
            notes.append(
                f"{name} has a budget of {budget:,.10g} D, not the competition's {usual:,} D."
            )
    return list(dict.fromkeys(notes))
