"""Rebuild every table, figure and the report of a results folder, running no optimiser.

example:
  ipog-mvmo report data/reference figures/reference
"""

import argparse
import sys
from pathlib import Path

from ipog_mvmo.cli.project import require_workflow_extra


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("results", type=Path, help="holds runs.csv; gets tables/ and report.html")
    parser.add_argument("figures", type=Path, nargs="?", help="default: figures/ in that folder")


def execute(arguments: argparse.Namespace) -> int:
    require_workflow_extra("report")
    from ipog_mvmo.evaluation.processes import available_cores
    from ipog_mvmo.workflow.reports import write_outputs

    figures = arguments.figures or arguments.results / "figures"
    print(f"Wrote {write_outputs(arguments.results, figures, available_cores())}")
    return 0


def main() -> None:
    """Run `python -m ipog_mvmo.reporting`, whose exit code for a bad folder is 1."""
    parser = argparse.ArgumentParser(prog="python -m ipog_mvmo.reporting", description=__doc__)
    add_arguments(parser)
    try:
        execute(parser.parse_args())
    except (ValueError, OSError) as error:
        sys.exit(f"error: {error}")
