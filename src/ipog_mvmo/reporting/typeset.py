"""Set a table as CSV, Markdown or LaTeX."""

import re
from collections.abc import Iterable

import pandas as pd

from ipog_mvmo.reporting import escape
from ipog_mvmo.reporting.table import Cell, Table

EDITION = 2  # Raise it, and name the table in _compat.py, when a table is computed otherwise.
_SCIENTIFIC = re.compile(r"(± )?(-?\d\.\d+)e([+-]\d+)( \(.\))?")
_WRAP_ABOVE = 100  # Characters in a cell. LaTeX wraps only a column of a stated width.


def to_csv(rows: pd.DataFrame, *, subset: bool) -> str:
    texts = rows.select_dtypes(exclude=["number", "bool"])
    safe = rows.assign(**{key: texts[key].map(escape.spreadsheet) for key in texts})
    if subset:
        safe = safe.assign(subset=True)
    return safe.rename(columns=escape.spreadsheet).to_csv(index=False, lineterminator="\n")


def to_markdown(table: Table, scope: str) -> str:
    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    def show(cell: Cell) -> str:
        return f"**{escape.markdown(cell.text)}**" if cell.bold else escape.markdown(cell.text)

    headings = [f"{c.group}: {c.heading}" if c.group else c.heading for c in table.columns]
    grid = [
        line(map(escape.markdown, headings)),
        line(":--" if column.align == "l" else "--:" for column in table.columns),
        *(line(map(show, cells)) for block in table.body() for cells in block),
    ]
    notes = map(escape.markdown, filter(None, [*table.notes, scope]))
    return "\n\n".join([f"**{escape.markdown(table.title)}**", "\n".join(grid), *notes]) + "\n"


def to_latex(table: Table, scope: str) -> str:
    """A fragment that needs the packages booktabs and longtable."""
    title = escape.latex(table.title)
    blocks = table.body()
    rows = [cells for block in blocks for cells in block]
    alignment = "".join(
        r"p{0.3\linewidth}" if any(len(row[i].text) > _WRAP_ABOVE for row in rows) else column.align
        for i, column in enumerate(table.columns)
    )
    head = [
        r"\toprule",
        *_latex_groups(table),
        " & ".join(escape.latex(column.heading) for column in table.columns) + r" \\",
        r"\midrule",
    ]
    # \\* keeps a block on one page.
    end = " \\\\*\n" if table.blocks else " \\\\\n"
    body = [
        end.join(" & ".join(map(_latex_cell, cells)) for cells in block) + r" \\"
        for block in blocks
    ]
    lines = [
        r"\begingroup\scriptsize\setlength{\tabcolsep}{2.2pt}",
        rf"\begin{{longtable}}[l]{{{alignment}}}",
        rf"\multicolumn{{{len(table.columns)}}}{{l}}{{\rlap{{\bfseries {title}}}}} \\[1ex]",
        r"\endfirsthead",
        *head,
        r"\endhead",
        *head,  # Set with the body, the first page's headings line up after a single pass.
        "\n\\addlinespace\n".join(body),
        r"\bottomrule",
        r"\end{longtable}",
        *(rf"\noindent {escape.latex(note)}\par" for note in filter(None, [*table.notes, scope])),
        r"\endgroup",
    ]
    return "\n".join(lines) + "\n"


def _latex_groups(table: Table) -> list[str]:
    headings, rules, start = [], [], 1
    for name, width in table.groups():
        headings.append(rf"\multicolumn{{{width}}}{{c}}{{{escape.latex(name)}}}")
        if name:
            rules.append(rf"\cmidrule(lr){{{start}-{start + width - 1}}}")
        start += width
    return [" & ".join(headings) + r" \\", "".join(rules)] if headings else []


def _latex_cell(cell: Cell) -> str:
    text = escape.latex(cell.text)
    if number := _SCIENTIFIC.fullmatch(cell.text):
        before, after = escape.latex(number[1] or ""), escape.latex(number[4] or "")
        text = rf"{before}${number[2]}{{\times}}10^{{{int(number[3])}}}$ {after}".rstrip()
    return rf"\textbf{{\boldmath {text}}}" if cell.bold else text


def latex_document(names: Iterable[str]) -> str:
    """A document that sets all the fragments beside it, each on a new page."""
    lines = [
        f"% Edition {EDITION} of the tables",
        r"\documentclass{article}",
        r"\usepackage[a4paper,landscape,margin=8mm,includefoot]{geometry}",
        r"\usepackage{booktabs,longtable}",
        r"\begin{document}",
        *(rf"\input{{{name}}}\clearpage" for name in names),
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"


def read_latex_document(text: str) -> tuple[int, list[str]]:
    """The edition and the names of the tables that `latex_document` listed."""
    edition = re.match(r"% Edition (\d+)", text)
    return int(edition[1]) if edition else 1, re.findall(r"\\input\{(.+?)\}", text)
