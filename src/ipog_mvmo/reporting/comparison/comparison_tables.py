"""The subject against its rivals, as papers print it."""

import json
from collections.abc import Sequence

import pandas as pd

from ipog_mvmo.analysis import scores
from ipog_mvmo.analysis.comparison import BY_MEAN, Comparison
from ipog_mvmo.analysis.significance import OUTCOMES, TOO_FEW_RUNS
from ipog_mvmo.analysis.summary import CASE, ROW
from ipog_mvmo.reporting import wording
from ipog_mvmo.reporting.comparison.cautions import too_few_runs
from ipog_mvmo.reporting.statistics_tables import (
    EFFECT_RULE,
    OVERALL_RULE,
    overall_columns,
    rank_sum_rule,
    record_columns,
)
from ipog_mvmo.reporting.table import (
    DIM,
    Column,
    Sample,
    Table,
    TableRow,
    main_sample,
    pivot_wide,
    scientific,
    sort_rows,
    text_column,
    two_places,
    whole,
)

_MEDIANS = "The tests go by ranks. Where a mark and the means disagree, the medians are given too."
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
    rows = sort_rows(rows, "dim", "function")
    wide = pivot_wide(
        rows, ["dim", "function"], "algorithm", ["mean", "std", "lowest", "outcome", "median"]
    )
    record = comparison.record("rival").dropna(subset="win").set_index("rival")
    totals = [
        "/".join(map(str, record.loc[name, list(OUTCOMES)])) if name in record.index else ""
        for name in comparison.entries
    ]
    subject = comparison.label(comparison.subjects[0])
    key = (
        f"+, = and {_MARKS['loss']}: {subject} is significantly better than that rival, not "
        f"significantly different, or significantly worse. {rank_sum_rule(comparison)}"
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
            *([_MEDIANS] if tests["against_means"].any() else []),
            *_untested_notes(comparison),
        ],
        blocks=True,
        footer=[] if record.empty else [["/".join(_MARKS.values()), "", *totals]],
    )


def _error_column(comparison: Comparison, name: str) -> Column:
    def mark(row: TableRow) -> str:
        return f" ({_MARKS[outcome]})" if (outcome := row[f"{name}_outcome"]) in _MARKS else ""

    def deviation(row: TableRow) -> list[str]:
        std, median = row[f"{name}_std"], row[f"{name}_median"]
        lines = [f"± {scientific(std)}" if pd.notna(std) else ""]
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
    )


def statistics(comparison: Comparison) -> Table:
    """Tabulate the best, worst, median, mean and deviation."""
    rows = sort_rows(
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
    """Tabulate the wins, ties and losses against each rival."""
    return _record(comparison, "against each rival", [])


def win_tie_loss_by_class(comparison: Comparison) -> Table:
    """Tabulate them for each class of function."""
    return _record(
        comparison, "on each class of function", [text_column("function_class", "Class")]
    )


def win_tie_loss_by_dim(comparison: Comparison) -> Table | None:
    """Tabulate them for each dimension, if there are several."""
    return (
        _record(comparison, "in each dimension", [DIM]) if len(comparison.dim_groups) > 1 else None
    )


def _record(comparison: Comparison, title: str, groups: Sequence[Column]) -> Table:
    keys = [column.key for column in groups]
    rows = comparison.record("algorithm", "rival", *keys)
    orders = {key: list(dict.fromkeys(rows[key])) for key in keys}
    rows = sort_rows(rows, *keys, **orders) if keys else rows
    untested = rows["win"].isna()
    return Table(
        f"Wins, ties and losses of {comparison.label(comparison.subjects[0])} {title}, in cases.",
        rows.assign(note=rows["rival"].map(comparison.untested)) if untested.any() else rows,
        [
            *groups,
            wording.algorithm_column(comparison, "rival"),
            *([] if untested.all() else record_columns(group="By tests")),
            *([Column("untested", "Not tested", whole)] if rows["untested"].any() else []),
            *(
                Column(side, side.capitalize(), whole, f"Its mean {comparison.measure} is")
                for side in BY_MEAN
            ),
            Column("a12", "Mean A12", two_places),
        ],
        [
            *_untested_notes(comparison),
            *([] if untested.all() else [rank_sum_rule(comparison)]),
            EFFECT_RULE,
        ],
        blocks=bool(groups),
    )


def _untested_notes(comparison: Comparison) -> list[str]:
    notes = [wording.means_only_note(comparison)]
    if TOO_FEW_RUNS in comparison.untested.values():
        notes.append(f"A case without a mark is not tested. It has {too_few_runs(comparison)}.")
    return list(filter(None, notes))


def overall(comparison: Comparison) -> Table:
    """Tabulate the sign tests over the functions."""
    return Table(
        f"{comparison.label(comparison.subjects[0])} against each rival, over the functions.",
        comparison.overall,
        [wording.algorithm_column(comparison, "rival"), *overall_columns()],
        [OVERALL_RULE],
    )


def best_points(comparison: Comparison) -> Table | None:
    """Tabulate each algorithm's best point, if the runs have their points."""
    if "x" not in comparison.runs:
        return None

    def point(text: str) -> str:
        return ", ".join(f"{value:.8g}" for value in json.loads(text))

    runs = comparison.runs.dropna(subset="x")
    best = runs.loc[runs.groupby(["function", "algorithm"])["error"].idxmin()]
    return Table(
        "The best point that each algorithm found.",
        sort_rows(best[[*ROW, "seed", "error", "x"]], "function", "error"),
        [
            wording.function_column(comparison),
            wording.algorithm_column(comparison),
            Column("error", comparison.measure.capitalize(), wording.number(comparison)),
            Column("seed", "Seed"),
            text_column("x", "Point", point),
        ],
        ["The CSV has every digit."],
        blocks=True,
    )


def score(comparison: Comparison) -> Table | None:
    """Tabulate the competition's score, if it has one."""
    protocol, study = comparison.suite.protocol, comparison.study
    if protocol.score == "means":
        rows = scores.score_of_means(comparison.summary)
        columns = [Column(f"score_of_{k}", f"Of {k}", two_places) for k in ("errors", "ranks")]
        rule = "Up to 50 points each for the weighted sums of mean errors and of their ranks."
    elif protocol.score and len(comparison.runs):
        rows, columns = scores.score_of_trials(comparison.runs), [Column("runs", "Runs", whole)]
        rule = (
            "A point for each run of another algorithm that one of its runs precedes, by error and "
            "then by evaluations. An unsolved run counts with the whole budget. In each case, all "
            "count with the same number of runs."
        )
    else:
        return None
    is_whole = (study.functions, study.dims) == (comparison.suite.functions, protocol.dims)
    counts = comparison.summary["runs"].dropna()
    is_official = is_whole and counts.eq(protocol.runs).all()
    pool = wording.listed(map(comparison.label, rows["algorithm"])) if len(rows) else ""
    return Table(
        f"The score of the {comparison.suite.title} competition; higher is better.",
        rows,
        [
            wording.algorithm_column(comparison),
            Column("score", "Score", "{:,.2f}".format),
            *columns,
        ],
        [
            rule,
            f"A score depends on the pool, which is {pool}. One that lacks a case is left out.",
            ""
            if is_official
            else "It is unofficial: this is not the competition's whole protocol.",
        ],
    )
