"""Rank-sum tests, tests over the functions, and Friedman ranks."""

from collections.abc import Callable

import pandas as pd

from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.analysis.significance import (
    ALPHA,
    BEATS,
    LOSES,
    NO_DIFFERENCE,
    NOT_COMPARABLE,
    NOT_TESTED,
    OUTCOMES,
    RELATIVE_TOLERANCE,
)
from ipog_mvmo.reporting import wording
from ipog_mvmo.reporting.table import (
    DIM,
    Column,
    Table,
    TableRow,
    main_sample,
    sort_rows,
    text_column,
    two_places,
    whole,
)
from ipog_mvmo.results.schema import HOLM

_OVERALL_RULE = (
    "Ahead on a function: the lower mean in more of its dimensions than the higher. One algorithm "
    "beats another if a two-sided sign test over the functions, with Holm's correction, is "
    f"significant at the {ALPHA:.0%} level. Ties are split evenly. No significant difference does "
    "not show that they are equally good."
)
_TOO_FEW_FUNCTIONS = " Not tested: there are too few functions for a significant result."
VERBS = {
    BEATS: "beats",
    NO_DIFFERENCE: "shows no significant difference from",
    LOSES: "loses to",
    NOT_TESTED: "is not tested against",
    NOT_COMPARABLE: "cannot fairly be compared with",
}
EFFECT_RULE = (
    "A12: the chance that a run beats one of the rival's, with equal errors counting half."
)


def overall_rule(rows: pd.DataFrame) -> str:
    """Describe the sign tests whose outcomes are in the column `overall` of these rows."""
    is_untested = "overall" in rows and rows["overall"].eq(NOT_TESTED).any()
    return _OVERALL_RULE + (_TOO_FEW_FUNCTIONS if is_untested else "")


def rank_sum_rule(comparison: Comparison) -> str:
    """Describe the rank-sum tests."""
    is_corrected = comparison.results.marks == HOLM
    correction = "with Holm's correction over each pair's cases" if is_corrected else "uncorrected"
    return (
        f"Two-sided Wilcoxon rank-sum tests at the {ALPHA:.0%} level, {correction}. Errors within "
        f"{wording.ZERO}, or within {wording.power(RELATIVE_TOLERANCE)} of their size, are equal. "
        "A tie is a tested difference that is not significant."
    )


def record_columns(prefix: str = "", group: str = "") -> list[Column]:
    """Return the columns of wins, ties and losses."""
    keys = {prefix + outcome: outcome.capitalize() for outcome in OUTCOMES}

    def is_untested(row: TableRow) -> bool:
        counts = [row[key] for key in keys]
        return bool(row.get("untested")) if any(map(pd.isna, counts)) else not any(counts)

    return [Column(k, text, whole, group, is_untested=is_untested) for k, text in keys.items()]


def p_value(p: float) -> str:
    """Format a p-value."""
    return f"{p:.2e}" if p < 0.001 else f"{p:.3f}"


def overall_columns() -> list[Column]:
    """Return the columns of a sign test over the functions."""
    return [
        text_column("overall", "Overall"),
        Column("ahead", "Ahead", whole, "Functions"),
        Column("behind", "Behind", whole, "Functions"),
        *_p_columns("p", _has_no_sign_test),
    ]


def _p_columns(key: str, is_untested: Callable[[TableRow], bool], group: str = "") -> list[Column]:
    headings = {key: "p", "p_holm": "p (Holm)"}
    return [Column(k, h, p_value, group, is_untested=is_untested) for k, h in headings.items()]


def _has_no_sign_test(row: TableRow) -> bool:
    return bool(row["overall"] in (NOT_TESTED, NOT_COMPARABLE))


def outcome_text(outcome: str) -> str:
    """Return a case's outcome, or "not tested" with the reason."""
    return outcome if outcome in OUTCOMES else f"{NOT_TESTED} ({outcome})"


def rank_sum(comparison: Comparison, tests: pd.DataFrame) -> Table:
    """Tabulate the rank-sum test of each case."""
    return Table(
        "Rank-sum tests in each case.",
        sort_rows(tests, "function", "dim"),
        [
            wording.function_column(comparison),
            DIM,
            wording.algorithm_column(comparison),
            wording.algorithm_column(comparison, "rival"),
            *_p_columns("p", lambda row: row["outcome"] not in OUTCOMES),
            Column("a12", "A12", two_places, sample=main_sample),
            text_column("outcome", "Outcome", outcome_text),
        ],
        [rank_sum_rule(comparison), EFFECT_RULE, wording.evaluations_note(comparison)],
    )


def friedman_rows(comparison: Comparison) -> pd.DataFrame:
    """Return the mean ranks and the subject's sign tests, for each group of cases."""
    parts, subject = [], comparison.subjects[0]
    for group, ranking in comparison.rankings.items():
        rows = ranking.ranks.assign(group=group, cases=ranking.cases, p=ranking.p)
        parts.append(
            rows.join(comparison.if_fair(ranking.tests(subject))) if subject in rows.index else rows
        )
    columns = ["group", "algorithm", "mean_rank", "low", "high", "cases", "p"]
    columns += ["ahead", "behind", "p_pair", "p_holm", "overall"]
    rows = pd.concat(parts).reset_index(names="algorithm") if parts else pd.DataFrame()
    return rows.reindex(columns=columns)


def rank_columns() -> list[Column]:
    """Return the columns of a mean rank and its interval."""

    def interval(row: TableRow) -> str:
        return f" to {row['high']:.2f}"

    return [
        Column("mean_rank", "Mean rank", two_places),
        Column("low", f"{1 - ALPHA:.0%} interval", two_places, detail=interval),
    ]


def friedman(comparison: Comparison) -> Table:
    """Tabulate the Friedman ranks."""
    subject, rows = comparison.label(comparison.subjects[0]), friedman_rows(comparison)
    return Table(
        f"Friedman ranks by mean {comparison.measure}.",
        rows,
        [
            text_column("group", "Cases"),
            wording.algorithm_column(comparison),
            *rank_columns(),
            Column("p", "Friedman p", p_value, is_untested=lambda row: pd.isna(row["p"])),
            Column("ahead", "Ahead", whole, f"{subject} against it"),
            Column("behind", "Behind", whole, f"{subject} against it"),
            *_p_columns("p_pair", _has_no_sign_test, f"{subject} against it"),
        ],
        [
            f"Means are ranked at {comparison.digits} digits, and ties share their ranks. An entry "
            "that lacks a case of a group is left out of that group. Each function counts once in "
            "Friedman's test, and in the intervals, which are Student's over the functions.",
            overall_rule(rows),
            wording.evaluations_note(comparison),
        ],
        blocks=True,
    )
