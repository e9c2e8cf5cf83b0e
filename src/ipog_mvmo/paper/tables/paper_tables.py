"""Tables 1-9 in the paper's layout, and the same with every entry."""

from collections.abc import Callable, Iterable
from functools import partial

import pandas as pd

from ipog_mvmo.analysis.summary import STATISTICS
from ipog_mvmo.paper import notes
from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.audit import Audit
from ipog_mvmo.paper.printed import METHOD
from ipog_mvmo.reporting import wording
from ipog_mvmo.reporting.table import (
    FUNCTION,
    Column,
    Sample,
    Table,
    TableRow,
    pivot_wide,
    scientific,
    sort_rows,
    text_column,
    whole,
)


def parameters(audit: Audit) -> Table:
    """Build Table 1."""
    study, entry = audit.study, audit.results.entries.get(METHOD)
    options = dict(entry.options) if entry else {}
    used = options | {
        "dims": ", ".join(map(str, study.dims)),
        "search_range": "[-100, 100]^D",
        "trials": len(study.seeds),
    }
    printed = paper.printed_parameters()
    rows = [(name, value, used.get(option)) for name, value, option in printed.to_numpy()]
    unstated = [option for option in options if option not in set(printed["option"])]
    rows += [(f"Option {option}", None, options[option]) for option in unstated]
    rows += [
        (f"Budget of {audit.label(name)}", None, wording.budget(audit, name))
        for name in audit.entries
    ]
    return Table(
        "Table 1. Parameters of IPOG-MVMO and of the experiment.",
        pd.DataFrame(rows, columns=["parameter", "printed", "used"], dtype=object),
        [
            text_column("parameter", "Parameter"),
            text_column("printed", "Printed"),
            text_column("used", "Used here", _setting),
        ],
        [
            "A dash: not in the paper's Table 1, or not used. Even without a budget, phase 2 stops "
            "after ogm_share times 10,000 D evaluations, unless ogm_schedule is literal.",
            wording.evaluations_note(audit),
        ],
    )


def _setting(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:,g}" if isinstance(value, int | float) else str(value)


def error_table(
    audit: Audit,
    title: str,
    summary: pd.DataFrame,
    order: list[str],
    *notes: str,
) -> Table:
    """Tabulate errors with functions and algorithms down, dimensions and statistics across."""
    summary = sort_rows(summary, "function", "algorithm", algorithm=order)
    flags = {f"{s}_lowest": summary[f"{s}_rank"] == 1 for s in STATISTICS}
    rows = pivot_wide(
        summary.assign(**flags),
        ["function", "algorithm"],
        "dim",
        [*STATISTICS, "evaluations", "runs", *flags],
        prefix="d",
    )
    columns = [FUNCTION, wording.algorithm_column(audit)]
    for dim in sorted(set(summary["dim"])):
        columns += _dimension_columns(dim)
    key = (
        "Bold: the lowest of the block at the three digits shown. Evals: mean evaluations per run."
    )
    remarks = [f"{key} {wording.ZEROS_NOTE}", *notes, *_imported_note(audit, summary)]
    return Table(title, rows, columns, remarks, blocks=True)


def _dimension_columns(dim: int) -> list[Column]:
    def sample(row: TableRow) -> Sample:
        return Sample("main", row["algorithm"], row["function"], dim)

    def lowest(key: str) -> Callable[[TableRow], bool]:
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


def _imported_note(audit: Audit, summary: pd.DataFrame) -> Iterable[str]:
    if summary["runs"].isna().any():
        yield wording.means_only_note(audit)
    for name, runs in summary.dropna(subset="runs").groupby("algorithm")["runs"]:
        if audit.results.entries[name].imported:
            counts = " to ".join(f"{n:.0f}" for n in sorted({runs.min(), runs.max()}))
            yield f"Runs per case of {audit.label(name)}, made elsewhere: {counts}."


def paper_errors(number: int, audit: Audit) -> Table:
    """Build one of Tables 2-8."""
    summary = audit.paper_summary
    summary = summary[summary["function"].isin(paper.TABLE_FUNCTIONS[number])]
    kind = paper.CLASS_OF[paper.TABLE_FUNCTIONS[number][0]]
    functions = wording.function_list(summary["function"])
    title = f"Table {number}. Errors on the {kind} functions {functions}."
    return error_table(audit, title, summary, audit.shown, notes.mvmo(audit), notes.DEFAULT_READING)


def extended_errors(audit: Audit) -> Table:
    """Build Tables 2-8 with every entry."""
    title = "Errors of every entry: Tables 2-8, extended."
    return error_table(audit, title, audit.summary, audit.entries)


def zero_error(audit: Audit) -> Table:
    """Build Table 9: the share of functions with a zero-error run."""
    order = [*audit.five, *audit.additions]
    shares = sort_rows(audit.zero_error, "algorithm", algorithm=order)
    shares = shares.assign(cell=[f"{c}_d{d}" for c, d in shares[["function_class", "dim"]].values])
    rows = pivot_wide(shares, ["algorithm"], "cell", ["percent", "functions", "evaluations"])

    def percent_column(name: str, dim: int) -> Column:
        key = f"{name}_d{dim}_percent"
        return Column(
            key,
            f"D = {dim}",
            "{:.4g}".format,
            name.capitalize(),
            bold=lambda row: 0 < row[key] == rows[key].max(),
        )

    columns = [percent_column(name, dim) for name in paper.CLASSES for dim in audit.study.dims]
    return Table(
        "Table 9. Likelihood of a zero error.",
        rows,
        [wording.algorithm_column(audit), *(c for c in columns if c.key in rows)],
        [
            "The percentage of a class's functions, among those that the entry ran, with at least "
            f"one run whose error is below {wording.ZERO}. Bold: the highest, unless it is 0.",
            notes.mvmo(audit),
            wording.evaluations_note(audit, audit.summary[audit.summary["algorithm"].isin(order)]),
        ],
    )


TABLES: dict[str, Callable[[Audit], Table | None]] = {
    "table_1": parameters,
    **{f"table_{number}": partial(paper_errors, number) for number in paper.TABLE_FUNCTIONS},
    "table_9": zero_error,
    "extended_errors": extended_errors,
}
