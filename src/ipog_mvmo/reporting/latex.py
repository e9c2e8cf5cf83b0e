"""Set a table as LaTeX floats that fit a journal's page. They need no package."""

import re
from collections.abc import Iterable, Iterator, Sequence
from importlib.metadata import version
from itertools import groupby
from typing import NamedTuple

from ipog_mvmo.reporting import escape
from ipog_mvmo.reporting.table import Cell, Column, Table

EDITION = 3  # Raise it, and name the table in _compat.py, when a table is computed otherwise.

_SCIENTIFIC = re.compile(r"(± |median )?(-?\d\.\d+)e([+-]\d+)( \(.\))?")
_LABELS = ("function", "dim", "algorithm", "rival", "group", "function_class", "option", "value")
# Widths in points, at the size that the tables set.
_DIGIT, _LETTER, _CAPITAL, _NARROW, _GAP = 4.0, 4.1, 6.0, 2.5, 5.0
_ONE_COLUMN, _PARAGRAPH = 235, 130
_FLOATS_AT_ONCE = 8  # LaTeX can hold only so many back.


class Page(NamedTuple):
    """The text width in points, the lines of a page, and the options of the package geometry."""

    width: int
    lines: int
    geometry: str


JOURNAL = Page(345, 46, "a4paper,margin=20mm")  # The narrowest of elsarticle and IEEEtran.
LANDSCAPE = Page(780, 44, "a4paper,landscape,margin=8mm,includefoot")

_OPENING = r"""\begingroup
\providecommand{\toprule}{\hline}\providecommand{\midrule}{\hline}
\providecommand{\bottomrule}{\hline}\providecommand{\addlinespace}{}
\ifdefined\ipogbox\else\newsavebox{\ipogbox}\fi
\def\ipogsize{\linespread{1}\fontsize{7}{8.4}\selectfont\setlength{\tabcolsep}{2.5pt}}
\def\ipogfit{\ifdim\wd\ipogbox>\linewidth\ifdefined\resizebox
  \sbox{\ipogbox}{\resizebox{\linewidth}{!}{\usebox{\ipogbox}}}\fi\fi\usebox{\ipogbox}}
% Within a float or a box, a table stays where it is.
\def\ipogbegin#1{\par\expandafter\def\csname @captype\endcsname{table}}\def\ipogend#1{}
\def\ipogflush{}
\ifcsname @captype\endcsname\else\par\ifinner\else
  \def\ipogbegin#1{\begin{#1}[!tp]}\def\ipogend#1{\end{#1}}\def\ipogflush{\clearpage}
\fi\fi"""


