"""Find the workflow's files, in the working directory or in the installed package."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ipog_mvmo.experiment.plan import Experiment


def project_template() -> Path:
    """Return the wheel's copy of the workflow, or the checkout that it is made from."""
    package = Path(__file__).parents[1]
    return package / "_project" if (package / "_project").is_dir() else package.parents[1]


def add_config_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--config",
        type=Path,
        metavar="FILE",
        help="the experiment (default: config/paper.yaml here, or else the package's copy)",
    )


def load_project(config: Path | None = None) -> "Experiment":
    from ipog_mvmo.experiment.config import DEFAULT_CONFIG, load_experiment

    default = DEFAULT_CONFIG if DEFAULT_CONFIG.exists() else project_template() / DEFAULT_CONFIG
    return load_experiment(config or default)
