"""The studies beside the main one: centre bias, ablation and open choices."""

from collections.abc import Callable
from functools import partial

from ipog_mvmo.analysis.summary import CASE
from ipog_mvmo.paper import notes
from ipog_mvmo.paper.audit import Audit
from ipog_mvmo.paper.checks.centre_bias import VARIANTS
from ipog_mvmo.paper.printed import METHOD
from ipog_mvmo.paper.tables.paper_tables import error_table
from ipog_mvmo.reporting import wording
from ipog_mvmo.reporting.statistics_tables import rank_sum_rule, record_columns
from ipog_mvmo.reporting.table import (
    DIM,
    FUNCTION,
    Column,
    Sample,
    Table,
    TableRow,
    percent,
    pivot_wide,
    scientific,
    sort_rows,
    text_column,
    two_places,
    whole,
    yes_no,
)


def _sample(study: str, algorithm: str, row: TableRow) -> Sample:
    return Sample(study, algorithm, row["function"], row["dim"])


def centre_bias(audit: Audit) -> Table:
    """Tabulate the runs at the origin against the printed errors."""
    origin = sort_rows(audit.origin_agreement, "dim", "function")
    official = audit.agreement[audit.agreement["algorithm"] == METHOD]
    rows = pivot_wide(origin, CASE, "algorithm", ["mean", "verdict"])
    rows = rows[CASE].merge(official[[*CASE, "printed_mean", "mean", "verdict"]]).merge(rows)

    def pair(prefix: str, group: str, study: str, name: str) -> list[Column]:
        sample = partial(_sample, study, name)
        return [
            Column(f"{prefix}mean", "Mean", scientific, group, sample=sample),
            text_column(f"{prefix}verdict", "Outcome", group=group),
        ]

    columns = [DIM, FUNCTION, Column("printed_mean", "Printed mean", scientific)]
    columns += pair("", "Official suite", "main", METHOD)
    for name in VARIANTS:
        if f"{name}_mean" in rows:
            columns += pair(f"{name}_", f"Origin: {audit.label(name)}", "origin", name)
    return Table(
        "IPOG-MVMO with the optimum at the origin, against the printed errors.",
        rows,
        columns,
        [notes.RULE, *_origin_notes(audit)],
        blocks=True,
    )


def _origin_notes(audit: Audit) -> list[str]:
    return [
        notes.origin_studies(audit),
        "At the origin. " + wording.evaluations_note(audit, audit.origin_summary),
    ]


def centre_bias_effect(audit: Audit) -> Table:
    """Tabulate each entry at the origin against itself on the official suite."""
    return Table(
        "Each entry with the optimum at the origin, against itself on the official suite.",
        sort_rows(audit.origin_effect, "algorithm", algorithm=list(audit.results.entries)),
        [
            wording.algorithm_column(audit),
            *record_columns(),
            Column("a12", "Mean A12", two_places),
        ],
        [
            "A win is a case with lower errors at the origin. " + rank_sum_rule(audit),
            *_origin_notes(audit),
        ],
    )


def centre_bias_errors(audit: Audit) -> Table:
    """Tabulate the errors at the origin."""
    title = "Errors with the optimum at the origin. "
    title += notes.origin_studies(audit)
    order = list(audit.results.entries)
    return error_table(audit, title, audit.origin_summary, order, "origin")


def ablation(audit: Audit) -> Table:
    """Tabulate the combinations of phases."""
    return Table(
        "Ablation: combinations of the three phases.",
        audit.ablation,
        [
            wording.algorithm_column(audit),
            Column("mean_rank", "Mean rank", two_places),
            Column("decades", "Mean log10 error", two_places),
            Column("solved", "Runs solved", percent),
            Column("evaluations", "Evals", whole),
            *record_columns(group="Against all three"),
        ],
        [
            "Ranks and logarithms are of each case's mean error, taken as at least "
            f"{wording.ZERO}.",
            rank_sum_rule(audit),
            notes.studies(audit, "ablation"),
        ],
    )


def ablation_errors(audit: Audit) -> Table:
    """Tabulate the errors of the combinations of phases."""
    title = "Errors of the combinations of phases. " + notes.studies(audit, "ablation")
    order = list(audit.results.entries)
    return error_table(audit, title, audit.ablation_summary, order, "ablation")


def phases(audit: Audit) -> Table:
    """Tabulate what each phase costs and gains."""
    order = list(audit.results.entries)
    return Table(
        "What each phase costs and gains.",
        sort_rows(audit.phase_gains, "algorithm", "dim", algorithm=order),
        [
            wording.algorithm_column(audit),
            DIM,
            text_column("phase", "Phase", str.upper),
            Column("evaluations", "Evals", whole),
            Column("share", "Share of evals", percent),
            Column("gain", "Decades gained", two_places),
            Column("solved", "Runs solved by its end", percent),
        ],
        [
            f"Decades gained: the fall in log10 of the mean error (at least {wording.ZERO}), "
            "averaged over the functions. The first phase counts from the error of the first "
            "starting point.",
            notes.studies(audit, "ablation"),
        ],
        blocks=True,
    )


def gaps(audit: Audit) -> Table:
    """Tabulate the study of the settings that the sources leave open."""
    return Table(
        "The choices that the sources leave open, settled by experiment.",
        audit.results.table("gaps.csv"),
        [
            text_column("choice", "Choice"),
            text_column("algorithm", "Algorithm"),
            text_column("suite", "Suite"),
            text_column("setting", "Setting"),
            text_column("default", "Default", yes_no),
            Column("mean_rank", "Mean rank", two_places),
            Column("mean_log_error", "Mean log10 error", two_places),
            Column("solved", "Runs solved", percent),
            Column("mean_evaluations", "Evals", whole),
        ],
        [
            "From a separate experiment, config/gaps.yaml, at D = 10 and on seeds that no other "
            "table uses. Ranks compare the settings of one choice on the same function and seed. "
            f"Errors count as at least {wording.ZERO}. The defaults were chosen on the official "
            "suite, since a choice made on the origin suite would use knowledge of the optimum."
        ],
        blocks=True,
    )


TABLES: dict[str, Callable[[Audit], Table | None]] = {
    "centre_bias": centre_bias,
    "centre_bias_effect": centre_bias_effect,
    "centre_bias_errors": centre_bias_errors,
    "ablation": ablation,
    "phases": phases,
    "ablation_errors": ablation_errors,
    "gaps": gaps,
}
