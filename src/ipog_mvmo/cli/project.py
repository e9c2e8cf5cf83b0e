"""Find the experiment's config, in the working directory or in the installed package."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from ipog_mvmo.locations import package_path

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
