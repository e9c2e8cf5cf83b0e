"""Measure the table of docs/performance.md. The exit code is 1 if a target is missed."""

import argparse
import re
import sys
from pathlib import Path

from speed import functions, optimisers, workflow

GROUPS = {"functions": functions.rows, "optimisers": optimisers.rows, "workflow": workflow.rows}
PAGE = Path(__file__).parents[1] / "docs" / "performance.md"
HEADER = "| What / peer | Measured | Target | Met |\n|---|---|---|---|\n"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--only", choices=GROUPS, help="measure one group of rows")
    choice.add_argument("--record", action="store_true", help="also write the table into the page")
    arguments = parser.parse_args()
    print(HEADER, end="")
    table, missed = HEADER, 0
    for group in [arguments.only] if arguments.only else GROUPS:
        for row in GROUPS[group]():
            verdict = "yes" if row.is_met else "**no**"
            line = f"| {row.what} | {row.measured} | {row.target} | {verdict} |\n"
            print(line, end="", flush=True)
            table += line
            missed += not row.is_met
    if arguments.record:
        before, after = re.split(re.escape(HEADER) + r"(?:\|.*\n)*", PAGE.read_text("utf-8"))
        PAGE.write_text(before + table + after, "utf-8")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
