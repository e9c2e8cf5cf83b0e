"""Set a table as LaTeX floats that fit a journal's page. They need the package booktabs."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial
from importlib.metadata import version
from itertools import accumulate
from typing import NamedTuple

from ipog_mvmo.reporting import escape
from ipog_mvmo.reporting.latex_fitting import (
    LETTER,
    MARKED,
    PARAGRAPH,
    SCIENTIFIC,
    Blocks,
    column_width,
    heading_lines,
    is_paragraph,
    split_columns,
    split_rows,
)
from ipog_mvmo.reporting.table import Cell, Column, Table, column_groups

_COLUMN, _WIDE_FROM = 252, 500  # Widths are in points.
_FIGURE_SCALE = 0.94  # Text of 7.5 points stays above 7, and the widest figure fits two columns.
_MAX_ROWS_IN_A_PAPER = 250  # A longer table is an appendix, and is set for the narrow page only.
_FLOATS_AT_ONCE = 8  # LaTeX can hold only so many back.


class Page(NamedTuple):
    """The text width in points, the lines of a page, and the options of the package geometry."""

    width: int
    lines: int
    geometry: str
    overhang: int = 0  # A table wider by this much is scaled down, and not split.


JOURNAL = Page(345, 54, "a4paper,margin=20mm")  # The narrowest of elsarticle and IEEEtran.
# What both offer with two columns. Widths are estimated in Computer Modern, and in the journals'
# Times a table that has all this overhang still fits unscaled.
TWO_COLUMNS = Page(515, 72, "", overhang=95)
# For the paper's tables, which keep its powers of ten.
LANDSCAPE = Page(780, 44, "a4paper,landscape,margin=8mm,includefoot")

_OPENING = r"""\begingroup
\ifdefined\ipogbox\else\newsavebox{\ipogbox}\fi
\def\ipogsize{\linespread{1}\fontsize{7}{8}\selectfont\setlength{\tabcolsep}{2.5pt}%
  \setlength{\defaultaddspace}{1.5pt}}
