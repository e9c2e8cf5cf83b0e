"""The one algorithm that `bias` and `complexity` are about."""

import argparse
from typing import TYPE_CHECKING, Any

from ipog_mvmo.cli.project import add_config_argument, load_project
from ipog_mvmo.text.names import squash
from ipog_mvmo.text.values import parse_setting

if TYPE_CHECKING:
    from ipog_mvmo.algorithms import Algorithm
    from ipog_mvmo.experiment.plan import Plan


def add_algorithm_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the arguments that choose one algorithm and its options."""
    add = parser.add_argument
    add("algorithm", metavar="ALGORITHM", help="a plug-in's file, or a name from `list`")
    add("--option", action="append", default=[], metavar="NAME=VALUE", help="may be repeated")
    add_config_argument(parser)


def chosen_algorithm(arguments: argparse.Namespace) -> tuple[str, "Algorithm", dict[str, Any]]:
    """Return the label, the algorithm and all its options, as the arguments give them."""
    from ipog_mvmo.algorithms.options import as_json

    stated = dict(parse_setting(text, "--option") for text in arguments.option)
    label, algorithm, options = find_entry(arguments.algorithm, load_project(arguments.config))
    return label, algorithm, algorithm.resolve_options(as_json(options) | stated)


def find_entry(name: str, project: "Plan") -> tuple[str, "Algorithm", dict[str, Any]]:
    """Return the label, algorithm and options of a plug-in's file, an entry or an algorithm."""
    from ipog_mvmo.algorithms import find_algorithm

    entry = next((e for e in project.entries.values() if squash(e.name) == squash(name)), None)
    algorithm = find_algorithm(entry.algorithm if entry else name, project.plugin_folders)
    options = algorithm.resolve_options(entry.options if entry else {})
    return (entry or algorithm).label, algorithm, options
