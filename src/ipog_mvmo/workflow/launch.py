"""Start the one workflow, from the package's own Snakefile, on a comparison's config."""

import json
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ipog_mvmo.evaluation.processes import allotted_cores
from ipog_mvmo.results.files import shipped

MOST_JOBS_LISTED = 2000


class Options(NamedTuple):
    words: list[str]
    is_dry_run: bool
    cores: int


def snakemake_options(typed: Sequence[str]) -> Options:
    """Check what goes to Snakemake, and give it all cores unless told otherwise."""
    words = [word for word in typed if word != "--"]
    if not words:
        return Options(["--cores", "all"], is_dry_run=False, cores=allotted_cores())
    from snakemake.cli import get_argument_parser, parse_args

    if unknown := get_argument_parser().parse_known_args(words)[1]:
        raise ValueError(f"Neither compare nor Snakemake has the option {unknown[0]}.")
    _, given = parse_args([*_fixed_options(), *words])
    if given.targets:
        raise ValueError(f"Name every algorithm before the options, {given.targets[0]} too.")
    if given.directory or given.configfile or given.config:
        raise ValueError(
            "compare sets Snakemake's folder and config. Use --out, or edit config.yaml."
        )
    has_limit = given.cores or given.jobs or given.executor not in (None, "local", "dryrun")
    cores = given.cores if isinstance(given.cores, int) else allotted_cores()
    return Options(words if has_limit else [*words, "--cores", "all"], given.dryrun, cores)


def forecast_of_many_runs(config: Path, cores: int) -> str:
    """Nothing for so few runs that Snakemake can list their jobs in a few seconds."""
    from ipog_mvmo.workflow.pipeline import Pipeline, choose_experiment

    pipeline = Pipeline(choose_experiment([config], {"out": config.parent}), cores)
    if len(pipeline.runs) <= MOST_JOBS_LISTED:
        return ""
    jobs = f"This dry run made nothing. The workflow would start {len(pipeline.pending):,} runs."
    return f"{pipeline.forecast()}\n{jobs}"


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
    report, runs = folder / "report.html", folder / "runs.csv"
    return report.exists() and runs.exists() and report.stat().st_mtime >= runs.stat().st_mtime


def _fixed_options() -> list[str]:
    profile = shipped("profiles/default")
    return ["--snakefile", str(shipped("Snakefile")), "--workflow-profile", str(profile)]