def to_latex(name: str, table: Table, scope: str, page: Page = JOURNAL, suite: str = "") -> str:
    """Typeset a table. One that is too wide or too long comes in parts, which share its number."""
    rows = [cells for block in table.body for cells in block]
    widths = [_width(column, [row[k] for row in rows]) for k, column in enumerate(table.columns)]
    notes = [escape.latex(note) for note in [*table.notes, scope] if note]
    notes_lines = sum(1 + int(len(note) * _LETTER / page.width) for note in notes)
    parts = [
        (places, blocks)
        for places in _split_columns(table.columns, widths, page.width)
        for blocks in _split_rows(table, places, max(page.lines - notes_lines, page.lines // 2))
    ]
    is_narrow = len(parts) == 1 and sum(widths) <= _ONE_COLUMN and len(rows) + notes_lines < 30
    kind, title = "table" if is_narrow else "table*", escape.latex(table.title)
    lines = [_OPENING]
    for number, (places, blocks) in enumerate(parts, start=1):
        caption = rf"\addtocounter{{table}}{{-1}}\caption[]{{{title} (Continued.)}}"
        lines += [
            rf"\ipogbegin{{{kind}}}",
            caption if number > 1 else rf"\caption{{{title}}}{_labels(name, suite)}",
            r"{\ipogsize\sbox{\ipogbox}{%",
            *_tabular(table, places, blocks),
            r"{\centering\ipogfit\par}\smallskip",
            *(rf"\noindent {note}\par" for note in (notes if number == len(parts) else ())),
            rf"}}\ipogend{{{kind}}}",
        ]
        if len(parts) > _FLOATS_AT_ONCE and number % _FLOATS_AT_ONCE == 0:
            lines.append(r"\ipogflush")
    return "\n".join([*lines, r"\endgroup"]) + "\n"


def _labels(name: str, suite: str) -> str:
    """Return tab:SUITE:NAME, and tab:NAME for the first such table of a document."""
    if not suite:
        return rf"\label{{tab:{name}}}"
    flag = rf"ipog@tab:{name}\endcsname"
    return (
        rf"\label{{tab:{suite}:{name}}}\ifcsname {flag}\else\label{{tab:{name}}}"
        rf"\expandafter\gdef\csname {flag}{{}}\fi"
    )


def _length(text: str) -> float:
    if found := _SCIENTIFIC.fullmatch(text):  # The sign of times, and a 10 with its exponent.
        return _length(f"{found[1] or ''}{found[2]}XX10{found[4] or ''}") + _DIGIT
    capitals = sum(c.isupper() or c in "±+=\N{MINUS SIGN}" for c in text)
    narrow = sum(map(text.count, " .,()-il"))
    return _CAPITAL * capitals + _NARROW * narrow + _LETTER * (len(text) - capitals - narrow)


def _is_paragraph(cells: Iterable[Cell]) -> bool:
    return any(len(cell.text) * _LETTER > 1.6 * _PARAGRAPH for cell in cells)


def _width(column: Column, cells: list[Cell]) -> float:
    if _is_paragraph(cells):
        return _GAP + _PARAGRAPH
    longest = sorted({cell.text for cell in cells}, key=lambda text: (len(text), text))[-5:]
    return _GAP + max(map(_length, [column.heading, *longest]))


def _split_columns(columns: Sequence[Column], widths: list[float], room: int) -> list[list[int]]:
    """Split the columns into parts that repeat the labels and keep each group together."""
    labels = next((k for k, c in enumerate(columns) if c.key not in _LABELS), len(columns))
    units = [
        list(unit)
        for _, unit in groupby(range(labels, len(columns)), lambda k: columns[k].group or k)
    ]
    for count in range(1, len(units) + 1):  # The fewest parts that fit, of nearly equal sizes.
        shares = [
            units[len(units) * k // count : len(units) * (k + 1) // count] for k in range(count)
        ]
        parts = [[*range(labels), *(k for unit in share for k in unit)] for share in shares]
        if all(sum(widths[k] for k in part) <= room for part in parts) or count == len(units):
            return parts
    return [list(range(labels))]


def _split_rows(table: Table, places: list[int], room: int) -> Iterator[list[list[list[Cell]]]]:
    """Yield each part's blocks. A row keeps the lines below it, and a part names its block anew."""
    units: list[tuple[int, list[list[Cell]]]] = []
    for number, block in enumerate(table.body):
        for cells in block:
            if not units or units[-1][0] != number or any(cell.text for cell in cells[:2]):
                units.append((number, [cells]))
            elif any(cells[k].text for k in places):
                units[-1][1].append(cells)
    heights = [sum(_height(cells, places) for cells in unit) for _, unit in units]
    total = sum(heights) + len(table.body) / 2
    each, filled, part = total / -(-total // room), 0.0, list[list[list[Cell]]]()
    previous = -1
    for (number, unit), height in zip(units, heights, strict=True):
        if filled >= each:
            yield part
            filled, part, previous = 0.0, [], -1
        if number != previous:
            first = [table.body[number][0][0] if table.blocks else unit[0][0], *unit[0][1:]]
            part.append([first, *unit[1:]])
        else:
            part[-1] += unit
        filled, previous = filled + height + (number != previous) / 2, number
    yield part


def _height(cells: list[Cell], places: list[int]) -> int:
    long = [len(cells[k].text) for k in places if _is_paragraph([cells[k]])]
    return 1 + int(max(long, default=0) * _LETTER / _PARAGRAPH)


def _tabular(table: Table, places: list[int], blocks: list[list[list[Cell]]]) -> Iterator[str]:
    columns, rows = [table.columns[k] for k in places], [row for block in blocks for row in block]
    paragraph = f"p{{{_PARAGRAPH}pt}}"
    aligns = [
        paragraph if _is_paragraph(r[k] for r in rows) else table.columns[k].align for k in places
    ]
    yield rf"\begin{{tabular}}{{{''.join(aligns)}}}\toprule"
    if any(column.group for column in columns):
        groups = [(name, len(list(same))) for name, same in groupby(c.group for c in columns)]
        yield _row(rf"\multicolumn{{{n}}}{{c}}{{{escape.latex(name)}}}" for name, n in groups)
    yield _row(escape.latex(column.heading) for column in columns)
    yield r"\midrule"
    for number, block in enumerate(blocks):
        if number:
            yield r"\addlinespace"
        yield from (_row(_latex_cell(cells[k]) for k in places) for cells in block)
    yield r"\bottomrule"
    yield r"\end{tabular}}%"


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _latex_cell(cell: Cell) -> str:
    text = escape.latex(cell.text)
    if number := _SCIENTIFIC.fullmatch(cell.text):
        before, after = escape.latex(number[1] or ""), escape.latex(number[4] or "")
        text = rf"{before}${number[2]}{{\times}}10^{{{int(number[3])}}}$ {after}".rstrip()
    return rf"\textbf{{\boldmath {text}}}" if cell.bold else text


def latex_document(names: Iterable[str], page: Page) -> str:
    """Return a document that inputs all the tables, each on a new page."""
    lines = [
        f"% Edition {EDITION} of the tables, written by ipog-mvmo {version('ipog-mvmo')}",
        r"\documentclass{article}",
        rf"\usepackage[{page.geometry}]{{geometry}}",
        r"\usepackage{booktabs,graphicx}",
        r"\begin{document}",
        *(rf"\input{{{name}}}\clearpage" for name in names),
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"


def read_latex_document(text: str) -> tuple[int, bool, list[str]]:
    """Return a document's edition, whether this version wrote it, and the names of its tables."""
    edition = re.match(r"% Edition (\d+)", text)
    is_current = text.partition("\n")[0] == latex_document([], JOURNAL).partition("\n")[0]
    return int(edition[1]) if edition else 1, is_current, re.findall(r"\\input\{(.+?)\}", text)
