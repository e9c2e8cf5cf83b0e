"""Rank-sum tests and Friedman ranks."""

from collections.abc import Callable

import pandas as pd

from ipog_mvmo.analysis import Analysis
from ipog_mvmo.analysis.significance import LEVEL, OUTCOMES, win_tie_loss
from ipog_mvmo.reporting import wording
from ipog_mvmo.reporting.audit_tables import main_sample
from ipog_mvmo.reporting.table import (
    DIM,
    FUNCTION,
    Column,
    Table,
    in_order,
    side_by_side,
    text_column,
    two_places,
    whole,
)

RANK_SUM_RULE = (
    "Two-sided Wilcoxon rank-sum tests on errors rounded to 1e-8, with Holm's correction over each "
    f"pair's cases, at the {LEVEL:.0%} level. A tie is any difference that is not significant; a "
    "handful of runs can give nothing else."
)
EFFECT_RULE = (
    "A12: the chance that a run beats one of the rival's, with equal errors counting half."
)


def record_columns(prefix: str = "", group: str = "") -> list[Column]:
    return [Column(prefix + outcome, outcome.capitalize(), whole, group) for outcome in OUTCOMES]


def p_value(p: float) -> str:
    return f"{p:.2e}" if p < 0.001 else f"{p:.3f}"


def records(analysis: Analysis) -> Table:
    tests, pair = analysis.rank_sum_tests, ["algorithm", "rival"]
    by_dim = side_by_side(win_tie_loss(tests, ["dim"]), pair, "dim", list(OUTCOMES), prefix="d")
    dims = sorted(set(tests["dim"]))
    return Table(
        "Wins, ties and losses against each rival, in cases.",
        win_tie_loss(tests).merge(by_dim, on=pair),
        [
            *(wording.algorithm_column(analysis, key) for key in pair),
            *record_columns(group="All cases"),
            Column("a12", "Mean A12", two_places, "All cases"),
            *(c for dim in dims if len(dims) > 1 for c in record_columns(f"d{dim}_", f"D = {dim}")),
        ],
        [RANK_SUM_RULE, EFFECT_RULE, wording.evaluations_note(analysis)],
        blocks=True,
    )


def rank_sum(analysis: Analysis) -> Table:
    return Table(
        "Rank-sum tests in each case.",
        in_order(analysis.rank_sum_tests, "function", "dim"),
        [
            FUNCTION,
            DIM,
            wording.algorithm_column(analysis),
            wording.algorithm_column(analysis, "rival"),
            Column("p", "p", p_value),
            Column("p_holm", "p (Holm)", p_value),
            Column("a12", "A12", two_places, sample=main_sample),
            text_column("outcome", "Outcome"),
        ],
        [RANK_SUM_RULE, EFFECT_RULE, wording.evaluations_note(analysis)],
    )


def friedman_rows(analysis: Analysis) -> pd.DataFrame:
    return pd.DataFrame(
        [
            (group, name, rank, test.cases, test.p, test.critical_difference)
            for group, test in analysis.friedman.items()
            for name, rank in test.ranks.items()
        ],
        columns=["group", "algorithm", "mean_rank", "cases", "p", "critical_difference"],
    )


def friedman(analysis: Analysis) -> Table:
    rows = friedman_rows(analysis)
    lowest = rows.groupby("group")["mean_rank"].min()
    return Table(
        "Friedman ranks by mean error.",
        rows,
        [
            text_column("group", "Cases"),
            wording.algorithm_column(analysis),
            Column(
                "mean_rank",
                "Mean rank",
                two_places,
                bold=lambda r: r["mean_rank"] == lowest[r["group"]],
            ),
            Column("critical_difference", "Critical difference", two_places),
            Column("p", "Friedman p", p_value),
        ],
        [
            "Means are ranked at three digits, and ties share their ranks. Two entries differ by "
            f"Nemenyi's test at the {LEVEL:.0%} level if their ranks are further apart than the "
            "critical difference. An entry that lacks a case of a group is left out of that group.",
            wording.evaluations_note(analysis),
        ],
        blocks=True,
    )


TABLES: dict[str, Callable[[Analysis], Table | None]] = {
    "win_tie_loss": records,
    "friedman": friedman,
    "rank_sum": rank_sum,
}
