"""The docs' tables and sentences on which method of `minimize` suits which budget."""

from functools import cache

import pandas as pd

from dev.docs.measured import bold_best, stored, table, title
from ipog_mvmo.algorithms import BUILT_IN, load_algorithm
from ipog_mvmo.analysis.ranking import mean_error_ranks
from ipog_mvmo.analysis.significance import BEATS, compare_over_functions
from ipog_mvmo.analysis.summary import DIGITS, summarise
from ipog_mvmo.evaluation.checkpoints import share_of_targets
from ipog_mvmo.reporting.wording import listed

_AUTO = "auto"


@cache
def _scores(*experiments: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Percentages of targets, and mean ranks: a row for each grid and budget, a column a method."""
    parts = []
    for results in map(stored, experiments):
        entries = results.runs["algorithm"].map(results.entries)
        methods, budgets = [e.algorithm for e in entries], [e.evaluations_per_dim for e in entries]
        parts.append(results.runs.assign(algorithm=methods, budget=budgets))
    runs = pd.concat(parts, ignore_index=True)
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


def _leads() -> pd.Series:
    shares = _scores("unseen")[0]
    return shares[_AUTO] - shares.drop(columns=_AUTO).max(axis=1)


def _where(cell: tuple[int, str, int]) -> str:
    budget, suite, dim = cell
    return f"{title(suite)} at D = {dim} with {budget:,} D evaluations"


@cache
def _summary_of_the_test() -> pd.DataFrame:
    """One row for each method, setting and function."""
    results = stored("unseen")
    entries = results.runs["algorithm"].map(results.entries)
    runs = results.runs.assign(
        algorithm=[entry.algorithm for entry in entries],
        budget=[entry.evaluations_per_dim for entry in entries],
    )
    groups = runs.groupby(["budget", "suite"])
    return pd.concat(summarise(subset).assign(budget=b, suite=s) for (b, s), subset in groups)


def _sign_tests(summary: pd.DataFrame, digits: int = DIGITS) -> pd.DataFrame:
    rivals = [name for name in summary["algorithm"].unique() if name != _AUTO]
    return compare_over_functions(summary, [(_AUTO, rival) for rival in rivals], digits)


def _pooled_tests() -> pd.DataFrame:
    """Test the targets reached. A suite's function counts once, over all its settings."""
    results = stored("unseen")
    runs = results.runs.assign(
        algorithm=[results.entries[name].algorithm for name in results.runs["algorithm"]],
        function=results.runs.groupby(["suite", "function"]).ngroup(),
        mean=1 - share_of_targets(results.runs["error"].to_numpy()),
    )
    missed = runs.groupby(["algorithm", "function"], as_index=False)["mean"].mean()
    return _sign_tests(missed.assign(dim=0), digits=12)


def auto_in_short() -> str:
    leads, tests = _leads(), _pooled_tests()
    weakest = tests.loc[tests["p_holm"].idxmax()]
    return (
        f"Against {len(tests)} of our other methods, `auto` came first by targets reached in "
        f"{(leads > 0).sum()} of {len(leads)} settings. Pooled over the settings it beats "
        f"{tests['overall'].eq(BEATS).sum()} of them by a sign test. The closest is "
        f"{load_algorithm(weakest['rival']).label}, at {weakest['ahead']} functions to "
        f"{weakest['behind']} (p = {weakest['p_holm']:.1g}).\n"
    )


def _settings_won() -> int:
    settings = _summary_of_the_test().groupby(["budget", "suite", "dim"])
    return sum(_sign_tests(subset)["overall"].eq(BEATS).all() for _, subset in settings)


def auto_outcome() -> str:
    (shares, ranks), leads = _scores("unseen"), _leads()
    means = shares.mean()
    rival = means.drop(_AUTO).idxmax()
    first = ranks[_AUTO] <= ranks.min(axis=1)
    winners = ranks[~first].idxmin(axis=1).value_counts()
    others = listed(f"{load_algorithm(name).label} has it in {n}" for name, n in winners.items())
    return (
        f"- On average `auto` reaches {means[_AUTO]:.1f} % of the targets. The best single rival, "
        f"{load_algorithm(rival).label}, reaches {means[rival]:.1f} %.\n"
        f"- Picking the best rival for each setting in hindsight would reach "
        f"{(shares[_AUTO] - leads).mean():.1f} %.\n"
        f"- `auto` comes first in {(leads > 0).sum()} of the {len(leads)} settings. It does worst "
        f"on {_where(leads.idxmin())}, where it is {abs(leads.min()):.1f} points "
        f"{'behind' if leads.min() < 0 else 'ahead of'} the best rival.\n"
        f"- Tested in each setting alone, it beats all its rivals in {_settings_won()}.\n"
        f"- It has the best mean rank in {first.sum()} settings."
        + (f" {others}.\n" if len(winners) else "\n")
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
