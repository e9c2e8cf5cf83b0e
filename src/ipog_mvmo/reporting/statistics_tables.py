"""Rank-sum tests and Friedman ranks."""

import pandas as pd

from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.analysis.significance import LEVEL, OUTCOMES
from ipog_mvmo.reporting import wording
from ipog_mvmo.reporting.table import (
    DIM,
    Column,
    Table,
    in_order,
    main_sample,
    text_column,
    two_places,
    whole,
)

RANK_SUM_RULE = (
    f"Two-sided Wilcoxon rank-sum tests on errors rounded to {wording.ZERO}, with Holm's "
    f"correction over each pair's cases, at the {LEVEL:.0%} level. A tie is any difference that "
    "is not significant."
)
OVERALL_RULE = (
    "Ahead on a function: the lower mean in more of its dimensions than the higher. One algorithm "
    "beats another if a two-sided sign test over the functions, with Holm's correction, is "
    f"significant at the {LEVEL:.0%} level. Otherwise they are level."
)
EFFECT_RULE = (
    "A12: the chance that a run beats one of the rival's, with equal errors counting half."
)


def record_columns(prefix: str = "", group: str = "") -> list[Column]:
    return [Column(prefix + outcome, outcome.capitalize(), whole, group) for outcome in OUTCOMES]


def p_value(p: float) -> str:
    return f"{p:.2e}" if p < 0.001 else f"{p:.3f}"


def overall_columns(comparison: Comparison) -> list[Column]:
    return [
        text_column("overall", "Overall"),
        wording.algorithm_column(comparison, "rival"),
        Column("ahead", "Ahead", group="Functions"),
        Column("behind", "Behind", group="Functions"),
        Column("p", "p", p_value),
        Column("p_holm", "p (Holm)", p_value),
    ]


def rank_sum(comparison: Comparison, tests: pd.DataFrame) -> Table:
    return Table(
        "Rank-sum tests in each case.",
        in_order(tests, "function", "dim"),
        [
            wording.function_column(comparison),
            DIM,
            wording.algorithm_column(comparison),
            wording.algorithm_column(comparison, "rival"),
            Column("p", "p", p_value),
            Column("p_holm", "p (Holm)", p_value),
            Column("a12", "A12", two_places, sample=main_sample),
            text_column("outcome", "Outcome"),
        ],
        [RANK_SUM_RULE, EFFECT_RULE, wording.evaluations_note(comparison)],
    )


def friedman_rows(comparison: Comparison) -> pd.DataFrame:
    return pd.DataFrame(
        [
            (group, name, rank, test.cases, test.p, test.critical_difference, against.get(name))
            for group, test in comparison.friedman.items()
            for against in [test.p_against(comparison.subjects[0])]
            for name, rank in test.ranks.items()
        ],
        columns=["group", "algorithm", "mean_rank", "cases", "p", "critical_difference", "p_holm"],
    )


def friedman(comparison: Comparison) -> Table:
    rows = friedman_rows(comparison)
    lowest = rows.groupby("group")["mean_rank"].min()
    return Table(
        f"Friedman ranks by mean {comparison.measure}.",
        rows,
        [
            text_column("group", "Cases"),
            wording.algorithm_column(comparison),
            Column(
                "mean_rank",
                "Mean rank",
                two_places,
                bold=lambda r: r["mean_rank"] == lowest[r["group"]],
            ),
            Column("critical_difference", "Critical difference", two_places),
            Column("p", "Friedman p", p_value),
            Column("p_holm", "p (Holm)", p_value),
        ],
        [
            f"Means are ranked at {comparison.digits} digits, and ties share their ranks. Two "
            f"entries differ by Nemenyi's test at the {LEVEL:.0%} level if their ranks are "
            "further apart than the critical difference. An entry that lacks a case of a group "
            "is left out of that group.",
            "p (Holm): a z test of the entry's rank against that of "
            f"{comparison.label(comparison.subjects[0])}, with Holm's correction over the entries.",
            wording.evaluations_note(comparison),
        ],
        blocks=True,
    )
