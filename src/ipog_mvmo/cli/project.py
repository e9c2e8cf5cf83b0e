"""Find the experiment's config, in the working directory or in the installed package."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from ipog_mvmo.locations import package_path
from ipog_mvmo.text.names import squash

if TYPE_CHECKING:
    from ipog_mvmo.experiment.plan import Plan


def add_config_argument(parser: argparse.ArgumentParser) -> None:
    """Add --config."""
    parser.add_argument(
        "--config",
        type=Path,
        metavar="FILE",
        help="the experiment (default: config/paper.yaml here, or else the package's copy)",
    )


def load_project(config: Path | None = None) -> "Plan":
    """Load the given config, or else the default one."""
    from ipog_mvmo.experiment.config import DEFAULT_CONFIG, load_experiment

    default = DEFAULT_CONFIG if DEFAULT_CONFIG.exists() else package_path(DEFAULT_CONFIG)
    return load_experiment(config or default)


def project_with(entry: str, config: Path | None) -> "Plan":
    """Load a config. Without one, a stored experiment's may have an entry that we lack."""
    from ipog_mvmo.algorithms import algorithm_names
    from ipog_mvmo.results.folder import open_results
    from ipog_mvmo.results.stored import stored_folders

    project = load_project(config)
    if not config and squash(entry) not in map(
        squash, [*project.entries, *algorithm_names(project.plugin_folders)]
    ):
        for results in map(open_results, stored_folders()):
            if results.config_file and squash(entry) in map(squash, results.entries):
                file = Path(results.config_file)
                return load_project(file if file.exists() else package_path(file))
    return project
