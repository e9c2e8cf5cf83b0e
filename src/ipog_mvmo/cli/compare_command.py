"""Compare an algorithm with the stored rivals, and write a report.

ALGORITHM is a plug-in's file, a name from `list`, or an import: its name, or a CSV or folder to
import. NAME:CHOICE sets a plug-in's option `method`, as in niapy:MothFlameOptimizer. The report
is about the first. Stored runs are not made again, and an interrupted comparison resumes. Any
other option goes to Snakemake, such as --cores or --profile.

examples:
  ipog-mvmo compare my_algorithm.py
  ipog-mvmo compare my_algorithm.py --against shade,nbipop-acma --dims 10,30,50 --seeds 50
  ipog-mvmo compare comparison-my-algorithm/config.yaml    (repeats that comparison)
"""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from ipog_mvmo.cli.import_flags import add_import_flags, import_flags
from ipog_mvmo.cli.project import require_workflow_extra

if TYPE_CHECKING:
    from ipog_mvmo.workflow.pipeline import Pipeline

_MAX_JOBS_LISTED = 2000
_STATED = (
    *("against", "suite", "functions", "dims", "seeds", "budget", "time_limit"),
    *("sweep", "ablate", "marks", "bias"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("algorithms", nargs="+", metavar="ALGORITHM")
    add(
        "--against",
        metavar="A,B",
        help="names, or winners (the competitions' leaders), classics, paper "
        "(default: all stored; none in a sweep)",
    )
    add("--suite", metavar="S", help="one from `list`, or a file of problems (default: cec2013)")
    add("--functions", metavar="F", help="such as 1-5,9 (default: all)")
    add(
        "--dims",
        metavar="D",
        help="such as 10,30 (default: 10; 30 on cec2017; all of a file's problems)",
    )
    add("--seeds", metavar="N", help="runs of each function (default: 20, or all that are usual)")
    add("--sweep", action="append", metavar="NAME=A,B,C", help="vary an option; may be repeated")
    add("--ablate", metavar="A,B", help="try these true/false options in all their combinations")
    add("--budget", metavar="N", help="evaluations for all algorithms, such as 15000 or 1000D")
    add("--marks", metavar="KIND", help="holm (default), or uncorrected as most papers print them")
    add("--no-bias", dest="bias", action="store_false", default=None, help="skip the bias check")
    add("--time-limit", metavar="T", help="for each run, such as 90s or 10min (default: none)")
    add("--out", type=Path, metavar="DIR", help="default: comparison-<first algorithm>")
    add_import_flags(parser)


def execute(arguments: argparse.Namespace) -> int:
    require_workflow_extra("compare", "snakemake", "psutil", "tqdm")
    from ipog_mvmo.compare import config as comparison_config
    from ipog_mvmo.compare import launch
    from ipog_mvmo.results.columns import SUMMARY

    options, import_options = launch.snakemake_options(arguments.others), import_flags(arguments)
    stated = {key: value for key in _STATED if (value := getattr(arguments, key)) is not None}
    first, *more = arguments.algorithms
    if Path(first).suffix in (".yaml", ".yml"):
        if more or stated or import_options:
            raise ValueError(f"{first} says what to compare. Give it alone, or edit it.")
        config = comparison_config.copy_config(Path(first), arguments.out)
    else:
        config = comparison_config.write(
            arguments.algorithms, arguments.out, import_options=import_options, **stated
        )

    if options.is_dry_run and (forecast := _forecast_of_many_runs(config, options.cores)):
        print(forecast)
        return 0
    if arguments.budget and not options.is_dry_run:
        print("Rivals that are not stored with this budget run afresh.")
        print(_pipeline(config, options.cores).forecast(), flush=True)
    status = launch.run_workflow(config, options.words)
    summary = config.parent / "tables" / SUMMARY
    if status == 0 and launch.is_reported(config.parent) and not options.is_dry_run:
        print(summary.read_text("utf-8") if summary.exists() else "")
        print(f"Report: {config.parent / 'report.html'}")
    return status


def _pipeline(config: Path, cores: int) -> "Pipeline":
    from ipog_mvmo.workflow.pipeline import Pipeline, choose_experiment

    return Pipeline(choose_experiment([config], {"out": config.parent}), cores)


def _forecast_of_many_runs(config: Path, cores: int) -> str:
    """Return the text of a dry run, or nothing if Snakemake can list the jobs in seconds."""
    pipeline = _pipeline(config, cores)
    if len(pipeline.runs) <= _MAX_JOBS_LISTED:
        return ""
    jobs = f"This dry run made nothing. The workflow would start {len(pipeline.pending):,} runs."
    return f"{pipeline.forecast()}\n{jobs}"