% Spare width goes between the #1 columns of the table #2, up to LaTeX's usual gap.
\def\ipogset#1#2{\sbox{\ipogbox}{#2}%
  \dimen0=\dimexpr(\linewidth-\wd\ipogbox-1pt)/#1/2\relax\ifdim\dimen0>3.5pt \dimen0=3.5pt \fi
  \ifdim\dimen0>0pt \addtolength{\tabcolsep}{\dimen0}\sbox{\ipogbox}{#2}\fi}
\def\ipogfit{\ifdim\wd\ipogbox>\linewidth\ifdefined\resizebox
  \sbox{\ipogbox}{\resizebox{\linewidth}{!}{\usebox{\ipogbox}}}\fi\fi\usebox{\ipogbox}}"""


def to_latex(
    name: str, table: Table, scope: str, page: Page = JOURNAL, prefix: str = "", where: str = ""
) -> str:
    """Typeset a table. If the document's page is too small, it comes in parts."""
    lines, labels = [_OPENING], rf"\label{{tab:{prefix}:{name}}}"
    for ending, each in (table.latex_tables or {"": table}).items():
        labels += rf"\label{{tab:{prefix}:{name}{ending}}}" if ending else ""
        title = escape.latex(_caption(each.title, "" if each.own_scope else where))
        body = each.body if page == LANDSCAPE else _in_e_notation(each.body)
        notes = [
            escape.latex(note) for note in [*each.notes, "" if each.own_scope else scope] if note
        ]
        floats_for = partial(_floats, each, body, title, notes, labels)
        narrow = floats_for(page)
        is_for_a_paper = page == JOURNAL and len(each.rows) <= _MAX_ROWS_IN_A_PAPER
        wide = floats_for(TWO_COLUMNS) if is_for_a_paper else narrow
        if wide == narrow:
            lines += narrow
        else:
            lines += [rf"\ifdim\textwidth>{_WIDE_FROM}pt", *wide, r"\else", *narrow, r"\fi"]
        labels = ""
    return "\n".join([*lines, r"\endgroup"]) + "\n"


def _caption(title: str, where: str) -> str:
    """Add the suite, and move the number that the paper gave a table, since LaTeX has its own."""
    remarks = [where.removeprefix("on ").removeprefix("the ")] if where else []
    if numbered := re.fullmatch(r"(Table \d+)\. (.+)", title):
        title, remarks = numbered[2], [f"the paper's {numbered[1]}", *remarks]
    return f"{title.removesuffix('.')} ({', '.join(remarks)})." if remarks else title


def _floats(
    table: Table, body: Blocks, title: str, notes: list[str], labels: str, page: Page
) -> list[str]:
    """Return the lines of as few floats as this page allows."""
    rows = [cells for block in body for cells in block]
    cells = [[row[k] for row in rows] for k in range(len(table.columns))]
    widths = [column_width(column, each) for column, each in zip(table.columns, cells, strict=True)]
    paragraphs = [k for k, each in enumerate(cells) if is_paragraph(each)]
    paragraph = PARAGRAPH + max(int(page.width - sum(widths)) // max(len(paragraphs), 1), 0)
    notes_lines = 1 + int(len(" ".join(notes)) * LETTER / page.width)
    room = max(page.lines - notes_lines, page.lines // 2)
    parts = [
        (places, blocks)
        for places in split_columns(table.columns, widths, page.width + page.overhang)
        for blocks in split_rows(body, table.blocks, places, room, paragraph)
    ]
    is_narrow = len(parts) == 1 and sum(widths) <= _COLUMN and len(rows) + notes_lines < 40
    kind = "table" if is_narrow and not paragraphs else "table*"
    lines = []
    for number, (places, blocks) in enumerate(parts, start=1):
        caption = rf"\addtocounter{{table}}{{-1}}\caption[]{{{title} (Continued.)}}"
        lines += [
            rf"\begin{{{kind}}}[!tp]",
            caption if number > 1 else rf"\caption{{{title}}}{labels}",
            rf"{{\ipogsize\ipogset{{{len(places)}}}{{%",
            *_tabular(table.columns, cells, places, blocks, paragraph),
            r"\smallskip{\centering\ipogfit\par}\smallskip",
            *([rf"\noindent {' '.join(notes)}\par"] if notes else []),
            rf"}}\end{{{kind}}}",
        ]
        if len(parts) > _FLOATS_AT_ONCE and number % _FLOATS_AT_ONCE == 0:
            lines.append(r"\clearpage")
    return lines


def _in_e_notation(body: Blocks) -> Blocks:
    """Write numbers as in 1.23E+04, which is narrower than a power of ten and aligns."""
    return [[list(map(_with_capital_e, row)) for row in block] for block in body]


def _with_capital_e(cell: Cell) -> Cell:
    marked = MARKED.fullmatch(cell.text)
    if not SCIENTIFIC.fullmatch(marked[1] if marked else cell.text):
        return cell
    return cell._replace(text=cell.text.replace("e-", "E\N{EN DASH}").replace("e+", "E+"))


def figure_snippet(name: str, caption: str, inches: float, prefix: str) -> str:
    """Return a float that includes the PDF beside it, at a size that keeps its text legible."""
    kind = "figure" if 72.27 * inches * _FIGURE_SCALE <= _COLUMN else "figure*"
    graphic = rf"\includegraphics[scale={_FIGURE_SCALE}]{{\ipogfolder {name}.pdf}}"
    lines = [
        r"\begingroup\providecommand{\CurrentFilePath}{}",
        r"\edef\ipogfolder{\ifx\CurrentFilePath\empty\else\CurrentFilePath/\fi}",
        rf"\begin{{{kind}}}[!tp]",
        rf"\makebox[\linewidth]{{{graphic}}}",
        rf"\caption{{{escape.latex(caption)}}}\label{{fig:{prefix}:{name}}}",
        rf"\end{{{kind}}}",
        r"\endgroup",
    ]
    return "\n".join(lines) + "\n"


def _tabular(
    all_columns: Sequence[Column],
    cells: list[list[Cell]],
    places: list[int],
    blocks: Blocks,
    width: int,
) -> Iterator[str]:
    """Yield the lines of one part. `cells` has each column of the whole table."""
    columns = [all_columns[k] for k in places]
    ragged = {k: r"\raggedright " for k in places if is_paragraph(cells[k])}
    aligns = [f"p{{{width}pt}}" if k in ragged else all_columns[k].align for k in places]
    yield rf"\begin{{tabular}}{{{''.join(aligns)}}}\toprule"
    if groups := column_groups(columns):
        yield _row(rf"\multicolumn{{{n}}}{{c}}{{{escape.latex(name)}}}" for name, n in groups)
        ends = accumulate(n for _, n in groups)
        spans = [(end - n + 1, end) for (name, n), end in zip(groups, ends, strict=True) if name]
        yield "".join(rf"\cmidrule(lr){{{first}-{last}}}" for first, last in spans)
    headings = [heading_lines(all_columns[k], cells[k]) for k in places]
    for line in range(-max(map(len, headings)), 0):
        yield _row(escape.latex(["", *heading][line]) for heading in headings)
    yield r"\midrule"
    for number, block in enumerate(blocks):
        if number:
            yield r"\addlinespace"
        for row in block:
            text = _row(ragged.get(k, "") + _latex_cell(row[k].text, row[k].bold) for k in places)
            yield text.removesuffix(r"\\") + r"\tabularnewline" if ragged else text
    yield r"\bottomrule"
    yield r"\end{tabular}}%"


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


@lru_cache(maxsize=4096)  # Most cells recur, and each is set for two sizes of page.
def _latex_cell(text: str, is_bold: bool) -> str:
    if marked := MARKED.fullmatch(text):
        mark = marked[2].replace("\N{MINUS SIGN}", "-")
        return rf"{_latex_cell(marked[1], is_bold)}$\,{{{mark}}}$"
    number, text = SCIENTIFIC.fullmatch(text), escape.latex(text)
    if number:
        before = escape.latex((number[1] or "").strip())
        text = rf"{before}${number[2]}{{\times}}10^{{{int(number[3])}}}$"
    elif text.startswith(r"$\pm$ "):
        text = text.replace(" ", "", 1)
    return rf"\textbf{{\boldmath {text}}}" if is_bold else text


def latex_document(names: Iterable[str], page: Page) -> str:
    """Return a document that inputs all the tables, each on a new page."""
    lines = [
        f"% Written by ipog-mvmo {version('ipog-mvmo')}",
        r"\documentclass{article}",
        rf"\usepackage[{page.geometry}]{{geometry}}",
        r"\usepackage{booktabs,graphicx}",
        r"\begin{document}",
        *(rf"\input{{{name}}}\clearpage" for name in names),
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"
