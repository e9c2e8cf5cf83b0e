"""Check the stored full run: repeat some runs bit for bit, and recompute the tables.

The exit code is 1, and the row is named, if anything differs.

examples:
  ipog-mvmo verify --sample 50
  ipog-mvmo verify ipog-mvmo:F9:10 shade:F14:30:7
"""

import argparse
import sys
from pathlib import Path

from ipog_mvmo.cli.project import require_workflow_extra
from ipog_mvmo.results.files import shipped


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("cells", nargs="*", metavar="CELL", help="ENTRY:FUNCTION:DIM[:SEED][:SUITE] to repeat")
    add("--sample", type=int, default=20, metavar="N", help="random runs, if no cell (default: 20)")
    add("--seed", type=int, help="makes the choice of the sample repeatable")
    add("--reference", type=Path, metavar="DIR", help="default: data/reference, or the package's")
    add("--no-tables", action="store_true", help="skip the tables, which need the extra [workflow]")


def execute(arguments: argparse.Namespace) -> int:
    from ipog_mvmo.results.reference import REFERENCE
    from ipog_mvmo.workflow.verification import verify

    folder, tables = arguments.reference or REFERENCE, not arguments.no_tables
    if not (arguments.reference or folder.exists()):
        folder = shipped(REFERENCE)
        if tables and not (tables := (folder / "tables").exists()):
            print("Checking the package's runs. Their tables are in the repository alone.")
    if tables:
        require_workflow_extra("Unless you pass --no-tables, verify")
    problems = verify(
        folder,
        sample=arguments.sample,
        cells=arguments.cells,
        seed=arguments.seed,
        tables=tables,
    )
    for problem in problems:
        print(problem, file=sys.stderr)
    return 1 if problems else 0
