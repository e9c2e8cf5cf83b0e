"""The best point of each algorithm and, with constraints, its costs and feasibility."""

import json
from dataclasses import replace

import pandas as pd

from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.analysis.fairness import entries_that_use_constraints
from ipog_mvmo.analysis.summary import ROW
from ipog_mvmo.reporting import wording
from ipog_mvmo.reporting.table import Column, Table, main_sample, scientific, sort_rows, text_column

_MARK_NOTE = "* It used the value of each constraint, while the others saw only one number."


def best_points(comparison: Comparison) -> Table | None:
    """Tabulate each algorithm's best point, if the runs have their points."""
    if "x" not in comparison.runs:
        return None

    def point(text: str) -> str:
        return ", ".join(f"{value:.8g}" for value in json.loads(text))

    runs = comparison.runs.dropna(subset="x")
    runs = runs[runs["violation"].isna()] if comparison.has_constraints else runs
    best = runs.loc[runs.groupby(["function", "algorithm"])["error"].idxmin()]
    return Table(
        "The best point that each algorithm found.",
        sort_rows(best[[*ROW, "seed", "error", "x"]], "function", "error"),
        [
            wording.function_column(comparison),
            wording.algorithm_column(comparison),
            Column("error", comparison.measure.capitalize(), wording.number(comparison)),
            Column("seed", "Seed"),
            text_column("x", "Point", point),
        ],
        ["The CSV has every digit."],
        blocks=True,
    )


def costs(comparison: Comparison) -> Table | None:
    """Tabulate the share of feasible runs, and the statistics of their costs."""
    if not comparison.has_constraints:
        return None
    rows = []
    for (name, function, dim), runs in _in_order(comparison).groupby(ROW):
        found = runs["cost"].where(runs["violation"] == 0, float("inf")).tolist()
        middle = (found[(len(found) - 1) // 2] + found[len(found) // 2]) / 2
        feasible = runs["violation"].eq(0).mean()
        counted = runs["cost"][runs["violation"] == 0]
        spread = counted.mean() if len(counted) else float("inf"), counted.std()
        rows.append((name, function, dim, feasible, found[0], middle, found[-1], *spread))
    table = pd.DataFrame(rows, columns=[*ROW, "feasible", "best", "median", "worst", "mean", "std"])
    return Table(
        "The share of feasible runs, and their costs.",
        sort_rows(table, "function", "algorithm", algorithm=comparison.entries),
        [
            wording.function_column(comparison),
            _marked_algorithms(comparison),
            Column("feasible", "Feasible", "{:.0%}".format),
            *(
                Column(k, k.capitalize(), _cost, sample=main_sample)
                for k in ("best", "median", "worst", "mean")
            ),
            Column("std", "Std.", scientific),
        ],
        [
            "Feasible means every g \N{LESS-THAN OR EQUAL TO} 0. Infeasible runs rank last, and "
            "are in no mean or deviation. "
            "A run stops once it is solved, so differences within that tolerance mean nothing.",
            *_notes(comparison),
        ],
        blocks=True,
    )


def best_designs(comparison: Comparison) -> Table | None:
    """Tabulate each algorithm's best design, with every digit and its constraints."""
    if not comparison.has_constraints:
        return None
    best = _in_order(comparison).drop_duplicates(ROW)
    best = best[[*ROW, "seed", "cost", "violation", "x", "constraints"]]
    best = best.assign(cost=best["cost"].where(best["violation"] == 0, float("inf")))
    table = Table(
        "The best design that each algorithm found.",
        sort_rows(best, "function", "violation", "cost"),
        [
            wording.function_column(comparison),
            _marked_algorithms(comparison),
            Column("cost", "Cost", lambda cost: _cost(cost, "")),
            text_column("x", "Design", lambda text: text.strip("[]")),
            text_column("constraints", "Constraints g", _constraints),
        ],
        [
            "A design needs all its digits to be feasible. The CSV has those of g.",
            *_notes(comparison),
        ],
        blocks=True,
    )
    # Every algorithm's designs would fill many pages of a paper.
    subject = comparison.subjects[0]
    if not best["algorithm"].eq(subject).any():
        return table
    in_a_paper = replace(
        table,
        title=f"The best designs that {comparison.label(subject)} found.",
        rows=table.rows[table.rows["algorithm"] == subject],
        columns=[column for column in table.columns if column.key != "algorithm"],
        notes=["A design needs all its digits to be feasible."],
    )
    return replace(table, latex_tables={"": in_a_paper})


def _in_order(comparison: Comparison) -> pd.DataFrame:
    """Return the constrained runs: the feasible by cost, and then the others by violation."""
    return comparison.runs.dropna(subset="violation").sort_values(["violation", "cost", "seed"])


def _cost(cost: float, form: str = "#.10g") -> str:
    return "infeasible" if cost == float("inf") else format(cost, form)


def _constraints(text: str) -> str:
    return ", ".join(f"{float(g):.3g}" for g in text.strip("[]").split(",") if g) or "none"


def _marked_algorithms(comparison: Comparison) -> Column:
    marked = entries_that_use_constraints(comparison)
    return text_column(
        "algorithm",
        "Algorithm",
        lambda name: comparison.label(name) + ("*" if name in marked else ""),
    )


def _notes(comparison: Comparison) -> list[str]:
    return [_MARK_NOTE] if entries_that_use_constraints(comparison) else []
