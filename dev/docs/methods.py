"""The docs' tables and sentences on which method of `minimize` suits which budget."""

from functools import cache

import pandas as pd

from dev.docs.measured import bold_best, stored, table, title
from ipog_mvmo.algorithms import BUILT_IN, load_algorithm
from ipog_mvmo.analysis.ranking import mean_error_ranks
from ipog_mvmo.analysis.summary import summarise
from ipog_mvmo.evaluation.checkpoints import share_of_targets

_AUTO, _OLD = "auto", "auto-v1"


def _runs(*experiments: str) -> pd.DataFrame:
    """Return the runs under their algorithms' names, with today's `auto` on the same grids."""
    parts = []
    for results in map(stored, (*experiments, "auto-suites")):
        entries = results.runs["algorithm"].map(results.entries)
        methods, budgets = [e.algorithm for e in entries], [e.evaluations_per_dim for e in entries]
        parts.append(results.runs.assign(algorithm=methods, budget=budgets))
    grids = pd.concat(parts[:-1])[["suite", "dim"]].drop_duplicates()
    return pd.concat(parts, ignore_index=True).merge(grids)


@cache
def _scores(*experiments: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Percentages of targets, and mean ranks: a row for each grid and budget, a column a method."""
    runs = _runs(*experiments)
    runs["share"] = 100 * share_of_targets(runs["error"].to_numpy())
    cells = runs.groupby(["budget", "suite", "dim"])
    shares = {cell: subset.groupby("algorithm")["share"].mean() for cell, subset in cells}
    ranks = {cell: mean_error_ranks(summarise(subset)).mean() for cell, subset in cells}
    return pd.DataFrame(shares).T, pd.DataFrame(ranks).T


def budgets() -> str:
    shares = _scores("budgets", "bbob")[0].T
    smallest, middle, _ = shares.columns
    shares = shares.dropna(subset=[smallest]).sort_values([middle], ascending=False)
    cells = shares.apply(lambda column: bold_best(column, "{:.0f} %", "max"))
    names = {n: f"`{n}`" if n in BUILT_IN else "SciPy's `dual_annealing`" for n in cells.index}
    headings = (f"{budget:,} D" for budget, _, _ in cells)
    return table(["method", *headings], cells.rename(index=names).itertuples())


def auto_outcome() -> str:
    shares = _scores("unseen")[0]
    means, others = shares.mean(), shares.drop(columns=[_AUTO, _OLD])
    leads, rival = shares[_AUTO] - others.max(axis=1), others.mean().idxmax()
    return (
        f"Over those {len(shares)} settings `auto` reaches {means[_AUTO]:.1f} % of the targets, "
        f"`auto-v1` {means[_OLD]:.1f} %, and the best other method, {load_algorithm(rival).label}, "
        f"{means[rival]:.1f} %. In its worst setting it is {abs(leads.min()):.1f} points "
        f"{'behind' if leads.min() < 0 else 'ahead of'} the best of those others.\n"
    )


def auto_cells() -> str:
    shares, ranks = _scores("unseen")
    methods = [_AUTO, *shares.mean().drop(_AUTO).sort_values(ascending=False).index]

    def row(share: pd.Series, rank: pd.Series) -> list[str]:
        texts = bold_best(share, "{:.1f}", "max") + " (" + bold_best(rank, "{:.1f}") + ")"
        return list(texts[methods])

    rows = [
        [f"{cell[0]:,} D", title(cell[1]), cell[2], *row(shares.loc[cell], ranks.loc[cell])]
        for cell in shares.index
    ]
    rows.append(["mean", "", "", *row(shares.mean(), ranks.mean())])
    return table(["budget", "suite", "D", *(load_algorithm(m).label for m in methods)], rows)
