"""Write results as a competition's files, or for IOHprofiler.

A competition's file, <algorithm>_<function>_<D>.txt, has one column a run, and a row with the
best error at each of that competition's checkpoints.

example:
  ipog-mvmo export exported --results data/results/quick --algorithm shade
"""

import argparse
from pathlib import Path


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
    from ipog_mvmo.exchange.exporting import export_results, exported_suite
    from ipog_mvmo.results.folder import open_results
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
    exported = {path.name.rsplit("_", 2)[0] for path in files if path.suffix == ".txt"}
    suite = exported_suite(results, arguments.suite)
    is_described = (results / "experiment.json").exists()
    for name, entry in open_results(results).entries.items() if is_described else ():
        dims = (
            sorted({int(path.stem.rpartition("_")[2]) for path in files})
            if name in exported
            else []
        )
        for budget, usual in dict.fromkeys(
            (entry.per_dim(suite, d), suite.protocol.per_dim(d)) for d in dims
        ):
            if budget is None:
                print(
                    f"Note: {name} has no cap. Its last row is the error after {usual:,} D "
                    "evaluations."
                )
            elif budget != usual:
                print(
                    f"Note: {name} has a budget of {budget:,} D, not the competition's {usual:,} D."
                )
    return 0
