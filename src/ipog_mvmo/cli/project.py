"""Find the experiment's config, in the working directory or in the installed package."""

import argparse
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from ipog_mvmo.results.files import package_path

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


def missing_of_workflow_extra(*more: str) -> list[str]:
    """Return the packages of the extra `workflow` that are not installed."""
    needed = ("pandas", "matplotlib", "seaborn", "jinja2", *more)
    return [name for name in needed if find_spec(name) is None]


def require_workflow_extra(what: str, *more: str) -> None:
    """Raise ValueError if the extra is not installed."""
    if missing := missing_of_workflow_extra(*more):
        raise ValueError(
            f"{what} needs {', '.join(missing)}. Install this package again with its extra "
            "[workflow]."
        )


def load_project(config: Path | None = None) -> "Plan":
    """Load the given config, or else the default one."""
    from ipog_mvmo.experiment.config import DEFAULT_CONFIG, load_experiment

    default = DEFAULT_CONFIG if DEFAULT_CONFIG.exists() else package_path(DEFAULT_CONFIG)
    return load_experiment(config or default)
