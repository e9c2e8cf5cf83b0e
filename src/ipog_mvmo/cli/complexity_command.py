"""Time an algorithm as the competitions ask, and write their table of T0, T1 and T2.

Run it on an idle machine.

example:
  ipog-mvmo complexity my_algorithm.py --suite cec2022
"""

import argparse
from pathlib import Path

from ipog_mvmo.cli.chosen_algorithm import add_algorithm_arguments, chosen_algorithm
from ipog_mvmo.cli.printing import redirect_output, report_failure
from ipog_mvmo.reports import require_extra


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_algorithm_arguments(parser)
    add = parser.add_argument
    add("--suite", default="cec2013", metavar="S", help="a CEC suite (default: %(default)s)")
    add("--out", type=Path, default=".", metavar="DIR", help="gets complexity.csv, .md and .tex")


def execute(arguments: argparse.Namespace) -> int:
    require_extra("complexity")
    from ipog_mvmo.benchmarks.registry import find_suite
    from ipog_mvmo.experiment.complexity import measure
    from ipog_mvmo.reporting.complexity_table import write_complexity

    suite = find_suite(arguments.suite)
    if not (rules := suite.protocol.complexity):
        raise ValueError(f"{suite.name} has no rule for timing. The CEC suites have.")
    with redirect_output():
        label, algorithm, options = chosen_algorithm(arguments)
        try:
            rows = [measure(algorithm, options, suite, dim) for dim in rules.dims]
        except (Exception, SystemExit) as error:
            return report_failure(label, error)
    print(write_complexity(rows, label, suite, not algorithm.plugin, arguments.out))
    print(f"Wrote {arguments.out / 'complexity'}.csv, .md and .tex.")
    return 0
