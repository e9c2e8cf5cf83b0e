"""Estimate the size of a typeset table, and split one that does not fit its page."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from ipog_mvmo.reporting.table import Cell, Column

Blocks = list[list[list[Cell]]]  # Of lines of cells.
SCIENTIFIC = re.compile(r"(± )?(-?\d\.\d+)e([+-]\d+)")
MARKED = re.compile(r"(.*) \(([+=\N{MINUS SIGN}])\)")
_LABELS = ("function", "dim", "algorithm", "rival", "group", "function_class", "option", "value")
# Widths in points, at the size that the tables set.
LETTER, _CAPITAL, _NARROW, _GAP = 4.1, 6.0, 2.5, 4.5
_BLOCK_GAP = 0.2  # In lines.
PARAGRAPH = 100  # The least width of a column whose cells are broken into lines.


def _length(text: str) -> float:
    if marked := MARKED.fullmatch(text):
        return _length(marked[1]) + _CAPITAL + 1.5
    if found := SCIENTIFIC.fullmatch(text):  # The sign of times, and a 10 with its exponent.
        exponent = 3.4 * len(str(abs(int(found[3])))) + (5.3 if found[3][0] == "-" else 0)
        return _length(f"{(found[1] or '').strip()}{found[2]}X10") + exponent
    text = text.replace("± ", "±")
    capitals = sum(c.isupper() or c in "±+=\N{MINUS SIGN}" for c in text)
    narrow = sum(map(text.count, " .,()-il"))
    return _CAPITAL * capitals + _NARROW * narrow + LETTER * (len(text) - capitals - narrow)


def is_paragraph(cells: Iterable[Cell]) -> bool:
    """Return whether a column is so wide that its cells are broken into lines."""
    return any(len(cell.text) * LETTER > 2 * PARAGRAPH for cell in cells)


def column_width(column: Column, cells: list[Cell]) -> float:
    """Return a column's width in points."""
    if is_paragraph(cells):
        return _GAP + PARAGRAPH
    return _GAP + max(map(_length, [*heading_lines(column, cells), *_longest(cells)]))


def _longest(cells: list[Cell]) -> list[str]:
    """Return the few texts that may be the widest, since measuring all of them is slow."""
    texts = {cell.text for cell in cells}
    return sorted(texts, key=lambda text: (len(text), "e-" in text, "E+" in text, text))[-5:]


def heading_lines(column: Column, cells: list[Cell]) -> list[str]:
    """Break a heading that is much wider than its cells in two, at a space or a hyphen."""
    heading = column.heading
    breaks = [found.end() for found in re.finditer(" " if " " in heading else "-(?=.)", heading)]
    if not breaks or _length(heading) <= max(map(_length, ["X" * 8, *_longest(cells)])):
        return [heading]
    best = min(breaks, key=lambda k: max(_length(heading[:k]), _length(heading[k:])))
    return [heading[:best].strip(), heading[best:]]


def split_columns(columns: Sequence[Column], widths: list[float], room: int) -> list[list[int]]:
    """Split the columns into parts that repeat the labels and keep each group together."""
    repeated = [column.key in _LABELS or column.is_repeated for column in columns]
    labels = [*repeated, False].index(False)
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


def split_rows(
    body: Blocks, names_blocks: bool, places: list[int], room: int, paragraph: int
) -> Iterator[Blocks]:
    """Yield each part's blocks, in parts of nearly equal heights. A part names its block anew."""

    def height(lines: list[list[Cell]]) -> int:
        return sum(_height(cells, places, paragraph) for cells in lines)

    units = []  # What stays together: a short block, or else a row with the lines below it.
    for number, block in enumerate(body):
        rows = _rows(block, places)
        whole = [cells for row in rows for cells in row]
        units += [(number, unit) for unit in ([whole] if height(whole) <= room / 4 else rows)]
    heights = [height(unit) for _, unit in units]
    total = sum(heights) + len(body) * _BLOCK_GAP
    each, filled, previous = total / -(-total // room), 0.0, -1
    part: Blocks = []
    for (number, unit), lines in zip(units, heights, strict=True):
        if part and (filled >= each or filled + lines > room):
            yield part
            filled, part, previous = 0.0, [], -1
        if number != previous:
            name = body[number][0][0] if names_blocks else unit[0][0]
            part.append([[name, *unit[0][1:]], *unit[1:]])
        else:
            part[-1] += unit
        filled, previous = filled + lines + (number != previous) * _BLOCK_GAP, number
    yield part


def _rows(block: list[list[Cell]], places: list[int]) -> Blocks:
    """Group a block's lines by row, without the further lines that are empty in these columns."""
    rows: Blocks = []
    for cells in block:
        if not rows or any(cell.text for cell in cells[:2]):
            rows.append([cells])
        elif any(cells[k].text for k in places):
            rows[-1].append(cells)
    return rows


def _height(cells: list[Cell], places: list[int], paragraph: int) -> int:
    long = [len(cells[k].text) for k in places]
    return 1 + int(max(long, default=0) * LETTER / (0.9 * paragraph))
