"""Run a comparison's config through Snakemake, when one of its options is asked for."""

import json
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import yaml

from ipog_mvmo.locations import package_path


def check_options(words: Sequence[str]) -> bool:
    """Check what goes to Snakemake. Return whether it says itself where the jobs run."""
    from snakemake.cli import get_argument_parser

    # Without the profiles, whose settings are no mistake of the command line.
    given, unknown = get_argument_parser().parse_known_args(words)
    if unknown:
        raise ValueError(f"Neither compare nor Snakemake has the option {unknown[0]}.")
    if given.targets:
        raise ValueError(f"Name every algorithm before the options, {given.targets[0]} too.")
    if given.directory or given.configfile or given.config:
        raise ValueError(
            "compare sets Snakemake's folder and config. Use --out, or edit config.yaml."
        )
    has_profile = any(word.startswith("--profile") for word in words)
    return bool(given.cores or given.jobs or has_profile or given.executor not in (None, "local"))


def run_workflow(config: Path, options: Sequence[str]) -> int:
    """Put every output into the config's folder. Return the exit code."""
    out = json.dumps(str(config.parent), ensure_ascii=False)  # Snakemake reads it as YAML.
    command = [sys.executable, "-P", "-m", "snakemake", *_fixed_options(), *options]
    command += [f"--configfile={config}", "--config", f"out={out}"]
    with subprocess.Popen(command, stdout=sys.__stderr__) as process:
        try:
            return process.wait()
        except KeyboardInterrupt:  # Snakemake got it too, and may have cluster jobs to cancel.
            return process.wait()


def is_reported(folder: Path) -> bool:
    """Return whether the folder has a report that is not older than its runs."""
    report, runs = folder / "report.html", folder / "runs.csv"
    return report.exists() and runs.exists() and report.stat().st_mtime >= runs.stat().st_mtime


def _fixed_options() -> list[str]:
    """Return the default profile as options, since Snakemake announces a profile that it loads."""
    options = []
    profile = yaml.safe_load(package_path("profiles/default/config.yaml").read_text("utf-8"))
    for name, value in profile.items():
        values = value if isinstance(value, list) else [value]
        options += [f"--{name}"] if value is True else [f"--{name}", *map(str, values)]
    return [*options, "--workflow-profile", "none", "--snakefile", str(package_path("Snakefile"))]
