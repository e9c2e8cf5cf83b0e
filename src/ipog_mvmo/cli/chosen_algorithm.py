"""The one algorithm that `bias` and `complexity` are about."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ipog_mvmo.cli.project import add_config_argument, load_project

if TYPE_CHECKING:
    from ipog_mvmo.algorithms import Algorithm


def add_algorithm_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("algorithm", metavar="ALGORITHM", help="a plug-in's file, or a name from `list`")
    add("--option", action="append", default=[], metavar="NAME=VALUE", help="may be repeated")
    add_config_argument(parser)


def chosen_algorithm(arguments: argparse.Namespace) -> tuple[str, "Algorithm", dict[str, Any]]:
    """Its label, the algorithm, and all its options."""
    from ipog_mvmo.algorithms import load_algorithm
    from ipog_mvmo.optimize.arguments import find_algorithm
    from ipog_mvmo.text.values import parse_setting
    from ipog_mvmo.workflow.contestants import shipped_plugin

    stated = dict(parse_setting(text, "--option") for text in arguments.option)
    if Path(arguments.algorithm).suffix == ".py":
        algorithm = find_algorithm(arguments.algorithm)
        return algorithm.label, algorithm, algorithm.resolve_options(stated)
    project = load_project(arguments.config)
    if shipped := shipped_plugin(arguments.algorithm, project.plugin_folders):
        project = replace(project, plugin_folders=(*project.plugin_folders, shipped))
    entry = project.entry(arguments.algorithm)
    algorithm = load_algorithm(entry.algorithm, project.plugin_folders)
    return entry.label, algorithm, algorithm.resolve_options({**entry.options, **stated})
