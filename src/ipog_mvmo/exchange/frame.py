"""Find a table's functions, turn it so that they run down it, and tell its header from its body."""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise

from ipog_mvmo.exchange.lines import is_number
from ipog_mvmo.exchange.plain_table import PlainTable
from ipog_mvmo.exchange.reading import FUNCTION_COLUMNS, FUNCTION_ROWS, MAX_RUNS, Reading
from ipog_mvmo.exchange.roles import LABELS, is_unit, ranked_roles, role_of
from ipog_mvmo.exchange.spelling import dims_in, function_label, is_value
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
class Frame:
    table: PlainTable
    function_column: int
    header: list[int] = field(default_factory=list)  # Rows of the table, as is `body`.
    body: list[int] = field(default_factory=list)
    unit_rows: list[int] = field(default_factory=list)  # Between the two.
    section_dims: dict[int, int] = field(default_factory=dict)  # From rows such as `D = 30` above.
    left_alone: list[str] = field(default_factory=list)

    def cells(self, column: int) -> list[str]:
        return [self.table.rows[row][column] for row in self.body]

    def heading(self, row: int, column: int) -> str:
        """Return a cell above the body. An upper heading spans blank cells, as if merged."""
        cells, below = self.table.rows[row], [r for r in self.header if r > row]
        while below and column - 1 not in (-1, self.function_column) and not cells[column]:
            if not (self.table.is_turned or self.heading(below[0], column)):
                break
            column -= 1
        return cells[column]


def find_frame(table: PlainTable, reading: Reading) -> Frame:
    views = {FUNCTION_ROWS: lambda: table, FUNCTION_COLUMNS: table.turned}
    for layout in [reading.layout] if reading.layout in views else views:
        view = views[layout]()
        if view.width > MAX_RUNS:
            raise ValueError(f"{table.lines[0].path} exceeds the limit of {MAX_RUNS:,} runs.")
        if (column := _function_column(view, reading)) is not None:
            return _divide(view, column, reading)
    return _divide(_numbered(table, reading), 0, reading)


def _is_labelled(cell: str, reading: Reading) -> bool:
    names = (squash(problem.name) for problem in reading.suite.problems.values())
    return bool(function_label(cell)) or squash(cell) in names


def _is_function(cell: str, reading: Reading) -> bool:
    return bool(re.fullmatch(r"\d+(?:[.,]0*)?", cell)) or _is_labelled(cell, reading)


def _function_column(table: PlainTable, reading: Reading) -> int | None:
    """The user's choice, then labels such as F1, then numbers below the best heading."""
    stated = [name for role, name in reading.columns if role == "function"]
    ranked = []
    for column in range(table.width):
        cells = [row[column] for row in table.rows[:_SAMPLE_ROWS] if row[column]]
        headings = cells[:_HEADER_ROWS]
        if stated:
            if any(squash(stated[0]) == squash(cell) for cell in headings if not is_number(cell)):
                return column
            continue
        ranks = [ranked_roles(cell)["function"] for cell in headings if role_of(cell) == "function"]
        labelled = sum(_is_labelled(cell, reading) for cell in cells)
        is_a_heading = labelled == 1 and sum(map(is_value, cells)) > 0  # Of a turned table.
        others = sum(not role_of(cell) for cell in cells) - labelled
        if labelled and not is_a_heading and 2 * labelled >= others:
            ranked.append((min(ranks, default=1) - 0.5, -labelled, column))
        elif ranks and 3 * sum(_is_function(cell, reading) for cell in cells) >= len(cells):
            ranked.append((min(ranks), 0, column))
    if stated and stated[0].isdecimal() and 0 < int(stated[0]) <= table.width:
        return int(stated[0]) - 1
    ranked.sort()
    if len(ranked) > 1 and ranked[0][:2] == ranked[1][:2]:
        first, second = ranked[0][-1], ranked[1][-1]
        if any(row[first] != row[second] for row in table.rows[1:]):
            raise table.doubt("which column has the functions", "Pass --columns function=HEADING.")
    return ranked[0][-1] if ranked else None


