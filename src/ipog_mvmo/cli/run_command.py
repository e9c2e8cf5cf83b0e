"""Repeat any one run of the experiment.

The result is bitwise identical to that run's row of runs.csv. Nothing is written to disk but
compiled code, which the first run of an algorithm takes some seconds to make.

example:
  ipog-mvmo run --algorithm ipog-mvmo --function 9 --dim 10 --seed 1
"""

import argparse
import json
import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from ipog_mvmo.cli.printing import redirect_output, report_failure
from ipog_mvmo.cli.project import add_config_argument, project_with
from ipog_mvmo.text.values import parse_seed, parse_time_limit

if TYPE_CHECKING:
    from ipog_mvmo.experiment.plan import Run


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--algorithm", required=True, metavar="A", help="an entry or algorithm from `list`")
    add("--function", required=True, metavar="F", help="such as 9 or F9")
    add("--dim", required=True, metavar="D", help="one of the suite's dimensions")
    add("--seed", required=True, metavar="S", help="the stored runs have 1 to 50")
    add(
        "--suite",
        default="cec2013",
        help="one from `list`, or a file of problems (default: %(default)s)",
    )
    add("--time-limit", metavar="T", help="such as 90s or 10min (default: the config's, or none)")
    add("--json", action="store_true", help="print the run's whole record")
    add_config_argument(parser)


def _find_run(arguments: argparse.Namespace) -> tuple["Run", float | None]:
    """Return the requested run and its time limit."""
    from ipog_mvmo.benchmarks.registry import load_suite, parse_dim, parse_function
    from ipog_mvmo.results.schema import Key

    project, suite_file = project_with(arguments.algorithm, arguments.config), Path(arguments.suite)
    places = project.plugin_folders
    if suite_file.suffix == ".py":
        places += (suite_file,)
    entry, suite = project.entry(arguments.algorithm), load_suite(arguments.suite, places)
    function, dim = parse_function(suite, arguments.function), parse_dim(suite, arguments.dim)
    suite.check_dim(function, dim)
    key = Key(suite.name, entry.name, function, dim, parse_seed(arguments.seed))
    run = replace(project, plugin_folders=places).run(key)
    suite.require_library()
    limit = parse_time_limit(arguments.time_limit) if arguments.time_limit else project.time_limit
    return run, limit


def execute(arguments: argparse.Namespace) -> int:
    from ipog_mvmo.experiment.run import execute as make_run
    from ipog_mvmo.experiment.watchdog import watched

    with redirect_output():
        run, limit = _find_run(arguments)
    try:
        with redirect_output(), watched(run, limit, _abort) as on_start:
            result = make_run(run, on_start)
    except (Exception, SystemExit) as error:
        return report_failure(run, error)
    if arguments.json:
        print(json.dumps(result, default=str))
        return 0
    print(run)
    print(f"  error        {result['error']!r}")
    for name in ("cost", "violation") if "cost" in result else ():
        print(f"  {name:<12} {result[name]!r}")
    print(f"  evaluations  {result['evaluations']:,} (stop: {result['stop']})")
    if len(result["phases"]) > 1:
        for end in result["phases"]:
            print(f"  after {end['phase']:<6} {end['error']:.3e} at {end['evaluations']:,}")
    return 0


def _abort(reason: str) -> NoReturn:
    os.write(2, f"ipog-mvmo: {reason}\n".encode())
    os._exit(1)
