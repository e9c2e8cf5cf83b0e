"""Split a table into cells, as spreadsheets save it or as it was copied from a paper."""

import re
from collections import Counter
from typing import NamedTuple

from ipog_mvmo.exchange.lines import MAX_TABLE_CELLS, Line, count_cells, is_number, refuse_huge
from ipog_mvmo.text.names import squash

_NUMBER = r"[-+]?(?:\d++[.,]?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
_SPELLINGS = [  # Of numbers in papers, and what each becomes.
    (r"(?<=\d)\s*[eE]\s*[\u2010-\u2014]\s*(?=\d)", "e-"),
    (r"(?<=\d)\s*[\u00d7x*]\s*10\^?\{?([-+]?\d+)\}?", r"e\1"),
    (r"(?<=\d) *(?:±|\+/?-|\\pm) *(?=\d)", "±"),
    (rf"(?<=\d) *\( *({_NUMBER}) *\)", r"±\1"),
    (r"(?<=\d) *(?:\([-+=~≈]\)|[-+=~≈†‡*])(?=[\s,;\"]|$)", ""),  # The mark of a test.
]
_ROOM_FOR_A_CELL = 30  # Characters. A longer one counts as several.
_SUPERSCRIPTS = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "-+0123456789")
FUNCTION = re.compile(r"(?:f|fun|func|function)[ _]?0*(\d+)", re.IGNORECASE)
_HEADINGS = {
    **dict.fromkeys(("function", "func", "fun", "f", "fn", "no", "problem"), "function"),
    **dict.fromkeys(("dim", "d", "dimension"), "dim"),
    **dict.fromkeys(("mean", "avg", "average", "meanerror"), "mean"),
    **dict.fromkeys(("std", "sd", "stdev", "stddev", "deviation", "standarddeviation"), "std"),
    **dict.fromkeys(("best", "worst", "median", "min", "max", "rank"), "other statistic"),
    **dict.fromkeys(("run", "runs", "trial", "seed"), "run"),
    "algorithm": "algorithm",
}


class Cell(NamedTuple):
    line: Line
    text: str


Grid = list[list[Cell]]


def kind_of(heading: str) -> str:
    return _HEADINGS.get(squash(heading).replace(".", ""), "")


def doubt(grid: Grid, what: str, advice: str) -> ValueError:
    """The error for an ambiguous layout, which shows what was read."""
    rows = (
        "  ".join(["", *(c.text[:14] for c in row[:5]), *["..."] * (len(row) > 5)])
        for row in grid[:3]
    )
    problem = f"cannot tell {what} in these {len(grid)} rows of {len(grid[0])} cells:"
    return grid[0][0].line.error("\n".join([problem, *rows, advice]))


def split_table(lines: list[Line]) -> Grid:
    """The rows from the header on, without titles above or notes below, all of one width."""
    text = "\n".join(line.text for line in lines)
    cells = max(count_cells(text) + len(lines), len(text) // _ROOM_FOR_A_CELL)
    refuse_huge(lines[0].path, 0, cells, MAX_TABLE_CELLS)
    lines = list(map(_respell, lines))
    # Decimal commas would pass for delimiters, so a comma is tried only if nothing else is there.
    marks = [mark for mark in ";\t|" if any(mark in line.text for line in lines)][:1] or ["", ","]
    grids = {mark: [_cells(line, mark) for line in lines] for mark in marks}
    mark = max(grids, key=lambda mark: sum(map(_count_values, grids[mark])))
    grid = grids[mark]
    widths = Counter(len(row) for row in grid if _count_values(row))
    if not widths:
        raise lines[0].error("found no table of numbers from here on.")
    if not mark:  # Blanks cannot show that a first cell is empty.
        grid = [
            [Cell(row[0].line, ""), *row] if kind_of(row[0].text) in ("mean", "std") else row
            for row in grid
        ]
        widths = Counter(len(row) for row in grid if _count_values(row))
    width = max(widths, key=lambda width: (widths[width], width))

    inside = [k for k, row in enumerate(grid) if not _is_prose(row, width)]
    first, above = inside[0], grid[inside[0] - 1] if inside[0] else []
    if len(above) == width - 1 and not mark and not kind_of(above[0].text):
        above.insert(0, Cell(above[0].line, ""))
    if len(above) == width and sum(bool(cell.text) for cell in above) >= min(2, width - 1):
        first -= 1
    elif any(kind_of(cell.text) in ("mean", "std") for cell in above[1:]) and not any(
        "±" in c.text for c in grid[first]
    ):
        raise above[0].line.error(f"this header has {len(above)} cells, but the rows have {width}.")
    grid = grid[first : inside[-1] + 1]
    for row in grid:
        if len(row) != width:
            raise row[0].line.error(f"{len(row)} cells, but other rows have {width}.")
    used = [k for k in range(width) if any(row[k].text for row in grid)]
    return [[row[k] for k in used] for row in grid]


def _respell(line: Line) -> Line:
    text = line.text.translate(_SUPERSCRIPTS)
    for pattern, replacement in _SPELLINGS:
        text = re.sub(pattern, replacement, text)
    return line._replace(text=text)


def _cells(line: Line, mark: str) -> list[Cell]:
    return [Cell(line, text) for text in (line.split(mark) if mark else line.text.split())]


def _count_values(row: list[Cell]) -> int:
    return sum(all(map(is_number, cell.text.split("±"))) for cell in row)


def _is_prose(row: list[Cell], width: int) -> bool:
    """A title or a note. A row with a function's label, or with a bad value among good, is none."""
    filled, values = [cell.text for cell in row if cell.text], _count_values(row)
    if len(row) == width and len(filled) > 1 and (values or FUNCTION.fullmatch(filled[0])):
        return False
    return 2 * values < len(filled) or not filled
