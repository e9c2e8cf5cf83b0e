"""Best, worst, mean and deviation of each algorithm in each case, and where its runs came from."""

from collections.abc import Callable, Iterable

import pandas as pd

from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.analysis.summary import STATISTICS
from ipog_mvmo.reporting import wording
from ipog_mvmo.reporting.table import (
    FUNCTION,
    Column,
    Row,
    Sample,
    Table,
    in_order,
    scientific,
    side_by_side,
    text_column,
    whole,
)
from ipog_mvmo.results.tables import IMPORTED, MADE, STORED


def error_table(
    comparison: Comparison,
    title: str,
    summary: pd.DataFrame,
    order: list[str],
    study: str = "main",
    *notes: str,
) -> Table:
    """Functions and algorithms down the page, dimensions and statistics across."""
    summary = in_order(summary, "function", "algorithm", algorithm=order)
    flags = {f"{s}_lowest": summary[f"{s}_rank"] == 1 for s in STATISTICS}
    rows = side_by_side(
        summary.assign(**flags),
        ["function", "algorithm"],
        "dim",
        [*STATISTICS, "evaluations", "runs", *flags],
        prefix="d",
    )
    columns = [FUNCTION, wording.algorithm_column(comparison)]
    for dim in sorted(set(summary["dim"])):
        columns += _dimension_columns(study, dim)
    key = (
        "Bold: the lowest of the block at the three digits shown. Evals: mean evaluations per run."
    )
    remarks = [f"{key} {wording.ZEROS_NOTE}", *notes, *_imported_note(comparison, summary)]
    return Table(title, rows, columns, remarks, blocks=True)


def _dimension_columns(study: str, dim: int) -> list[Column]:
    def sample(row: Row) -> Sample:
        return Sample(study, row["algorithm"], row["function"], dim)

    def lowest(key: str) -> Callable[[Row], bool]:
        return lambda row: row[f"{key}_lowest"]

    group = f"D = {dim}"
    keys = {f"d{dim}_{statistic}": text for statistic, text in wording.STATISTIC_HEADINGS.items()}
    return [
        *(
            Column(k, text, scientific, group, bold=lowest(k), sample=sample)
            for k, text in keys.items()
        ),
        Column(f"d{dim}_evaluations", "Evals", whole, group, sample=sample),
    ]


def _imported_note(comparison: Comparison, summary: pd.DataFrame) -> Iterable[str]:
    for name, runs in summary.groupby("algorithm")["runs"]:
        if comparison.results.entries[name].imported:
            counts = " to ".join(map(str, sorted({runs.min(), runs.max()})))
            yield f"Runs per case of {comparison.label(name)}, made elsewhere: {counts}."


def sources(comparison: Comparison) -> Table:
    provenance, rows = comparison.results.provenance, comparison.sources
    notes = [
        "Stored: taken from a stored experiment with the same algorithm, options and budget. "
        "Imported: made by another program, whose evaluations nothing here has counted."
    ]
    for name, count in provenance.get("repeated", {}).items():
        differing = provenance["made_afresh"].get(name)
        outcome = f"{differing} differed, so none is used" if differing else "all were identical"
        notes.append(
            f"Other code stored the runs of {comparison.label(name)}. "
            f"{wording.plural(count, 'run')} were repeated, and {outcome}."
        )
    return Table(
        "Where the runs came from.",
        rows.assign(budget=[wording.budget(comparison, name) for name in rows["algorithm"]]),
        [
            wording.algorithm_column(comparison),
            text_column("budget", "Budget"),
            *(Column(key, key.capitalize(), whole, "Runs") for key in (MADE, STORED, IMPORTED)),
        ],
        notes,
    )
