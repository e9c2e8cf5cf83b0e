"""The studies beside the main one: centre bias, ablation, open choices and validation."""

from collections.abc import Callable
from functools import partial

from ipog_mvmo.analysis import Analysis
from ipog_mvmo.analysis.centre_bias import VARIANTS
from ipog_mvmo.analysis.paper import CASE, METHOD
from ipog_mvmo.reporting import wording
from ipog_mvmo.reporting.audit_tables import AGREEMENT_RULE, yes_no
from ipog_mvmo.reporting.paper_tables import error_table
from ipog_mvmo.reporting.statistics_tables import RANK_SUM_RULE, record_columns
from ipog_mvmo.reporting.table import (
    DIM,
    FUNCTION,
    Column,
    Row,
    Sample,
    Table,
    in_order,
    percent,
    scientific,
    side_by_side,
    text_column,
    two_places,
    whole,
)

_ORIGIN_STUDIES = ("centre-bias", "centre-bias-high")


def _sample(study: str, algorithm: str, row: Row) -> Sample:
    return Sample(study, algorithm, row["function"], row["dim"])


def centre_bias(analysis: Analysis) -> Table:
    origin = in_order(analysis.origin_agreement, "dim", "function")
    official = analysis.agreement[analysis.agreement["algorithm"] == METHOD]
    rows = side_by_side(origin, CASE, "algorithm", ["mean", "verdict"])
    rows = rows[CASE].merge(official[[*CASE, "printed_mean", "mean", "verdict"]]).merge(rows)

    def pair(prefix: str, group: str, study: str, name: str) -> list[Column]:
        sample = partial(_sample, study, name)
        return [
            Column(f"{prefix}mean", "Mean", scientific, group, sample=sample),
            text_column(f"{prefix}verdict", "Verdict", group=group),
        ]

    columns = [DIM, FUNCTION, Column("printed_mean", "Printed mean", scientific)]
    columns += pair("", "Official suite", "main", METHOD)
    for name in VARIANTS:
        if f"{name}_mean" in rows:
            columns += pair(f"{name}_", f"Origin: {wording.label(analysis, name)}", "origin", name)
    return Table(
        "IPOG-MVMO with the optimum at the origin, against the printed errors.",
        rows,
        columns,
        [AGREEMENT_RULE, *_origin_notes(analysis)],
        blocks=True,
    )


def _origin_notes(analysis: Analysis) -> list[str]:
    return [
        wording.studies_note(analysis, *_ORIGIN_STUDIES),
        "At the origin. " + wording.evaluations_note(analysis, analysis.origin_summary),
    ]


def centre_bias_effect(analysis: Analysis) -> Table:
    return Table(
        "Each entry with the optimum at the origin, against itself on the official suite.",
        in_order(analysis.origin_effect, "algorithm", algorithm=list(analysis.results.entries)),
        [
            wording.algorithm_column(analysis),
            *record_columns(),
            Column("a12", "Mean A12", two_places),
        ],
        [
            "A win is a case with lower errors at the origin. " + RANK_SUM_RULE,
            *_origin_notes(analysis),
        ],
    )


def centre_bias_errors(analysis: Analysis) -> Table:
    title = "Errors with the optimum at the origin. "
    title += wording.studies_note(analysis, *_ORIGIN_STUDIES)
    order = list(analysis.results.entries)
    return error_table(analysis, title, analysis.origin_summary, order, "origin")


def ablation(analysis: Analysis) -> Table:
    return Table(
        "Ablation: combinations of the three phases.",
        analysis.ablation,
        [
            wording.algorithm_column(analysis),
            Column("mean_rank", "Mean rank", two_places),
            Column("decades", "Mean log10 error", two_places),
            Column("solved", "Runs solved", percent),
            Column("evaluations", "Evals", whole),
            *record_columns(group="Against all three"),
        ],
        [
            "Ranks and logarithms are of each case's mean error, taken as at least 1e-8.",
            RANK_SUM_RULE,
            wording.studies_note(analysis, "ablation"),
        ],
    )


def ablation_errors(analysis: Analysis) -> Table:
    title = "Errors of the combinations of phases. " + wording.studies_note(analysis, "ablation")
    order = list(analysis.results.entries)
    return error_table(analysis, title, analysis.ablation_summary, order, "ablation")


def phases(analysis: Analysis) -> Table:
    order = list(analysis.results.entries)
    return Table(
        "What each phase costs and gains.",
        in_order(analysis.phase_gains, "algorithm", "dim", algorithm=order),
        [
            wording.algorithm_column(analysis),
            DIM,
            text_column("phase", "Phase", str.upper),
            Column("evaluations", "Evals", whole),
            Column("share", "Share of evals", percent),
            Column("gain", "Decades gained", two_places),
            Column("solved", "Runs solved by its end", percent),
        ],
        [
            "Decades gained: the fall in log10 of the mean error (at least 1e-8), averaged over "
            "the functions. The first phase counts from the error of the first starting point.",
            wording.studies_note(analysis, "ablation"),
        ],
        blocks=True,
    )


def gaps(analysis: Analysis) -> Table:
    return Table(
        "The choices that the sources leave open, settled by experiment.",
        analysis.results.gaps,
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
            "Errors count as at least 1e-8. The defaults were chosen on the official suite, since "
            "a choice made on the origin suite would use knowledge of the optimum."
        ],
        blocks=True,
    )


def validation(analysis: Analysis) -> Table:
    return Table(
        "The baselines against results published for them elsewhere.",
        analysis.results.validation,
        [
            wording.algorithm_column(analysis),
            DIM,
            text_column("statistic", "Statistic"),
            Column("close", "Close on"),
            Column("functions", "Functions"),
            Column("required", "Required"),
        ],
        ["Two errors a and b are close if (a + 1) / (b + 1) lies between 1/2 and 2."],
        blocks=True,
    )


TABLES: dict[str, Callable[[Analysis], Table | None]] = {
    "centre_bias": centre_bias,
    "centre_bias_effect": centre_bias_effect,
    "centre_bias_errors": centre_bias_errors,
    "ablation": ablation,
    "phases": phases,
    "ablation_errors": ablation_errors,
    "gaps": gaps,
    "validation": validation,
}
