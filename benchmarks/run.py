"""Print the table of docs/performance.md. The exit code is 1 if a target is missed."""

import argparse
import sys

from benchmarks import functions, optimisers, workflow

GROUPS = {"functions": functions.rows, "optimisers": optimisers.rows, "workflow": workflow.rows}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=GROUPS, help="measure one group of rows")
    only = parser.parse_args().only
    print("| What / peer | Measured | Target | Met |\n|---|---|---|---|")
    missed = 0
    for group in [only] if only else GROUPS:
        for row in GROUPS[group]():
            verdict = "yes" if row.is_met else "**no**"
            print(f"| {row.what} | {row.measured} | {row.target} | {verdict} |", flush=True)
            missed += not row.is_met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
