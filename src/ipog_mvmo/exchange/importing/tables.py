"""Orient a table so that its functions run downwards, and identify its header and body."""

import re
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import pairwise

from ipog_mvmo.benchmarks.suite import Suite
from ipog_mvmo.exchange.importing.cells import PlainTable
from ipog_mvmo.exchange.importing.headings import LABEL_ROLES, is_unit, ranked_roles, role_of
from ipog_mvmo.exchange.importing.lines import is_number
from ipog_mvmo.exchange.importing.notation import dims_in, function_label, is_value
from ipog_mvmo.exchange.importing.options import (
    FUNCTION_COLUMNS,
    FUNCTION_ROWS,
    MAX_IMPORTED_RUNS,
    ImportOptions,
)
from ipog_mvmo.text.names import squash

_HEADER_ROWS, _SAMPLE_ROWS = 6, 200
_NO_FUNCTION = "column 'function': no function is called {!r}."
_TOTAL = re.compile(
    r"(?i).*(?:total|sum|overall|average|mean|rank|score|win|loss|better|worse|friedman|w/.*/.*).*"
    r"|[-+=~≈/ ()]+"
)


class NoFunctions(ValueError):
    """Nothing says which function a number belongs to."""


@dataclass
class OrientedTable:
    """A table whose functions run down a column, with its header and body identified."""

    table: PlainTable
    function_column: int
    header: list[int] = field(default_factory=list)  # Rows of the table, as is `body`.
    body: list[int] = field(default_factory=list)
    unit_rows: list[int] = field(default_factory=list)  # Between the two.
    section_dims: dict[int, int] = field(default_factory=dict)  # From rows such as `D = 30` above.
    unused_parts: list[str] = field(default_factory=list)

    def cells(self, column: int) -> list[str]:
        """Return a column's cells in the body."""
        return [self.table.rows[row][column] for row in self.body]

    def heading(self, row: int, column: int) -> str:
        """Return a cell above the body. An upper heading spans blank cells, as if merged."""
        cells, below = self.table.rows[row], [r for r in self.header if r > row]
        while below and column - 1 not in (-1, self.function_column) and not cells[column]:
            if not (self.table.is_transposed or self.heading(below[0], column)):
                break
            column -= 1
        return cells[column]


def find_frame(table: PlainTable, options: ImportOptions) -> OrientedTable:
    """Orient a table, and identify its header and body."""
    views = {FUNCTION_ROWS: lambda: table, FUNCTION_COLUMNS: table.transposed}
    for layout in [options.layout] if options.layout in views else views:
        view = views[layout]()
        if view.width > MAX_IMPORTED_RUNS:
            raise ValueError(
                f"{table.lines[0].path} exceeds the limit of {MAX_IMPORTED_RUNS:,} runs."
            )
        if (column := _function_column(view, options)) is not None:
            return _divide(view, column, options)
    return _divide(_numbered(table, options), 0, options)


def _is_labelled(cell: str, options: ImportOptions) -> bool:
    return bool(function_label(cell)) or squash(cell) in _squashed_names(options.suite)


@cache
def _squashed_names(suite: Suite) -> frozenset[str]:
    return frozenset(map(squash, suite.number_of))


def _is_function(cell: str, options: ImportOptions) -> bool:
    return bool(re.fullmatch(r"\d+(?:[.,]0*)?", cell)) or _is_labelled(cell, options)


def _function_column(table: PlainTable, options: ImportOptions) -> int | None:
    """Find the column of functions: the user's choice, labels such as F1, or the best heading."""
    stated = [name for role, name in options.columns if role == "function"]
    ranked = []
    for column in range(table.width):
        cells = [row[column] for row in table.rows[:_SAMPLE_ROWS] if row[column]]
        headings = cells[:_HEADER_ROWS]
        if stated:
            if any(squash(stated[0]) == squash(cell) for cell in headings if not is_number(cell)):
                return column
            continue
        ranks = [ranked_roles(cell)["function"] for cell in headings if role_of(cell) == "function"]
        labelled = sum(_is_labelled(cell, options) for cell in cells)
        is_a_heading = labelled == 1 and sum(map(is_value, cells)) > 0  # Of a turned table.
        others = sum(not role_of(cell) for cell in cells) - labelled
        if labelled and not is_a_heading and 2 * labelled >= others:
            ranked.append((min(ranks, default=1) - 0.5, -labelled, column))
        elif ranks and 3 * sum(_is_function(cell, options) for cell in cells) >= len(cells):
            ranked.append((min(ranks), 0, column))
    if stated and stated[0].isdecimal() and 0 < int(stated[0]) <= table.width:
        return int(stated[0]) - 1
    ranked.sort()
    if len(ranked) > 1 and ranked[0][:2] == ranked[1][:2]:
        first, second = ranked[0][-1], ranked[1][-1]
        if any(row[first] != row[second] for row in table.rows[1:]):
            raise table.ambiguity_error(
                "which column has the functions", "Pass --columns function=HEADING."
            )
    return ranked[0][-1] if ranked else None


