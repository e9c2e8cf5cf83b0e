"""The table of mean errors, with the marks of the rank-sum tests."""

from dataclasses import replace

import pandas as pd

from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.analysis.significance import OUTCOMES
from ipog_mvmo.analysis.summary import ROW
from ipog_mvmo.reporting import wording
from ipog_mvmo.reporting.comparison.comparison_tables import untested_notes
from ipog_mvmo.reporting.statistics_tables import rank_sum_rule
from ipog_mvmo.reporting.table import (
    DIM,
    Column,
    Sample,
    Table,
    TableRow,
    pivot_wide,
    scientific,
    sort_rows,
)

_MEDIANS = "The tests go by ranks. Where a mark and the means disagree, the medians are given too."
_NO_MEDIANS = "A mark follows the ranks, so it may disagree with the means."
_MARKS = {"win": "+", "tie": "=", "loss": "\N{MINUS SIGN}"}


def errors_with_marks(comparison: Comparison) -> Table:
    """Tabulate the means and deviations, with the marks of the rank-sum tests."""
    tests = comparison.outcomes
    agreeing = tests["outcome"].map({"win": "lower", "loss": "higher"}).fillna(tests["by_mean"])
    tests = tests.assign(against_means=agreeing != tests["by_mean"])
    # The subject's median goes with any rival's.
    outcomes = pd.concat(
        [
            tests.drop(columns="algorithm").rename(columns={"rival": "algorithm"}),
            tests.groupby(ROW, as_index=False)["against_means"].any(),
        ]
    )[[*ROW, "outcome", "against_means"]]
    rows = comparison.summary.merge(outcomes, how="left").assign(
        lowest=lambda t: t["mean_rank"] == 1,
        median=lambda t: t["median"].where(t["against_means"].eq(True)),
    )
    rows = sort_rows(rows, *(() if comparison.suite.fixed_dims else ("dim",)), "function")
    values = ["mean", "std", "lowest", "outcome", "median"]
    values += ["feasible"] if comparison.has_constraints else []
    wide = pivot_wide(rows, ["dim", "function"], "algorithm", values)
    subject = comparison.label(comparison.subjects[0])
    key = (
        f"+, = and {_MARKS['loss']}: {subject} is significantly better than that rival, not "
        f"significantly different, or significantly worse. {rank_sum_rule(comparison)}"
    )
    is_tested = tests["outcome"].isin(OUTCOMES).any()
    table = Table(
        f"Mean {comparison.measure} and standard deviation.",
        wide,
        [
            wording.function_column(comparison),
            DIM,
            *(_error_column(comparison, name) for name in comparison.entries),
        ],
        [
            f"Bold: the lowest mean at the digits shown. {wording.zeros_note(comparison)}",
            *([key] if is_tested else []),
            *([_MEDIANS] if tests["against_means"].any() else []),
            *untested_notes(comparison),
        ],
        blocks=True,
        footer=[[first, "", *rest] for first, *rest in _totals(comparison, tests)],
    )
    # On a journal's page there is no room for the medians.
    without_medians = wide.assign(**{f"{name}_median": float("nan") for name in comparison.entries})
    notes, parts = [_NO_MEDIANS if note == _MEDIANS else note for note in table.notes], {}
    for dims in comparison.dim_groups.values():
        parts["" if comparison.suite.fixed_dims else f"-d{dims[0]}"] = replace(
            table,
            title=f"{table.title[:-1]} {wording.where(comparison, dims)}.",
            rows=without_medians[wide["dim"].isin(dims)],
            notes=[*notes, f"{wording.plural(len(comparison.study.seeds), 'run')} of each."],
            own_scope=True,
            columns=[column for column in table.columns if column is not DIM],
            footer=_totals(comparison, tests[tests["dim"].isin(dims)]),
        )
    return replace(table, latex_tables={k: part for k, part in parts.items() if len(part.rows)})


def _totals(comparison: Comparison, tests: pd.DataFrame) -> list[list[str]]:
    """Return a line of the wins, ties and losses against each rival, if any case was tested."""
    totals = []
    for name in comparison.entries:
        outcomes = tests["outcome"][tests["rival"] == name]
        counts = [int(outcomes.eq(outcome).sum()) for outcome in OUTCOMES]
        totals.append("/".join(map(str, counts)) if any(counts) else "")
    return [["/".join(_MARKS.values()), *totals]] if any(totals) else []


def _error_column(comparison: Comparison, name: str) -> Column:
    def mark(row: TableRow) -> str:
        return f" ({_MARKS[outcome]})" if (outcome := row[f"{name}_outcome"]) in _MARKS else ""

    def deviation(row: TableRow) -> list[str]:
        std, median = row[f"{name}_std"], row[f"{name}_median"]
        lines = [f"± {scientific(std)}" if pd.notna(std) else ""]
        if 0 < (share := row.get(f"{name}_feasible", 1)) < 1:
            lines.append(f"{share:.0%} feasible")
        return (
            lines if pd.isna(median) else [*lines, f"median {wording.number(comparison)(median)}"]
        )

    return Column(
        f"{name}_mean",
        comparison.label(name),
        wording.number(comparison),
        bold=lambda row: row[f"{name}_lowest"],
        sample=lambda row: Sample("main", name, row["function"], row["dim"]),
        detail=mark,
        below=deviation,
        align="l",
        is_repeated=name in comparison.subjects,
    )
