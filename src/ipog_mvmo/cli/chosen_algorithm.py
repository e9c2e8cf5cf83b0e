"""The one algorithm that `bias` and `complexity` are about."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ipog_mvmo.cli.project import add_config_argument, load_project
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
    from ipog_mvmo.algorithms import load_algorithm
    from ipog_mvmo.compare.entries import shipped_plugin
    from ipog_mvmo.optimize.arguments import find_algorithm

    if Path(name).suffix == ".py":
        algorithm = find_algorithm(name)
        return algorithm.label, algorithm, algorithm.defaults
    if shipped := shipped_plugin(name, project.plugin_folders):
        project = replace(project, plugin_folders=(*project.plugin_folders, shipped))
    entry = project.entry(name)
    algorithm = load_algorithm(entry.algorithm, project.plugin_folders)
    return entry.label, algorithm, algorithm.resolve_options(entry.options)
