"""Repeat any one run of the experiment.

The result equals that run's row of runs.csv, bit for bit. Nothing is written to disk but
compiled code, which the first run of an algorithm takes some seconds to make.

example:
  ipog-mvmo run --algorithm ipog-mvmo --function 9 --dim 10 --seed 1
"""

import argparse
import json
import sys
import traceback

from ipog_mvmo.cli.project import add_config_argument, load_project
from ipog_mvmo.names import match_name


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--algorithm", required=True, metavar="A", help="an entry or algorithm from `list`")
    add("--function", required=True, metavar="F", help="1 to 28, or F1 to F28")
    add("--dim", required=True, metavar="D", help="2, 5, 10, 20, ..., 100")
    add("--seed", required=True, metavar="S", help="the paper's grid has 1 to 50")
    add("--suite", default="cec2013", help="cec2013 (default) or cec2013-origin")
    add("--json", action="store_true", help="print the run's whole record")
    add_config_argument(parser)


def execute(arguments: argparse.Namespace) -> int:
    from ipog_mvmo.benchmarks import SUITES
    from ipog_mvmo.experiment import record, values
    from ipog_mvmo.experiment.plan import Run

    run = Run(
        load_project(arguments.config).entry(arguments.algorithm),
        match_name(arguments.suite, SUITES, "suite"),
        values.parse_function(arguments.function),
        values.parse_dim(arguments.dim),
        values.parse_seed(arguments.seed),
    )
    try:
        result = record.execute(run)
    except Exception as error:  # most likely a plug-in's, whose author needs the place
        place = traceback.extract_tb(error.__traceback__)[-1]
        where = f"{place.filename}, line {place.lineno}"
        print(f"ipog-mvmo: {run} failed: {error!r} ({where})", file=sys.stderr)
        return 1

    if arguments.json:
        print(json.dumps(result, default=str))
        return 0
    print(run)
    print(f"  error        {result['error']!r}")
    print(f"  evaluations  {result['evaluations']:,} (stop: {result['stop']})")
    if len(result["phases"]) > 1:
        for end in result["phases"]:
            print(f"  after {end['phase']:<6} {end['error']:.3e} at {end['evaluations']:,}")
    return 0
