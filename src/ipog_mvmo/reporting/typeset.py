"""Set a table as CSV, Markdown and LaTeX."""

from collections.abc import Iterable

import pandas as pd

from ipog_mvmo.reporting import escape
from ipog_mvmo.reporting.latex import JOURNAL, Page, to_latex
from ipog_mvmo.reporting.table import Cell, Table


def typeset(
    name: str,
    table: Table,
    scope: str = "",
    subset: bool = False,
    page: Page = JOURNAL,
    prefix: str = "",
    where: str = "",
) -> dict[str, str]:
    """Return the text of each of the table's files, by name."""
    return {
        f"{name}.csv": to_csv(table.rows, subset=subset),
        f"{name}.md": to_markdown(table, scope),
        f"{name}.tex": to_latex(name, table, scope, page, prefix, where),
    }


def to_csv(rows: pd.DataFrame, *, subset: bool) -> str:
    """Format rows as CSV that a spreadsheet cannot take for formulas."""
    texts = rows.select_dtypes(exclude=["number", "bool"])
    safe = rows.assign(**{key: texts[key].map(escape.spreadsheet) for key in texts})
    if subset:
        safe = safe.assign(subset=True)
    return safe.rename(columns=escape.spreadsheet).to_csv(index=False, lineterminator="\n")


def to_markdown(table: Table, scope: str) -> str:
    """Format a table as Markdown."""

    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    def show(cell: Cell) -> str:
        return f"**{escape.markdown(cell.text)}**" if cell.bold else escape.markdown(cell.text)

    headings = [f"{c.group}: {c.heading}" if c.group else c.heading for c in table.columns]
    grid = [
        line(map(escape.markdown, headings)),
        line(":--" if column.align == "l" else "--:" for column in table.columns),
        *(line(map(show, cells)) for block in table.body for cells in block),
    ]
    notes = map(escape.markdown, filter(None, [*table.notes, scope]))
    return "\n\n".join([f"**{escape.markdown(table.title)}**", "\n".join(grid), *notes]) + "\n"
