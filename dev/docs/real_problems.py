"""The docs' tables, sentences and figure on `auto` beside other libraries' optimisers."""

from functools import cache

import pandas as pd

from dev.docs.measured import ROOT, stored, table
from ipog_mvmo.analysis.ranking import Ranking, ranking
from ipog_mvmo.analysis.significance import BEATS, LOSES, compare_over_functions
from ipog_mvmo.analysis.summary import DIGITS_OF_VALUES, summarise
from ipog_mvmo.reporting.wording import listed

_AUTO, _OLD = "`auto`", "`auto-v1`"
_LABELS = {
    "auto": _AUTO,
    "auto-v1": _OLD,
    "minion": "ARRDE",
    "pycma": "pycma",
    "scipy-de-defaults": "SciPy's DE",
    "dual-annealing": "dual annealing",
    "cobyqa": "COBYQA",
}


@cache
def _summaries() -> dict[int, pd.DataFrame]:
    """By budget, each method's statistics on each problem."""
    results = stored("real")
    entries = results.runs["algorithm"].map(results.entries)
    runs = results.runs.assign(algorithm=[_LABELS[entry.algorithm] for entry in entries])
    budgets, plain = (
        [entry.evaluations_per_dim for entry in entries],
        dict.fromkeys(runs["function"]),
    )
    return {int(budget): summarise(part, plain) for budget, part in runs.groupby(budgets)}


def _ranking(budget: int) -> Ranking:
    """Rank `auto` and the outside peers on the problems that all of them ran."""
    summary = _summaries()[budget].query("algorithm != @_OLD")
    counts = summary.groupby("function")["algorithm"].transform("size")
    ranked = ranking(summary[counts == counts.max()], DIGITS_OF_VALUES)
    assert ranked
    return ranked


def _tests(budget: int, rivals: list[str] | None = None) -> pd.DataFrame:
    """Run sign tests against each peer, on all the problems that both ran."""
    rivals = rivals or list(_ranking(budget).ranks.index.drop(_AUTO))
    pairs = [(_AUTO, rival) for rival in rivals]
    return compare_over_functions(_summaries()[budget], pairs, DIGITS_OF_VALUES).set_index("rival")


def auto_in_short() -> str:
    """Say at which budgets `auto` ranks first, and whom it beats."""
    parts = []
    for budget in _summaries():
        outcomes, ranks = _tests(budget)["overall"], _ranking(budget).ranks["mean_rank"]
        verdicts = [
            f"{verb} {listed(names)}"
            for kind, verb in ((BEATS, "beats"), (LOSES, "loses to"))
            if len(names := outcomes.index[outcomes == kind])
        ]
        first = "it has the best mean rank"
        if ranks.idxmin() != _AUTO:
            first = f"{ranks.idxmin()} has the best mean rank; `auto`"
        joint = " and" if ranks.idxmin() == _AUTO else ""
        tested = listed(verdicts or ["beats none"])
        parts.append(f"- With {budget:,} D evaluations {first}{joint} {tested}.\n")
    return "".join(parts)


def real_problems_table() -> str:
    rows = []
    for budget in _summaries():
        ranked, tests = _ranking(budget), pd.concat([_tests(budget), _tests(budget, [_OLD])])
        for name in [*ranked.ranks.index, _OLD]:
            rank = f"{ranked.ranks.at[name, 'mean_rank']:.2f}" if name != _OLD else ""
            test = ["", "", ""]
            if name != _AUTO:
                row = tests.loc[name]
                test = [f"{row['ahead']} / {row['behind']}", f"{row['p_holm']:.2g}", row["overall"]]
            rows.append([f"{budget:,} D", ranked.functions, name, rank, *test])
    headings = ["budget", "problems ranked", "method", "mean rank", "`auto` ahead / behind"]
    return table([*headings, "p (Holm)", "`auto`"], rows)


def constrained_test() -> str:
    runs = pd.read_csv(ROOT / "data/measurements/cec2006.csv")
    solved = runs.groupby("method", sort=False)["solved"].sum()
    counts = listed(f"{name} {count}" for name, count in solved.items())
    return (
        f"Of {len(runs) // len(solved)} runs on {runs['problem'].nunique()} other problems of "
        f"CEC 2006, with {runs['evaluations_per_dim'].max():,} D evaluations, these were solved: "
        f"{counts}.\n"
    )


def draw() -> None:
    """Save the figure of mean ranks."""
    import matplotlib.style

    from ipog_mvmo.reporting import style
    from ipog_mvmo.reporting.comparison.comparison_figures import draw_ranks

    with matplotlib.style.context(["default", style.RC]):
        figure, axes = style.panels(1, len(_summaries()), 0.9)
        for ax, budget in zip(axes.flat, _summaries(), strict=True):
            ranked = _ranking(budget)
            names = list(ranked.ranks.index)
            colours = ["#CC0033" if name == _AUTO else "#555555" for name in names]
            draw_ranks(ax, ranked.ranks, [{"color": colour, "marker": "o"} for colour in colours])
            ax.set_yticks(range(len(names)), [name.strip("`") for name in names])
            ax.set_title(f"{budget:,} D, {ranked.functions} problems")
        figure.savefig(
            ROOT / "data/measurements/real_problems.png", dpi=150, metadata={"Software": None}
        )
