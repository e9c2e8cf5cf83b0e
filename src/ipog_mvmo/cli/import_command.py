"""Bring other people's results into the comparison.

SOURCE is a file, folder or archive (.zip, .gz) of text, LaTeX, Excel or MATLAB files.
They may be a competition's files, tables of runs or of final errors, or means and deviations as
a paper prints them. `compare` and the next `snakemake --cores all` then have them, marked as
imported.

example:
  ipog-mvmo import downloads/pvade --name PVADE-authors
"""

import argparse
from collections import Counter
from pathlib import Path

from ipog_mvmo.cli.import_flags import add_import_flags, import_flags
from ipog_mvmo.cli.project import load_project
from ipog_mvmo.text.names import squash


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("source", type=Path, metavar="SOURCE")
    add("--name", required=True, help="the name in the tables: letters, digits and . _ -")
    add("--suite", help="a name or a file of problems (default: the file's own, or cec2013)")
    add("--into", type=Path, default="data/imported", metavar="DIR", help="default: %(default)s")
    add("--replace", action="store_true", help="overwrite an earlier import of this name")
    add_import_flags(parser)


def execute(arguments: argparse.Namespace) -> int:
    from ipog_mvmo.algorithms.registry import RESERVED
    from ipog_mvmo.benchmarks.registry import built_in_suites, find_suite
    from ipog_mvmo.exchange import ImportedSummary, import_results
    from ipog_mvmo.plugins.discovery import files_in, name_of

    name = arguments.name
    ours = [*load_project().entries, *RESERVED, *map(name_of, files_in(["plugins"]))]
    others = [path.parent.name for path in arguments.into.glob("*/import.json")]
    for taken in [*ours, *(other for other in others if other != name)]:
        if squash(taken) == squash(name):
            raise ValueError(f"The name {taken!r} is taken. Try --name {name}-imported.")

    destination = arguments.into / name
    runs = import_results(
        arguments.source,
        name,
        destination,
        suite=arguments.suite,
        replace=arguments.replace,
        **import_flags(arguments),
        describe=print,
        say=print,
    )
    runs_per_case = Counter((run.suite, run.function, run.dim) for run in runs)
    are_means = isinstance(runs[0], ImportedSummary)
    what = "the means" if are_means else f"{len(runs):,} runs"
    print(f"Imported {what} of {len(runs_per_case)} cases into {destination}.")
    for suite, dim in sorted({(suite, dim) for suite, _, dim in runs_per_case}):
        counts = [n for (s, _, d), n in runs_per_case.items() if (s, d) == (suite, dim)]
        each = " to ".join(map(str, sorted({min(counts), max(counts)})))
        known = len((built_in_suites().get(suite) or find_suite(arguments.suite)).functions)
        runs_each = "" if are_means else f", {each} runs each"
        print(f"  {suite}, D = {dim}: {len(counts)} of {known} functions{runs_each}")
    return 0
