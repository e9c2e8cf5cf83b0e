"""The readings: all of them at D = 10, and three of them on the reported seeds."""

from collections.abc import Callable

import pandas as pd

from ipog_mvmo.analysis.comparison import BY_MEAN
from ipog_mvmo.analysis.summary import CASE, ROW
from ipog_mvmo.paper import notes
from ipog_mvmo.paper.audit import CLOSEST, LITERAL, Audit
from ipog_mvmo.paper.checks import readings
from ipog_mvmo.paper.checks.outcomes import MIN_RUNS, OUTCOMES
from ipog_mvmo.paper.printed import METHOD
from ipog_mvmo.reporting import wording
from ipog_mvmo.reporting.table import (
    DIM,
    FUNCTION,
    Column,
    Table,
    pivot_wide,
    scientific,
    sort_rows,
    text_column,
    two_places,
    whole,
)

NAMES = {LITERAL: "Literal", METHOD: "Default", CLOSEST: "Closest"}
RULE = (
    "The closest reading is the one, on the official suite, that reaches the printed mean on the "
    "most functions; ties go to the most matches, then to the least distance. Picking the best of "
    "many favours the paper."
)
_READING = text_column("algorithm", "Reading", NAMES.__getitem__)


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
    assert audit.closest
    runs = audit.closest.runs.groupby(ROW).size()
    return (
        f"The literal and the closest reading have {runs.min()} to {runs.max()} runs a case. "
        f"One that fewer left undecided got {MIN_RUNS}. The other algorithms "
        f"have {len(audit.study.seeds)}."
    )


def runs_a_case(audit: Audit) -> pd.Series:
    """Return each reading's number of runs in a case, as text."""
    runs = audit.three_agreement.groupby("algorithm")["runs"]
    return runs.agg(lambda n: " to ".join(f"{k:.0f}" for k in sorted({n.min(), n.max()})))


def describe_closest(audit: Audit) -> str:
    """Say how the closest reading departs from the text."""
    row = audit.reading_scores.query("closest").iloc[0]
    contradicts = row["departs"] == readings.LEVELS[-1]
    verb = "contradicts the text" if contradicts else f"departs from the text {row['departs']}"
    return f"The closest reading has t0 = {row['t0']} and {verb}: {row['departures']}."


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


def three_readings(audit: Audit) -> Table | None:
    """Tabulate the literal, the default and the closest reading."""
    counts = audit.three_counts
    if not (audit.closest and audit.readings):
        return None
    rows = counts.assign(
        runs=runs_a_case(audit),
        rank=[audit.place_among_five(name) for name in counts.index],
        cost=[audit.cost_ratio(name) for name in counts.index],
    )
    return Table(
        "Three readings on the official suite and the reported seeds, in cases.",
        rows.reset_index(),
        [
            _READING,
            Column("runs", "Runs a case"),
            Column("cases", "Cases"),
            *(Column(key, key.capitalize()) for key in OUTCOMES),
            Column("close", "Matches"),
            Column("rank", "Rank among the paper's five", whole),
            Column("cost", "Evaluations / rivals'", "{:.1f}".format),
        ],
        [
            "Literal: the algorithms as printed, with every sweep of phase 2, all coordinates in "
            f"phase 3, no polishing, and t0 = 1. {notes.DEFAULT_READING} {describe_closest(audit)}",
            RULE,
            notes.TWO_MEASURES,
            ran_closest(audit),
        ],
        own_scope=True,
    )


def three_by_mean(audit: Audit) -> Table | None:
    """Tabulate the three readings' means against the rivals'."""
    if not audit.closest:
        return None
    places = [
        f"{NAMES[name].lower()} {wording.ordinal(audit.place_among_five(name))}"
        for name in audit.three_counts.index
    ]
    return Table(
        "The three readings' mean errors against those of the paper's other algorithms, in cases.",
        audit.three_by_mean,
        [
            _READING,
            wording.algorithm_column(audit, "rival"),
            *(Column(side, side.capitalize()) for side in BY_MEAN),
        ],
        [
            "Means are compared at three digits. The table head_to_head tests these differences. "
            "No reading has a cap on evaluations; the rivals do.",
            f"Places by mean rank, each among these rivals: {wording.listed(places)}.",
            notes.mvmo(audit),
            ran_closest(audit),
        ],
        blocks=True,
        own_scope=True,
    )


def three_rows(audit: Audit) -> Table | None:
    """Tabulate the three readings in each case."""
    if not audit.closest:
        return None
    cases = sort_rows(audit.three_agreement, "dim", "function")
    rows = pivot_wide(cases, [*CASE, "printed_mean"], "algorithm", ["mean", "verdict"])
    columns = [DIM, FUNCTION, Column("printed_mean", "Printed mean", scientific)]
    for name in audit.three_counts.index:
        columns.append(Column(f"{name}_mean", "Mean", scientific, NAMES[name]))
        columns.append(text_column(f"{name}_verdict", "Outcome", group=NAMES[name]))
    return Table(
        "The three readings in each case.",
        rows,
        columns,
        [notes.RULE, ran_closest(audit)],
        blocks=True,
        own_scope=True,
    )


TABLES: dict[str, Callable[[Audit], Table | None]] = {
    "three_readings": three_readings,
    "three_readings_rivals": three_by_mean,
    "three_readings_rows": three_rows,
    "readings": all_readings,
}
