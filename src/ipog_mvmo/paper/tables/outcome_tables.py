"""What the verdict rests on: each case's outcome, other margins, and the tests against rivals."""

from collections.abc import Callable

import pandas as pd

from ipog_mvmo.paper import notes
from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.audit import Audit
from ipog_mvmo.paper.checks.outcomes import MARGIN, OTHER_MARGINS, OUTCOMES, count_with_leads
from ipog_mvmo.paper.facts import Facts
from ipog_mvmo.reporting import wording
from ipog_mvmo.reporting.statistics_tables import overall_columns, overall_rule
from ipog_mvmo.reporting.table import (
    DIM,
    FUNCTION,
    Column,
    Sample,
    Table,
    TableRow,
    scientific,
    text_column,
    yes_no,
)


def format_counts(counts: pd.Series, prefix: str = "") -> str:
    """Format counts as reached / undecided / missed."""
    return " / ".join(str(counts[prefix + outcome]) for outcome in OUTCOMES)


def outcomes(audit: Audit) -> Table:
    """Tabulate the outcome of each case behind the verdict."""
    keys = ["suite", "algorithm", "printed", "function", "dim", "runs", "lead"]
    keys += ["printed_mean", "limit", "mean", "outcome"]
    cases = audit.trial_cases.assign(limit=MARGIN.limit(audit.trial_cases["level"]))

    def sample(row: TableRow) -> Sample:
        study = "origin" if row["suite"] == paper.ORIGIN_SUITE else "main"
        return Sample(study, row["algorithm"], row["function"], row["dim"])

    return Table(
        "The outcome of each case behind the verdict.",
        cases.rename(columns={"verdict": "outcome"})[keys],
        [
            text_column("suite", "Suite"),
            wording.algorithm_column(audit),
            text_column("printed", "Held against", paper.LABELS.__getitem__),
            FUNCTION,
            DIM,
            Column("runs", "Runs"),
            text_column("lead", "Lead", yes_no),
            Column("printed_mean", "Printed mean", scientific),
            Column("limit", "Limit", scientific),
            Column("mean", "Mean", scientific, sample=sample),
            text_column("outcome", "Outcome"),
        ],
        [notes.RULE, notes.LEADS],
        own_scope=not audit.is_subset,
    )


def margins(audit: Audit) -> Table:
    """Tabulate the verdict's counts with other margins."""
    rows = pd.DataFrame(index=audit.trial_counts.index)
    columns = [text_column("role", "Runs of", Facts(audit).label)]
    for margin in (MARGIN, *OTHER_MARGINS):
        counts = count_with_leads(audit.judge_trials(margin), "role")
        group = f"Factor {margin.factor:g}, floor {margin.floor:g}"
        for prefix, heading in (("", "all"), ("lead_", "leads")):
            key = f"{prefix}factor_{margin.factor:g}_floor_{margin.floor:g}"
            rows[key] = [format_counts(row, prefix) for _, row in counts.iterrows()]
            columns.append(Column(key, heading, group=group))
    return Table(
        "Cases reached / undecided / missed, with other margins.",
        rows.reset_index(),
        columns,
        [
            "The limit is factor x (printed + floor) - floor. The verdict uses the first margin, "
            "which was chosen after seeing the data. The leads are the same cases throughout. "
            "Beyond the leads, further seeds were run only where it left a case undecided."
        ],
        own_scope=not audit.is_subset,
    )


def best_runs(audit: Audit) -> Table:
    """Tabulate our best runs against the printed ones."""
    return Table(
        "Our best runs against the printed best runs, in cases.",
        audit.best_run_counts.reset_index(),
        [
            text_column("role", "Runs of", Facts(audit).label),
            Column("fewest_runs", "Fewest", group="Runs a case"),
            Column("most_runs", "Most", group="Runs a case"),
            Column("cases", "Cases", group="All"),
            Column("within", "Within the limit", group="All"),
            Column("lead_cases", "Cases", group="Leads"),
            Column("lead_within", "Within the limit", group="Leads"),
        ],
        [
            "Here the limit is twice the printed best error, plus 1, and a lead is a case where "
            "every rival's printed best is above IPOG-MVMO's limit.",
            f"These counts are not tested. With fewer than {paper.TRIALS} runs, they are too low.",
        ],
        own_scope=not audit.is_subset,
    )


def head_to_head(audit: Audit) -> Table:
    """Tabulate the sign tests of each version against the paper's other algorithms."""
    return Table(
        "Each version of IPOG-MVMO against the paper's other algorithms, over the functions.",
        audit.head_to_head,
        [
            text_column("algorithm", "Version", Facts(audit).version),
            wording.algorithm_column(audit, "rival"),
            *overall_columns(),
        ],
        [
            overall_rule(audit.head_to_head),
            "The correction is over each version's rivals. Only the one marked equal is held to "
            "the rivals' budget.",
            notes.mvmo(audit),
        ],
        blocks=True,
    )


TABLES: dict[str, Callable[[Audit], Table | None]] = {
    "outcomes": outcomes,
    "outcome_margins": margins,
    "best_runs": best_runs,
    "head_to_head": head_to_head,
}
