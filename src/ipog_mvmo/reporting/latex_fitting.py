"""Estimate the size of a typeset table, and split one that does not fit its page."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from ipog_mvmo.reporting.table import Cell, Column, Table

SCIENTIFIC = re.compile(r"(± )?(-?\d\.\d+)e([+-]\d+)")
MARKED = re.compile(r"(.*) \(([+=\N{MINUS SIGN}])\)")
_LABELS = ("function", "dim", "algorithm", "rival", "group", "function_class", "option", "value")
# Widths in points, at the size that the tables set.
_DIGIT, LETTER, _CAPITAL, _NARROW, _GAP = 4.0, 4.1, 6.0, 2.5, 4.5
PARAGRAPH = 100  # The least width of a column whose cells are broken into lines.


def _length(text: str) -> float:
    if marked := MARKED.fullmatch(text):
        return _length(marked[1]) + _CAPITAL + 1
    if found := SCIENTIFIC.fullmatch(text):  # The sign of times, and a 10 with its exponent.
        exponent = 3.4 * len(str(abs(int(found[3])))) + (5.3 if found[3][0] == "-" else 0)
        return _length(f"{(found[1] or '').strip()}{found[2]}X10") + exponent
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
    return sorted({cell.text for cell in cells}, key=lambda text: (len(text), "e-" in text, text))[
        -5:
    ]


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
    table: Table, places: list[int], room: int, paragraph: int
) -> Iterator[list[list[list[Cell]]]]:
    """Yield each part's blocks. A row keeps the lines below it, and a part names its block anew."""
    units: list[tuple[int, list[list[Cell]]]] = []
    for number, block in enumerate(table.body):
        for cells in block:
            if not units or units[-1][0] != number or any(cell.text for cell in cells[:2]):
                units.append((number, [cells]))
            elif any(cells[k].text for k in places):
                units[-1][1].append(cells)
    heights = [sum(_height(cells, places, paragraph) for cells in unit) for _, unit in units]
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


def _height(cells: list[Cell], places: list[int], paragraph: int) -> int:
    long = [len(cells[k].text) for k in places]
    return 1 + int(max(long, default=0) * LETTER / (0.9 * paragraph))
