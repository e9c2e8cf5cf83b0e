"""Controls: our rivals and the printed rows, each against results published elsewhere."""

from collections.abc import Callable

import pandas as pd

from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.audit import Audit
from ipog_mvmo.paper.checks.controls import FACTORS
from ipog_mvmo.reporting import wording
from ipog_mvmo.reporting.table import DIM, FUNCTION, Column, Table, sort_rows, text_column

_PRINTED_AS = text_column("algorithm", "Printed as", paper.LABELS.__getitem__)
_DESCRIPTIVE = "This describes the numbers. It does not show how any of them came about."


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


def far_below(audit: Audit) -> Table | None:
    """Tabulate the printed means that are far below every published one."""
    cases = audit.results.table("far_below.csv")
    if cases.empty:
        return None
    rows = []
    for name, subset in cases.groupby("algorithm", sort=False):
        lowest = subset[subset["times_lower"] == FACTORS[-1]]
        where = [
            f"D = {dim}: {wording.function_list(f)}" for dim, f in lowest.groupby("dim")["function"]
        ]
        counts = {f"times_{factor}": subset["times_lower"].ge(factor).sum() for factor in FACTORS}
        rows.append(
            {"algorithm": name, "cases": len(subset), **counts, "where": "; ".join(where) or None}
        )
    return Table(
        "Printed means far below every published result that we have: upper bounds.",
        pd.DataFrame(rows),
        [
            _PRINTED_AS,
            Column("cases", "Cases"),
            *(Column(f"times_{n}", f"{n} times", group="Lower by over") for n in FACTORS),
            text_column("where", f"Over {FACTORS[-1]} times"),
        ],
        [
            f"Each case has {cases['published'].min()} to {cases['published'].max()} published "
            "means, at the competition's budget; the paper states no cap on IPOG-MVMO's "
            "evaluations. The collection is incomplete and largely second-hand, and lacks the "
            "competition's winners at D = 30 and 50. A further result can only lower these "
            "counts.",
            "Means are taken as printed, misprints included. " + _DESCRIPTIVE,
        ],
    )


def equal_rows(audit: Audit) -> Table | None:
    """Tabulate the printed rows that equal published ones."""
    rows = audit.results.table("equal_rows.csv")
    if rows.empty:
        return None
    return Table(
        "Printed rivals' rows that equal figures in other publications.",
        sort_rows(rows, "algorithm", "published_as", "dim", "function"),
        [
            _PRINTED_AS,
            text_column("published_as", "Published as"),
            DIM,
            FUNCTION,
            text_column("equal", "Equal to three digits"),
        ],
        [
            "Listed if two or more of the four values are equal. Zeros, the plateaus at multiples "
            "of 100, and values that three or more published algorithms share are not counted. "
            + _DESCRIPTIVE
        ],
        blocks=True,
    )


TABLES: dict[str, Callable[[Audit], Table | None]] = {
    "validation": validation,
    "control_far_below": far_below,
    "control_equal_rows": equal_rows,
}
