"""Check the stored full run: repeat some runs bit for bit, and recompute the tables.

The exit code is 1, and the row is named, if anything differs.

examples:
  ipog-mvmo verify --sample 50
  ipog-mvmo verify ipog-mvmo:F9:10 shade:F14:30:7
"""

import argparse
import sys
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("cells", nargs="*", metavar="CELL", help="ENTRY:FUNCTION:DIM[:SEED][:SUITE] to repeat")
    add("--sample", type=int, default=20, metavar="N", help="random runs, if no cell (default: 20)")
    add("--seed", type=int, help="makes the choice of the sample repeatable")
    add("--reference", type=Path, default="data/reference", metavar="DIR", help="the results")
    add("--no-tables", action="store_true", help="skip the tables, which need the extra [workflow]")


def execute(arguments: argparse.Namespace) -> int:
    from ipog_mvmo.workflow.verification import verify

    problems = verify(
        arguments.reference,
        sample=arguments.sample,
        cells=arguments.cells,
        seed=arguments.seed,
        tables=not arguments.no_tables,
    )
    for problem in problems:
        print(problem, file=sys.stderr)
    return 1 if problems else 0
