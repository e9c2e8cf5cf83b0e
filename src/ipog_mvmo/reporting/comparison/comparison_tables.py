"""The subject against its rivals, as papers print it."""

from collections.abc import Sequence

import pandas as pd

from ipog_mvmo.analysis import scores
from ipog_mvmo.analysis.comparison import BY_MEAN, Comparison
from ipog_mvmo.analysis.significance import ALPHA, TOO_FEW_RUNS
from ipog_mvmo.analysis.summary import CASE
from ipog_mvmo.reporting import wording
from ipog_mvmo.reporting.comparison.cautions import too_few_runs
from ipog_mvmo.reporting.statistics_tables import (
    EFFECT_RULE,
    overall_columns,
    overall_rule,
    p_value,
    rank_sum_rule,
    record_columns,
)
from ipog_mvmo.reporting.table import (
    DIM,
    Column,
    Table,
    main_sample,
    sort_rows,
    text_column,
    two_places,
    whole,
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
            *untested_notes(comparison),
            *([] if untested.all() else [rank_sum_rule(comparison)]),
            EFFECT_RULE,
        ],
        blocks=bool(groups),
    )


def untested_notes(comparison: Comparison) -> list[str]:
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
        [overall_rule(comparison.overall), "This test decides the verdict."],
    )


def signed_rank(comparison: Comparison) -> Table:
    """Tabulate Wilcoxon's signed-rank tests over the functions."""
    subject, rows = comparison.label(comparison.subjects[0]), comparison.signed_ranks
    return Table(
        f"Wilcoxon's signed-rank tests of {subject} over the mean {comparison.measure}s.",
        rows,
        [
            DIM,
            wording.algorithm_column(comparison, "rival"),
            Column("r_plus", "R+", "{:g}".format),
            Column("r_minus", "R\N{MINUS SIGN}", "{:g}".format),
            Column("p", "p", p_value),
            Column("p_holm", "p (Holm)", p_value, bold=lambda row: row["p_holm"] < ALPHA),
        ],
        [
            f"R+ sums the ranks of the differences in favour of {subject}. Equal means are left "
            f"out. The exact two-sided p is corrected over the rivals, and is bold below {ALPHA}.",
            "This test gives more weight to functions with large errors. The sign test does not, "
            "and it decides the verdict.",
        ],
        blocks=True,
    )


def parameters(comparison: Comparison) -> Table:
    """Tabulate every algorithm's settings."""
    entries = comparison.results.entries
    rows = [
        {
            "algorithm": name,
            "settings": ", ".join(
                f"{key} = {value}" for key, value in entries[name].options.items()
            )
            or ("not known" if entries[name].imported else "none"),
            "budget": wording.budget(comparison, name).removeprefix("at most "),
        }
        for name in comparison.entries
    ]
    table = pd.DataFrame(rows)
    has_one_budget = table["budget"].nunique() == 1
    return Table(
        "The settings of each algorithm.",
        table,
        [
            wording.algorithm_column(comparison),
            text_column("settings", "Settings"),
            *([] if has_one_budget else [text_column("budget", "Budget")]),
        ],
        [f"Budget: {rows[0]['budget']}." if has_one_budget else ""],
    )


def score(comparison: Comparison) -> Table | None:
    """Tabulate the competition's score, if it has one and there are rivals."""
    protocol, study = comparison.suite.protocol, comparison.study
    if comparison.rivals == comparison.unequal:
        return None
    if protocol.score == "means":
        rows = scores.score_of_means(comparison.ranked_summary)
        columns = [Column(f"score_of_{k}", f"Of {k}", two_places) for k in ("errors", "ranks")]
        rule = "Up to 50 points each for the weighted sums of mean errors and of their ranks."
    elif protocol.score and len(comparison.runs):
        runs = comparison.runs[~comparison.runs["algorithm"].isin(comparison.unequal)]
        rows, columns = scores.score_of_trials(runs), [Column("runs", "Runs", whole)]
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