def _numbered(table: PlainTable, options: ImportOptions) -> PlainTable:
    """Add a column of function labels to a bare matrix that has every function of the suite."""
    known = options.suite.functions
    numberings = {count: range(1, count + 1) for count in (known[-1], len(known))}
    numbers = {**numberings, **({} if options.renumbered else {len(known): known})}
    views = {FUNCTION_ROWS: table, FUNCTION_COLUMNS: table.transposed()}
    chosen = [views[options.layout]] if options.layout in views else list(views.values())
    fitting = [view for view in chosen if len(view.rows) in numbers]
    is_bare = all(is_number(cell) for row in table.rows for cell in row)
    if len(fitting) != 1 or not is_bare or any(map(_counts_up, views.values())):
        advice = (
            "Label the functions F1, F2, ..., name their column with --columns function=HEADING "
            f"or by its number, or give numbers alone for all {len(known)}."
        )
        if len(fitting) == 2 and is_bare:
            advice = f"Pass --layout {FUNCTION_ROWS} or --layout {FUNCTION_COLUMNS}."
        raise NoFunctions(
            *table.ambiguity_error("which numbers belong to which function", advice).args
        )
    (view,) = fitting
    rows = [[f"F{n}", *row] for n, row in zip(numbers[len(view.rows)], view.rows, strict=True)]
    lines = [view.lines[0], *view.lines] if view.is_transposed else view.lines
    return replace(view, rows=rows, lines=lines)


def _counts_up(table: PlainTable) -> bool:
    """Return whether the first column counts upwards, and so holds labels rather than errors."""
    firsts = [row[0] for row in table.rows]
    are_whole = len(firsts) > 2 and all(map(str.isdecimal, firsts))
    return are_whole and all(int(a) < int(b) for a, b in pairwise(firsts))


def _divide(table: PlainTable, column: int, options: ImportOptions) -> OrientedTable:
    """Give each row its role."""
    frame, section_dim = OrientedTable(table, column), 0
    stated = {squash(name) for _, name in options.columns}
    for place, row in enumerate(table.rows):
        label, filled = row[column], [cell for cell in row if cell]
        if len(filled) > 1 and _is_function(label, options):
            frame.body.append(place)
        elif any(row == table.rows[above] for above in frame.header):
            continue  # Joined files repeat their header.
        elif len(dims := _section_dims(row, options)) == 1:
            section_dim = dims.pop()
        elif role_of(label) in LABEL_ROLES[1:] or squash(label) in stated:
            frame.header.append(place)
        elif table.is_transposed and (label or frame.body) and role_of(label) != "function":
            frame.unused_parts.append(label or f"column {place + 1}")
        elif not frame.body:
            if label and not role_of(label) and _holds_results(row, frame):
                raise table.line(place, column).error(_NO_FUNCTION.format(label[:40]))
            is_unit_row = frame.header and all(map(is_unit, row))
            (frame.unit_rows if is_unit_row else frame.header).append(place)
        elif not any(map(is_value, row)) or _TOTAL.fullmatch(label) or role_of(label):
            frame.unused_parts.append(f"the row {' '.join(filled)[:30]!r}")
        elif label:
            raise table.line(place, column).error(_NO_FUNCTION.format(label[:40]))
        else:  # Its function stands in a merged cell above.
            frame.body.append(place)
        if section_dim:
            frame.section_dims[place] = section_dim
    return frame


def _holds_results(row: list[str], frame: OrientedTable) -> bool:
    """Tell a first row of results from a header, whose numbers count runs or dimensions upwards."""
    numbers = [cell for place, cell in enumerate(row) if place != frame.function_column and cell]
    if frame.header or not numbers:
        return any(map(is_value, numbers))
    counts_up = all(map(str.isdecimal, numbers)) and all(
        int(a) < int(b) for a, b in pairwise(numbers)
    )
    return all(map(is_value, numbers)) and not counts_up


def _section_dims(row: list[str], options: ImportOptions) -> set[int]:
    filled = [cell for cell in row if cell]
    is_title = len(filled) == 1 or "=" in filled
    if not (filled and is_title) or is_number(filled[0]):
        return set()
    return dims_in(" ".join(filled), options.suite.dims)
