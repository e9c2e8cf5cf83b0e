"""Rebuild every table, figure and the report of a results folder, running no optimiser."""

import argparse
import sys
from pathlib import Path

from ipog_mvmo.reporting import write_outputs


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m ipog_mvmo.reporting", description=__doc__)
    parser.add_argument("results", type=Path, help="holds runs.csv; gets tables/ and report.html")
    parser.add_argument("figures", type=Path, help="gets the figures")
    arguments = parser.parse_args()
    try:
        print(f"Wrote {write_outputs(arguments.results, arguments.figures)}")
    except (ValueError, OSError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
