"""The docs' tables and sentences that follow from the stored runs."""

import json
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

import pandas as pd

from ipog_mvmo import load_results
from ipog_mvmo.algorithms import BUILT_IN
from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.analysis.ranking import mean_error_ranks
from ipog_mvmo.analysis.significance import rank_sum_tests, win_tie_loss
from ipog_mvmo.analysis.summary import summarise
from ipog_mvmo.reporting.table import scientific
from ipog_mvmo.reporting.wording import listed, ordinal
from ipog_mvmo.results.folder import Results
from ipog_mvmo.results.targets import share_of_targets

ROOT = Path(__file__).resolve().parents[1]
REFERENCE = ROOT / "data/reference"
_UNSEEN = ("cec2017", "cec2022", "bbob")
_ANNEALING = "dual-annealing"


@cache
def _stored(name: str = "") -> Results:
    return load_results(REFERENCE / name)


def _table(headings: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def _hours(name: str = "") -> float:
    return _stored(name).provenance["solver_seconds"] / 3600


def time_in_short() -> str:
    runs = len(_stored().runs)
    return f"The full experiment has {runs:,} runs, which take {_hours():.1f} CPU hours.\n"


def times() -> str:
    names = sorted(path.parent.name for path in REFERENCE.glob("*/experiment.json"))
    commands = {"": "snakemake --cores all"} | {name: f"make {name}" for name in names}
    return _table(
        ["command", "runs", "CPU hours", "minutes on 2 cores", "on 16", "on 256"],
        (
            [
                *(f"`{command}`", f"{len(_stored(name).runs):,}", f"{_hours(name):.1f}"),
                *(f"{max(60 * _hours(name) / cores, 1):.0f}" for cores in (2, 16, 256)),
            ]
            for name, command in commands.items()
        ),
    )


def studies() -> str:
    return _table(
        ["default study", "suite", "entries", "D", "seeds"],
        (
            [
                *(f"`{study.name}`", f"`{study.suite}`"),
                ", ".join(_stored().entries[name].label for name in study.entries),
                *(", ".join(map(str, study.dims)), len(study.seeds)),
            ]
            for study in _stored().studies.values()
        ),
    )


def one_printed_case() -> str:
    rows = pd.read_csv(REFERENCE / "tables/audit_rows.csv").query("function == 9 and dim == 10")
    return _table(
        ["F9, D = 10", "printed mean (best to worst)", "ours", "outcome"],
        (
            [
                _stored().entries[r.algorithm].label,
                _mean_and_range(r.printed_mean, r.printed_best, r.printed_worst),
                *(_mean_and_range(r.mean, r.best, r.worst), r.verdict),
            ]
            for r in rows.itertuples()
        ),
    )


def _mean_and_range(mean: float, best: float, worst: float) -> str:
    return f"{scientific(mean)} ({scientific(best)} to {scientific(worst)})"


def comparison_output() -> str:
    """The third notebook's, which a test keeps current."""
    cells = json.loads((ROOT / "notebooks/3_add_an_algorithm.ipynb").read_text("utf-8"))["cells"]
    first = next(cell["outputs"][0]["text"] for cell in cells if cell.get("outputs"))
    return f"```text\n{''.join(first).strip()}\n```\n"


def standing_in_short() -> str:
    places = []
    for each in (Comparison(_stored(name)) for name in _UNSEEN):
        ranks = each.ranks.mean()
        place = ordinal(int(ranks.rank(method="min")[each.subjects[0]]))
        places.append(
            f"On {each.suite.title} at D = {listed(each.study.dims)} it ranks {place} of "
            f"{len(ranks)}."
        )
    return " ".join(places) + "\n"


def standing() -> str:
    columns = {}
    for name in _UNSEEN:
        results = _stored(name)
        for dim, runs in results.runs.groupby("dim"):
            ranks = mean_error_ranks(summarise(runs)).mean()
            heading = f"{results.suite(name).title}, D = {dim}"
            columns[heading] = {
                results.entries[entry].label: f"**{rank:.2f}**"
                if rank == ranks.min()
                else f"{rank:.2f}"
                for entry, rank in ranks.sort_values().items()
            }
    table = pd.DataFrame(columns).fillna("not run")
    return _table(["algorithm", *table], table.itertuples())


@cache
def _by_budget() -> dict[int, pd.DataFrame]:
    """The runs on BBOB at each number of evaluations per variable, named by their method."""
    parts = []
    for results in _stored("budgets"), _stored("bbob"):
        entries = results.runs["algorithm"].map(results.entries)
        methods, budgets = zip(
            *((e.algorithm, e.evaluations_per_dim) for e in entries), strict=True
        )
        parts.append(results.runs.assign(algorithm=methods, budget=budgets))
    return dict(list(pd.concat(parts, ignore_index=True).groupby("budget")))


def _shares(runs: pd.DataFrame) -> pd.Series:
    shares = runs.assign(share=share_of_targets(runs["error"].to_numpy()))
    return shares.groupby("algorithm")["share"].mean().sort_values(ascending=False)


def _method(name: str) -> str:
    return f"`{name}`" if name in BUILT_IN else "SciPy's `dual_annealing`"


def advice() -> str:
    lines = []
    for budget, runs in _by_budget().items():
        shares, ranks = _shares(runs), mean_error_ranks(summarise(runs)).mean()
        first, *next_two = (f"{_method(name)} ({shares[name]:.1%})" for name in shares.index[:3])
        text = (
            f"- **With {budget:,} D evaluations**, the most targets are reached by {first}, then "
        )
        text += f"{listed(next_two)}. The best mean rank is that of {_method(ranks.idxmin())}."
        if _ANNEALING in shares:
            ours = dict.fromkeys([shares.drop(_ANNEALING).idxmax(), "nbipop-acma", "ipog-mvmo"])
            record = win_tie_loss(rank_sum_tests(runs, [(name, _ANNEALING) for name in ours]))
            each = (f"`{r.algorithm}` {r.win} to {r.loss}" for r in record.itertuples())
            text += f" Functions won and lost against dual annealing: {listed(each)}."
        lines.append(text + "\n")
    return "".join(lines)


def budgets() -> str:
    columns = {}
    for budget, runs in _by_budget().items():
        shares, ranks = _shares(runs), mean_error_ranks(summarise(runs)).mean()
        columns[f"{budget:,} D"] = {n: f"{s:.0%} ({ranks[n]:.1f})" for n, s in shares.items()}
    table = pd.DataFrame(columns).fillna("not run").rename(index=_method)
    return _table(["method", *table], table.itertuples())
