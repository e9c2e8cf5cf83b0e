"""Compare an algorithm with the stored rivals, and write a report.

ALGORITHM is a plug-in's file, a name from `list`, or an import: its name, or a CSV or folder to
import. NAME:CHOICE sets a plug-in's option `method`, as in niapy:MothFlameOptimizer. The report
is about the first. Stored runs are not made again, and an interrupted comparison resumes. Any
other option goes to Snakemake, such as --profile for a cluster.

examples:
  ipog-mvmo compare my_algorithm.py
  ipog-mvmo compare my_algorithm.py --against shade,nbipop-acma --dims 10,30,50 --seeds 50
  ipog-mvmo compare comparison-my-algorithm/config.yaml    (repeats that comparison)
"""

import argparse
import sys
from dataclasses import fields
from pathlib import Path
from typing import Any

from ipog_mvmo.cli.import_flags import add_import_flags, import_flags
from ipog_mvmo.comparison.request import Request
from ipog_mvmo.reports import require_extra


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
    add("-c", "--cores", nargs="?", const="all", metavar="N", help="workers (default: all cores)")
    add(
        "-n",
        "--dry-run",
        "--dryrun",
        action="store_true",
        help="estimate the time, and run nothing",
    )
    add_import_flags(parser)


def execute(arguments: argparse.Namespace) -> int:
    from ipog_mvmo.cli import snakemake_launch
    from ipog_mvmo.comparison.interface import carry_out, prepare
    from ipog_mvmo.experiment.workers import RunFailed
    from ipog_mvmo.results.folder import open_results

    words = [word for word in arguments.others if word != "--"]
    if words:
        require_extra(f"Unless it is a mistake, the option {words[0]}", "snakemake")
        if not snakemake_launch.check_options(words) or arguments.cores:
            words += ["--cores", arguments.cores or "all"]
    given: dict[str, Any] = vars(arguments) | {"import_options": import_flags(arguments)}
    executor = prepare(Request(**{f.name: given[f.name] for f in fields(Request)}), arguments.cores)
    folder = executor.results
    if arguments.dry_run and not words:
        print(f"{executor.forecast()}\nThis dry run made nothing.")
        return 0
    if arguments.budget and not arguments.dry_run:
        print("Rivals that are not stored with this budget run afresh.")
        print(executor.forecast(), flush=True)
    if words:
        config = Path(str(executor.experiment.config_file))
        status = snakemake_launch.run_workflow(config, words + ["-n"] * arguments.dry_run)
        if status or arguments.dry_run or not snakemake_launch.is_reported(folder):
            return status
    else:
        try:
            carry_out(executor)
        except RunFailed as error:
            print(error, file=sys.stderr)
            return 1
        except KeyboardInterrupt:
            print("\nFinished runs are kept. The same command resumes from here.", file=sys.stderr)
            raise
    print(f"{open_results(folder)}\n\nReport: {folder / 'report.html'}")
    return 0
