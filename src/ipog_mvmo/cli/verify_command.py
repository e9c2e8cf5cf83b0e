"""Check a folder of results: repeat some runs bitwise, and recompute the tables.

The exit code is 1, and the row is named, if anything differs. Repeating the runs of a plug-in, or
on a user's problem, executes the folder's code. That needs a yes on a terminal, or --run-code.

examples:
  ipog-mvmo verify --sample 50
  ipog-mvmo verify ipog-mvmo:F9:10 shade:F14:30:7
"""

import argparse
import sys
from pathlib import Path

from ipog_mvmo.reports import require_extra
from ipog_mvmo.results.stored import PAPER, find_results, stored_folders
from ipog_mvmo.text.values import is_word


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("cells", nargs="*", metavar="CELL", help="ENTRY:FUNCTION:DIM[:SEED][:SUITE] to repeat")
    add("--sample", type=int, default=20, metavar="N", help="random runs, if no cell (default: 20)")
    add("--seed", type=int, help="makes the choice of the sample repeatable")
    add("--reference", type=Path, metavar="DIR", help="a folder, or a name from `list`")
    add("--no-tables", action="store_true", help="skip the tables, which need the extra [compare]")
    add("--run-code", action="store_true", help="execute the folder's code without asking")


def execute(arguments: argparse.Namespace) -> int:
    from ipog_mvmo.verify.folder import verify

    folder, tables = find_results(arguments.reference or PAPER), not arguments.no_tables
    is_stored = folder.resolve() in stored_folders()
    if tables and is_stored and not (folder / "tables").exists():
        print("Checking stored runs. Their tables, if they have any, are in the repository alone.")
        tables = False
    if tables:
        require_extra("Unless you pass --no-tables, verify")
    problems = verify(
        folder,
        sample=arguments.sample,
        cells=arguments.cells,
        seed=arguments.seed,
        tables=tables,
        may_run_code=lambda: arguments.run_code or _ask(folder),
    )
    for problem in problems:
        print(problem, file=sys.stderr)
    return 1 if problems else 0


def _ask(folder: Path) -> bool:
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()):
        return False
    question = f"Some runs execute the author's code, from {folder / 'code'}. Run it? [y/N] "
    print(question, end="", flush=True)
    return is_word(sys.stdin.readline(), "y", "yes")
