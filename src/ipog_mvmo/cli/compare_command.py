"""Compare an algorithm with the stored rivals, and write a report.

ALGORITHM is a plug-in's file, a name from `list`, or an import: its name, or a CSV or folder to
import. The report is about the first. Stored runs are not made again, and an interrupted
comparison carries on. Any other option goes to Snakemake, such as --cores or --profile.

examples:
  ipog-mvmo compare my_algorithm.py
  ipog-mvmo compare my_algorithm.py --against shade,nbipop-acma --dims 10,30,50 --seeds 50
  ipog-mvmo compare comparison-my-algorithm/config.yaml    (repeats that comparison)
"""

import argparse
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path

from ipog_mvmo.cli.project import require_workflow_extra


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("algorithms", nargs="+", metavar="ALGORITHM")
    add("--against", metavar="A,B", help="default: the stored rivals at equal budget")
    add("--suite", metavar="S", help="one from `list`, or a file of problems (default: cec2013)")
    add("--functions", metavar="F", help="such as 1-5,9 (default: all)")
    add("--dims", metavar="D", help="such as 10,30 (default: the lowest that is stored or usual)")
    add("--seeds", metavar="N", help="runs of each function (default: 20, or all that are usual)")
    add("--time-limit", metavar="T", help="for each run, such as 90s or 10min (default: none)")
    add("--out", type=Path, metavar="DIR", help="default: comparison-<first algorithm>")


def execute(arguments: argparse.Namespace) -> int:
    require_workflow_extra("compare", "snakemake", "psutil", "tqdm")
    from ipog_mvmo.workflow import comparison_config, launch

    options = launch.snakemake_options(arguments.others)
    keys = ("against", "suite", "functions", "dims", "seeds", "time_limit")
    stated = {key: value for key in keys if (value := getattr(arguments, key)) is not None}
    first, *more = arguments.algorithms
    if Path(first).suffix in (".yaml", ".yml"):
        if more or stated:
            raise ValueError(f"{first} says what to compare. Give it alone, or edit it.")
        config = comparison_config.adopt(Path(first), arguments.out)
    else:
        config = comparison_config.write(arguments.algorithms, arguments.out, **stated)

    with ThreadPoolExecutor(1) as meanwhile:  # Importing SciPy and pandas takes seconds.
        meanwhile.submit(import_module, "ipog_mvmo.reporting.comparison.standing")
        status = launch.run_workflow(config, options.words)
    if status == 0 and launch.is_reported(config.parent) and not options.is_dry_run:
        from ipog_mvmo.analysis.comparison import Comparison
        from ipog_mvmo.reporting.comparison.standing import terminal_summary
        from ipog_mvmo.results.folder import load_results

        print(terminal_summary(Comparison(load_results(config.parent))))
        print(f"\nReport: {config.parent / 'report.html'}")
    return status
