"""The studies beside the main one: the origin, the phases, open choices, and the rivals."""

from collections.abc import Callable

from ipog_mvmo.paper import notes
from ipog_mvmo.paper.audit import Audit
from ipog_mvmo.paper.facts import Facts
from ipog_mvmo.reporting import wording
from ipog_mvmo.reporting.statistics_tables import rank_sum_rule, record_columns
from ipog_mvmo.reporting.table import (
    DIM,
    Column,
    Table,
    percent,
    sort_rows,
    text_column,
    two_places,
    whole,
    yes_no,
)


def origin_fit(audit: Audit) -> Table:
    """Tabulate how near our means are to the printed ones, on either side."""
    return Table(
        "Our means against IPOG-MVMO's printed ones, on either side, in cases.",
        audit.fit.reset_index(),
        [
            text_column("role", "Runs of", Facts(audit).label),
            Column("within", "Within a factor of 2"),
            Column("better", "Better"),
            Column("worse", "Worse"),
            Column("composition_within", "Within", group="Composition functions"),
            Column("composition_solved", "Solved", group="Composition functions"),
            Column("composition_cases", "Cases", group="Composition functions"),
        ],
        [
            "The ratio is (our mean + 1) / (printed mean + 1), with the printed worst in place of "
            "a mean above it. Solved: at least one run has an error of 0. The paper's Table 9 has "
            "no solved composition function.",
            notes.origin_studies(audit),
        ],
        own_scope=not audit.is_subset,
    )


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


def validation(audit: Audit) -> Table:
    """Tabulate the rivals against their published results."""
    return Table(
        "The baselines against results published for them elsewhere.",
        audit.results.table("validation.csv"),
        [
            wording.algorithm_column(audit),
            DIM,
            text_column("statistic", "Statistic"),
            Column("close", "Close on"),
            Column("functions", "Functions"),
            Column("required", "Required"),
        ],
        [
            "Two errors a and b are close if (a + 1) / (b + 1) lies between 1/2 and 2.",
            "NBIPOPaCMA is checked only against second-hand figures, and only at D = 10.",
            outside_the_box(audit),
        ],
        blocks=True,
    )


def outside_the_box(audit: Audit) -> str:
    """Say how often NBIPOP-aCMA-ES ends outside the bounds."""
    counts = audit.results.table("outside_the_box.csv")
    if counts.empty:
        return ""
    return (
        "NBIPOPaCMA runs without bounds, as its author's program does. Its best point lies outside "
        f"the bounds in {counts['outside'].sum() / counts['runs'].sum():.0%} of "
        f"{counts['runs'].sum():,} runs checked, a freedom that IPOG-MVMO does not have."
    )


TABLES: dict[str, Callable[[Audit], Table | None]] = {
    "origin_fit": origin_fit,
    "ablation": ablation,
    "phases": phases,
    "validation": validation,
    "gaps": gaps,
}
