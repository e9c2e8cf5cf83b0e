"""Rebuild every table, figure and the report of a results folder, running no optimiser.

example:
  ipog-mvmo report data/reference figures/reference
"""

import argparse
from pathlib import Path

from ipog_mvmo.reports import require_extra


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("results", type=Path, help="holds runs.csv; gets tables/ and report.html")
    parser.add_argument("figures", type=Path, nargs="?", help="default: figures/ in that folder")


def execute(arguments: argparse.Namespace) -> int:
    require_extra("report")
    from ipog_mvmo.evaluation.processes import available_cores
    from ipog_mvmo.reports.choice import write_outputs

    figures = arguments.figures or arguments.results / "figures"
    print(f"Wrote {write_outputs(arguments.results, figures, available_cores())}")
    return 0
