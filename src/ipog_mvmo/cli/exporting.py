"""Write results as the competition's files.

Each file, <algorithm>_<function>_<D>.txt, has one column a run and 11 rows: the best error
after 1 %, 10 %, 20 %, ..., 100 % of the budget.

example:
  ipog-mvmo export exported --results data/results/quick --algorithm shade
"""

import argparse
import json
from pathlib import Path

COMPETITION_BUDGET = 10_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, nargs="?", default="data/exported", help="default: %(default)s")
    add(
        "--results",
        type=Path,
        default="data/reference",
        metavar="DIR",
        help="a finished experiment's folder (default: %(default)s)",
    )
    add("--algorithm", action="append", default=[], help="may be repeated (default: every entry)")
    add("--suite", default="cec2013", help="default: %(default)s")
    add("--replace", action="store_true", help="overwrite files of the same names")


def execute(arguments: argparse.Namespace) -> int:
    from ipog_mvmo.exchange import export_results

    files = export_results(
        arguments.results,
        arguments.folder,
        algorithms=arguments.algorithm,
        suite=arguments.suite,
        replace=arguments.replace,
    )
    print(f"Wrote {len(files)} files from {arguments.results} to {arguments.folder}.")
    exported = {path.name.rsplit("_", 2)[0] for path in files}
    for name, budget in _budgets(arguments.results).items():
        if name in exported and budget is None:
            print(f"Note: {name} has no cap. Its last row is the error after 10,000 D evaluations.")
        elif name in exported and budget != COMPETITION_BUDGET:
            print(f"Note: {name} has a budget of {budget:,} D, not the competition's 10,000 D.")
    return 0


def _budgets(results: Path) -> dict[str, int | None]:
    """Return the evaluations per dimension of the entries that the experiment ran itself."""
    path = results / "experiment.json"
    entries = json.loads(path.read_bytes())["entries"] if path.exists() else []
    return {e["name"]: e["evaluations_per_dim"] for e in entries if not e["imported"]}
