"""A table as every format sees it: rows of values, and columns that say how to show them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, zip_longest
from typing import Any, NamedTuple

import pandas as pd

from ipog_mvmo.analysis.significance import NOT_TESTED
from ipog_mvmo.analysis.summary import DIGITS

MISSING = "\N{EN DASH}"
TableRow = dict[str, Any]


class Sample(NamedTuple):
    """The runs behind a cell."""

    study: str  # A key of the layout's `runs`.
    algorithm: str
    function: int
    dim: int


def main_sample(row: TableRow) -> Sample:
    """Return the runs of the main study behind a row."""
    return Sample("main", row["algorithm"], row["function"], row["dim"])


def yes_no(flag: bool) -> str:
    """Format a truth value."""
    return "yes" if flag else "no"


def scientific(value: float, digits: int = DIGITS) -> str:
    """Format a number in scientific notation, and zero as 0."""
    return f"{value:.{digits - 1}e}" if value else "0"


def whole(value: float) -> str:
    """Format a whole number with thousands separators."""
    return f"{value:,.0f}"


def two_places(value: float) -> str:
    """Format a number with two decimals."""
    return f"{value:.2f}"


def percent(share: float) -> str:
    """Format a share as a percentage."""
    return f"{share:.1%}"


@dataclass(frozen=True)
class Column:
    """How one column of a table is shown."""

    key: str
    heading: str
    show: Callable[[Any], str] = str
    group: str = ""
    align: str = "r"
    bold: Callable[[TableRow], bool] | None = None
    sample: Callable[[TableRow], Sample] | None = None
    detail: Callable[[TableRow], str] | None = None  # Follows the value in its cell.
    below: Callable[[TableRow], Sequence[str]] | None = None  # More lines of the same row.
    is_untested: Callable[[TableRow], bool] | None = None  # Then the cell says so.
    is_repeated: bool = False  # In every part of a table that is too wide.


def text_column(
    key: str, heading: str, show: Callable[[Any], str] = str, group: str = ""
) -> Column:
    """Return a left-aligned column."""
    return Column(key, heading, show, group, align="l")


def column_groups(columns: Sequence[Column]) -> list[tuple[str, int]]:
    """Return the upper headings with their widths, or nothing if no column has one."""
    groups = [(name, len(list(same))) for name, same in groupby(c.group for c in columns)]
    return groups if any(name for name, _ in groups) else []


FUNCTION = text_column("function", "Function", "F{}".format)
DIM = Column("dim", "D")


class Cell(NamedTuple):
    """A formatted cell."""

    text: str
    bold: bool = False
    sample: Sample | None = None


@dataclass(frozen=True)
class Table:
    """A table, independent of its output format."""

    title: str
    rows: pd.DataFrame  # The CSV: every digit, and perhaps more columns than are shown.
    columns: Sequence[Column]
    notes: Sequence[str] = ()
    blocks: bool = False  # Rule off the rows that share a first cell, and show that cell once.
    footer: Sequence[Sequence[str]] = ()  # Lines of text below the rows, such as totals.
    own_scope: bool = False  # Its runs are not the main study's, and its notes say which they are.
    # The tables that replace it in LaTeX, by the ending of their labels.
    latex_tables: Mapping[str, "Table"] = field(default_factory=dict)

    def groups(self) -> list[tuple[str, int]]:
        """Return the upper headings with their widths, or nothing if the table has none."""
        return column_groups(self.columns)

    @cached_property
    def body(self) -> list[list[list[Cell]]]:
        """Blocks of rows of cells."""
        rows = [self._lines(row) for row in self.rows.to_dict("records")]
        groups = groupby(rows, key=lambda lines: self.blocks and lines[0][0].text)
        blocks = [[line for lines in group for line in lines] for _, group in groups]
        if self.blocks:
            blocks = [[first, *([Cell(""), *line[1:]] for line in rest)] for first, *rest in blocks]
        return blocks + ([[list(map(Cell, line)) for line in self.footer]] if self.footer else [])

    def _lines(self, row: TableRow) -> list[list[Cell]]:
        below = (column.below(row) if column.below else () for column in self.columns)
        more = [list(map(Cell, line)) for line in zip_longest(*below, fillvalue="")]
        return [[_cell(column, row) for column in self.columns], *more]


def _cell(column: Column, row: TableRow) -> Cell:
    value = row[column.key]
    if column.is_untested and column.is_untested(row):
        return Cell(NOT_TESTED)
    if pd.isna(value):
        return Cell(MISSING)
    bold = bool(column.bold and column.bold(row))
    text = column.show(value) + (column.detail(row) if column.detail else "")
    return Cell(text, bold, column.sample(row) if column.sample else None)


def sort_rows(rows: pd.DataFrame, *keys: str, **orders: Sequence[Any]) -> pd.DataFrame:
    """Sort by the keys, those named in `orders` as listed there, dropping what is not listed."""
    for key, order in orders.items():
        rows = rows[rows[key].isin(order)]
    return rows.sort_values(
        list(keys),
        key=lambda c: c.map(list(orders[c.name]).index) if c.name in orders else c,
        kind="stable",
    )


def pivot_wide(
    rows: pd.DataFrame, index: list[str], across: str, values: list[str], prefix: str = ""
) -> pd.DataFrame:
    """Pivot to one column `<prefix><across>_<value>` for each pair, keeping the rows' order."""
    wide = rows[index].drop_duplicates()
    for name, part in rows.groupby(across):
        renamed = part[index + values].rename(columns={v: f"{prefix}{name}_{v}" for v in values})
        wide = wide.merge(renamed, on=index, how="left")
    return wide
