"""Check whether an algorithm is drawn to the centre, to the diagonal or along the axes.

It takes seconds, or minutes for a model-based search. A weak algorithm passes every check,
so passing says nothing about quality.

example:
  ipog-mvmo bias my_algorithm.py
"""

import argparse
import json

from ipog_mvmo.cli.chosen_algorithm import add_algorithm_arguments, chosen_algorithm
from ipog_mvmo.cli.printing import redirect_output, report_failure
from ipog_mvmo.text.values import parse_integer


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_algorithm_arguments(parser)
    parser.add_argument("--seed", default=1, metavar="N", help="the set of seeds (default: 1)")
    parser.add_argument("--json", action="store_true", help="print each check's numbers")


def execute(arguments: argparse.Namespace) -> int:
    from ipog_mvmo.experiment.bias import check_bias
    from ipog_mvmo.results.bias_file import describe_bias

    seeds = parse_integer(arguments.seed, "--seed", 0, 10**6)
    with redirect_output():
        label, algorithm, options = chosen_algorithm(arguments)
        try:
            bias = check_bias(algorithm, options, seeds)
        except (Exception, SystemExit) as error:
            return report_failure(label, error)
    print(json.dumps(bias) if arguments.json else "\n  ".join([label, *describe_bias(bias)]))
    return 0
