"""The readings: all of them at D = 10, and on the paper's large leads."""

from collections.abc import Callable

import pandas as pd

from ipog_mvmo.analysis.summary import ROW
from ipog_mvmo.paper import notes
from ipog_mvmo.paper.audit import CLOSEST, LITERAL, Audit
from ipog_mvmo.paper.checks import leads, readings
from ipog_mvmo.paper.checks.outcomes import MARGIN, OUTCOMES, REACHED, count_outcomes
from ipog_mvmo.reporting import wording
from ipog_mvmo.reporting.table import (
    DIM,
    FUNCTION,
    Column,
    Sample,
    Table,
    TableRow,
    scientific,
    sort_rows,
    text_column,
    two_places,
    whole,
)

RULE = (
    "The closest reading is the one, on the official suite, that reaches the printed mean on the "
    "most functions; ties go to the most matches, then to the least distance. Picking the best of "
    "many favours the paper."
)
_KINDS = (
    "The names are those of config/leads.yaml, which has each one's options. A varied choice is "
    "the default reading with one change. The other algorithms get as many evaluations as the "
    "default reading uses in that case. The closest reading has the seeds 1 to 10 and, as fresh "
    "seeds, 3001 to 3010. All others have 2001 to 2010."
)
_NAME = [text_column("kind", "Kind"), text_column("name", "Name")]


def ran(audit: Audit) -> str:
    """Say on what the readings ran."""
    assert audit.readings
    study = audit.readings.main
    return (
        f"Each reading ran on {wording.function_list(study.functions)} at D = "
        f"{wording.listed(study.dims)} with seeds {study.seeds[0]} to {study.seeds[-1]}, which no "
        "other table uses."
    )


def ran_closest(audit: Audit) -> str:
    """Say how many runs the literal and the closest reading have."""
    runs = audit.runs_with_readings
    counts = runs[runs["algorithm"].isin([LITERAL, CLOSEST])].groupby(ROW).size()
    return (
        f"The literal and the closest reading have {counts.min()} to {counts.max()} runs a case. "
        f"The other algorithms have {len(audit.study.seeds)}."
    )


def all_readings(audit: Audit) -> Table | None:
    """Tabulate every reading against the printed errors."""
    if not audit.readings:
        return None
    return Table(
        "Every reading against IPOG-MVMO's printed errors, in functions.",
        audit.reading_scores,
        [
            *(text_column(key, heading) for key, heading in readings.CHOICES.items()),
            Column("reached", "Reached", bold=lambda row: row["closest"]),
            Column("matches", "Matches", bold=lambda row: row["closest"]),
            Column("distance", "Distance", two_places),
            Column("evaluations", "Evals", whole),
            text_column("departs", "Departs from the text"),
            text_column("departures", "How"),
        ],
        [
            notes.TWO_MEASURES + " Distance: the mean of |log10| of that ratio.",
            f"Bold: the closest. {RULE}",
            "The paper gives no t0. It cites the official suite and also says that every optimum "
            "is at the origin, so neither counts as a departure. Its prose speaks of selected "
            "coordinates where Algorithm 6 maps all.",
            ran(audit),
        ],
        own_scope=True,
    )


def each_lead(audit: Audit) -> Table | None:
    """Tabulate every reading on every lead."""
    if not audit.leads:
        return None

    def sample(row: TableRow) -> Sample:
        return Sample(row["kind"], row["algorithm"], row["function"], row["dim"])

    cases = audit.lead_cases.assign(limit=MARGIN.limit(audit.lead_cases["level"]))
    keys = ["dim", "function", "printed_mean", "limit", "kind", "name", "algorithm", "runs", "mean"]
    return Table(
        "Every reading on every lead, the lowest mean first.",
        sort_rows(cases, "dim", "function", "mean")[[*keys, "evaluations", "verdict"]],
        [
            DIM,
            FUNCTION,
            Column("printed_mean", "Printed mean", scientific),
            Column("limit", "Limit", scientific),
            *_NAME,
            Column(
                "mean", "Mean", scientific, bold=lambda r: r["verdict"] == REACHED, sample=sample
            ),
            Column("evaluations", "Evals", whole, sample=sample),
            text_column("verdict", "Outcome"),
        ],
        [notes.RULE, notes.LEADS, _KINDS],
        blocks=True,
        own_scope=True,
    )


def lead_counts(audit: Audit) -> Table | None:
    """Tabulate how many leads each reading reaches."""
    if not audit.leads:
        return None
    cases = audit.lead_cases
    parts = [
        count_outcomes(rows, "name").assign(kind=kind)
        for kind, rows in cases.groupby("kind", sort=False)
    ]
    best = leads.best_of(cases, leads.READING, leads.CHOICE).assign(name="the best on each lead")
    counts = pd.concat([count_outcomes(best, "name").assign(kind="any"), *parts]).reset_index()
    return Table(
        "The leads that each reading reaches.",
        counts[["kind", "name", "cases", *OUTCOMES]],
        [
            *_NAME,
            Column("cases", "Leads run"),
            *(Column(key, key.capitalize()) for key in OUTCOMES),
        ],
        [notes.RULE, notes.LEADS, _KINDS],
        blocks=True,
        own_scope=True,
    )


TABLES: dict[str, Callable[[Audit], Table | None]] = {
    "lead_counts": lead_counts,
    "leads": each_lead,
    "readings": all_readings,
}
