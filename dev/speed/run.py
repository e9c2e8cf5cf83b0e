"""Measure data/measurements/speed.md. The exit code is 1 if a binding target is missed."""

import argparse
import re
import sys
from pathlib import Path

from dev.speed import comparison, costly, functions, later_functions, optimisers, workers, workflow
from ipog_mvmo.numerics.cache import processor

GROUPS = {
    "functions": functions.rows,
    "later-functions": later_functions.rows,
    "optimisers": optimisers.rows,
    "workers": workers.rows,
    "workflow": workflow.rows,
    "comparison": comparison.rows,
    "costly": costly.rows,
}
PAGE = Path(__file__).parents[2] / "data/measurements/speed.md"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=GROUPS, help="measure one group of rows")
    parser.add_argument("--record", action="store_true", help="also write them into the page")
    arguments = parser.parse_args()
    missed = 0
    for group in [arguments.only] if arguments.only else GROUPS:
        table = (
            f"| What / peer | Measured on {processor()[0]} | Target | Met |\n|---|---|---|---|\n"
        )
        print(table, end="")
        for row in GROUPS[group]():
            verdict = "yes" if row.is_met else "**no**"
            line = f"| {row.what} | {row.measured} | {row.target} | {verdict} |\n"
            print(line, end="", flush=True)
            table += line
            missed += not (row.is_met or row.is_tolerated)
        if arguments.record:
            mark = f"<!-- bench: {group} -->\n"
            before, after = re.split(mark + r"(?:\|.*\n)*", PAGE.read_text("utf-8"))
            PAGE.write_text(before + mark + table + after, "utf-8")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
