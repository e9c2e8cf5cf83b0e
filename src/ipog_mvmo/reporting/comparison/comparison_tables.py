"""The subject against its rivals, as papers print it."""

from collections.abc import Sequence

import pandas as pd

from ipog_mvmo.analysis.comparison import BY_MEAN, TOO_FEW_RUNS, Comparison
from ipog_mvmo.analysis.significance import OUTCOMES
from ipog_mvmo.analysis.summary import CASE
from ipog_mvmo.reporting import wording
from ipog_mvmo.reporting.comparison.standing import too_few_runs
from ipog_mvmo.reporting.statistics_tables import EFFECT_RULE, RANK_SUM_RULE, record_columns
from ipog_mvmo.reporting.table import (
    DIM,
    Column,
    Row,
    Sample,
    Table,
    in_order,
    main_sample,
    scientific,
    side_by_side,
    text_column,
    two_places,
    whole,
)

_MARKS = {"win": "+", "tie": "=", "loss": "\N{MINUS SIGN}"}


def errors_with_marks(comparison: Comparison) -> Table:
    outcomes = comparison.outcomes[["rival", *CASE, "outcome"]].rename(
        columns={"rival": "algorithm"}
    )
    rows = comparison.summary.merge(outcomes, how="left").assign(
        lowest=lambda t: t["mean_rank"] == 1
    )
    rows = in_order(rows, "dim", "function")
    wide = side_by_side(
        rows, ["dim", "function"], "algorithm", ["mean", "std", "lowest", "outcome"]
    )
    record = comparison.record("rival").dropna(subset="win").set_index("rival")
    totals = [
        "/".join(map(str, record.loc[name, list(OUTCOMES)])) if name in record.index else ""
        for name in comparison.entries
    ]
    subject = comparison.label(comparison.subjects[0])
    key = (
        f"+, = and {_MARKS['loss']}: {subject} is significantly better than that rival, not "
        f"significantly different, or significantly worse. {RANK_SUM_RULE}"
    )
    return Table(
        f"Mean {comparison.measure} and standard deviation.",
        wide,
        [
            wording.function_column(comparison),
            DIM,
            *(_error_column(comparison, name) for name in comparison.entries),
        ],
        [
            f"Bold: the lowest mean at the digits shown. {wording.zeros_note(comparison)}",
            *([] if record.empty else [key]),
            *_untested_notes(comparison),
        ],
        blocks=True,
        footer=[] if record.empty else [["/".join(_MARKS.values()), "", *totals]],
    )


def _error_column(comparison: Comparison, name: str) -> Column:
    def mark(row: Row) -> str:
        return f" ({_MARKS[outcome]})" if (outcome := row[f"{name}_outcome"]) in _MARKS else ""

    def deviation(row: Row) -> str:
        return f"± {scientific(std)}" if pd.notna(std := row[f"{name}_std"]) else ""

    return Column(
        f"{name}_mean",
        comparison.label(name),
        wording.number(comparison),
        bold=lambda row: row[f"{name}_lowest"],
        sample=lambda row: Sample("main", name, row["function"], row["dim"]),
        detail=mark,
        below=deviation,
        align="l",
    )


def statistics(comparison: Comparison) -> Table:
    rows = in_order(
        comparison.summary, "dim", "function", "algorithm", algorithm=comparison.entries
    )
    headings = wording.STATISTIC_HEADINGS | {"median": "Median"}
    keys = ("best", "worst", "median", "mean", "std")
    return Table(
        "Best, worst, median, mean and deviation.",
        rows[[*CASE, "algorithm", *keys, "runs", "evaluations"]],
        [
            wording.function_column(comparison),
            DIM,
            wording.algorithm_column(comparison),
            *(Column(k, headings[k], wording.number(comparison), sample=main_sample) for k in keys),
            Column("runs", "Runs", whole),
            Column("evaluations", "Mean evaluations", whole),
        ],
        [wording.zeros_note(comparison)],
        blocks=True,
    )


def win_tie_loss(comparison: Comparison) -> Table:
    return _record(comparison, "against each rival", [])


def win_tie_loss_by_class(comparison: Comparison) -> Table:
    return _record(
        comparison, "on each class of function", [text_column("function_class", "Class")]
    )


def win_tie_loss_by_dim(comparison: Comparison) -> Table | None:
    return (
        _record(comparison, "in each dimension", [DIM])
        if len(comparison.study.dims) > 1 and not comparison.suite.problems
        else None
    )


def _record(comparison: Comparison, title: str, groups: Sequence[Column]) -> Table:
    keys = [column.key for column in groups]
    rows = comparison.record("algorithm", "rival", *keys)
    orders = {key: list(dict.fromkeys(rows[key])) for key in keys}
    rows = in_order(rows, *keys, **orders) if keys else rows
    untested = rows["win"].isna()
    return Table(
        f"Wins, ties and losses of {comparison.label(comparison.subjects[0])} {title}, in cases.",
        rows.assign(note=rows["rival"].map(comparison.untested)) if untested.any() else rows,
        [
            *groups,
            wording.algorithm_column(comparison, "rival"),
            *([] if untested.all() else record_columns(group="By tests")),
            *(
                Column(side, side.capitalize(), whole, f"Its mean {comparison.measure} is")
                for side in BY_MEAN
            ),
            Column("a12", "Mean A12", two_places),
        ],
        [*_untested_notes(comparison), *([] if untested.all() else [RANK_SUM_RULE]), EFFECT_RULE],
        blocks=bool(groups),
    )


def _untested_notes(comparison: Comparison) -> list[str]:
    notes = [wording.means_only_note(comparison)]
    if TOO_FEW_RUNS in comparison.untested.values():
        notes.append(f"Where the runs give no outcome there are {too_few_runs(comparison)}.")
    return list(filter(None, notes))