def _numbered(table: PlainTable, reading: Reading) -> PlainTable:
    """Numbers alone, for every function of the suite, get a first column that counts them."""
    known = reading.suite.functions
    numberings = {count: range(1, count + 1) for count in (known[-1], len(known))}
    numbers = {**numberings, **({} if reading.renumbered else {len(known): known})}
    views = {FUNCTION_ROWS: table, FUNCTION_COLUMNS: table.turned()}
    chosen = [views[reading.layout]] if reading.layout in views else list(views.values())
    fitting = [view for view in chosen if len(view.rows) in numbers]
    is_bare = all(is_number(cell) for row in table.rows for cell in row)
    if len(fitting) != 1 or not is_bare or any(map(_counts_up, views.values())):
        advice = (
            "Label the functions F1, F2, ..., name their column with --columns function=HEADING "
            f"or by its number, or give numbers alone for all {len(known)}."
        )
        if len(fitting) == 2 and is_bare:
            advice = f"Pass --layout {FUNCTION_ROWS} or --layout {FUNCTION_COLUMNS}."
        raise NoFunctions(*table.doubt("which numbers belong to which function", advice).args)
    (view,) = fitting
    rows = [[f"F{n}", *row] for n, row in zip(numbers[len(view.rows)], view.rows, strict=True)]
    lines = [view.lines[0], *view.lines] if view.is_turned else view.lines
    return replace(view, rows=rows, lines=lines)


def _counts_up(table: PlainTable) -> bool:
    """Whether the first column holds labels, which would pass for errors."""
    firsts = [row[0] for row in table.rows]
    are_whole = len(firsts) > 2 and all(map(str.isdecimal, firsts))
    return are_whole and all(int(a) < int(b) for a, b in pairwise(firsts))


def _divide(table: PlainTable, column: int, reading: Reading) -> Frame:
    """Give each row its role."""
    frame, section_dim = Frame(table, column), 0
    stated = {squash(name) for _, name in reading.columns}
    for place, row in enumerate(table.rows):
        label, filled = row[column], [cell for cell in row if cell]
        if len(filled) > 1 and _is_function(label, reading):
            frame.body.append(place)
        elif any(row == table.rows[above] for above in frame.header):
            continue  # Joined files repeat their header.
        elif len(dims := _section_dims(row, reading)) == 1:
            section_dim = dims.pop()
        elif role_of(label) in LABELS[1:] or squash(label) in stated:
            frame.header.append(place)
        elif table.is_turned and (label or frame.body) and role_of(label) != "function":
            frame.left_alone.append(label or f"column {place + 1}")
        elif not frame.body:
            if label and not role_of(label) and _holds_results(row, frame):
                raise table.line(place, column).error(_NO_FUNCTION.format(label[:40]))
            is_unit_row = frame.header and all(map(is_unit, row))
            (frame.unit_rows if is_unit_row else frame.header).append(place)
        elif not any(map(is_value, row)) or _TOTAL.fullmatch(label) or role_of(label):
            frame.left_alone.append(f"the row {' '.join(filled)[:30]!r}")
        elif label:
            raise table.line(place, column).error(_NO_FUNCTION.format(label[:40]))
        else:  # Its function stands in a merged cell above.
            frame.body.append(place)
        if section_dim:
            frame.section_dims[place] = section_dim
    return frame


def _holds_results(row: list[str], frame: Frame) -> bool:
    """Tell a first row of results from a header, whose numbers count runs or dimensions upwards."""
    numbers = [cell for place, cell in enumerate(row) if place != frame.function_column and cell]
    if frame.header or not numbers:
        return any(map(is_value, numbers))
    counts_up = all(map(str.isdecimal, numbers)) and all(
        int(a) < int(b) for a, b in pairwise(numbers)
    )
    return all(map(is_value, numbers)) and not counts_up


def _section_dims(row: list[str], reading: Reading) -> set[int]:
    filled = [cell for cell in row if cell]
    is_title = len(filled) == 1 or "=" in filled
    if not (filled and is_title) or is_number(filled[0]):
        return set()
    return dims_in(" ".join(filled), reading.suite.dims)
