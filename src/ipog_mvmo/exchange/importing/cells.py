"""Split lines of text into rectangular tables of cells."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ipog_mvmo.exchange.importing.headings import LABEL_ROLES, STATISTIC_ROLES, role_of
from ipog_mvmo.exchange.importing.lines import Line, without
from ipog_mvmo.exchange.importing.markup import marked_up_tables
from ipog_mvmo.exchange.importing.notation import function_label, is_value, normalise_numbers

_BLANKS = ""  # As a delimiter.
_SAMPLE_LINES, _SAMPLE_LENGTH = 60, 4000


@dataclass
class PlainTable:
    """A rectangle of text cells, with the lines above and below it."""

    rows: list[list[str]]
    lines: list[Line]  # Of the rows or, if it was turned, of the columns.
    titles: list[Line] = field(default_factory=list)
    is_transposed: bool = False
    notes: list[Line] = field(default_factory=list)  # The lines below it.

    @property
    def width(self) -> int:
        return len(self.rows[0])

    def transposed(self) -> "PlainTable":
        """Return the table with its rows and columns exchanged."""
        columns = [list(column) for column in zip(*self.rows, strict=True)]
        return replace(self, rows=columns, is_transposed=not self.is_transposed)

    def line(self, row: int, column: int) -> Line:
        """Return the source line of a cell."""
        return self.lines[column if self.is_transposed else row]

    def ambiguity_error(self, what: str, advice: str) -> ValueError:
        """Return the error for an ambiguous table, which shows its first cells."""
        rows = (self.transposed() if self.is_transposed else self).rows
        shown = ["  " + "  ".join(cell[:14] for cell in row[:7]) for row in rows[:3]]
        problem = f"cannot tell {what} in these {len(rows)} rows of {len(rows[0])} cells:"
        return self.lines[0].error("\n".join([problem, *shown, advice]))


def plain_tables(lines: list[Line], path: Path, ignored: Sequence[str] = ()) -> list[PlainTable]:
    """Return the tables in these lines."""
    if not lines:
        raise ValueError(f"{path} is empty.")
    if marked_up := marked_up_tables(lines):
        # Again, because the user quotes a text as it reads without its markup.
        marked_up = [without(table, ignored) for table in marked_up]
        with_numbers = [table for table in marked_up if _count_values(table, "\t")]
        return [_square(table, "\t") for table in with_numbers or marked_up]
    return [_square(lines, _delimiter(lines))]


def _delimiter(lines: list[Line]) -> str:
    """Choose the delimiter.

    Decimal commas would pass for delimiters, so a comma is tried only if no other is there.
    """
    sample = [line._replace(text=line.text[:_SAMPLE_LENGTH]) for line in lines[:_SAMPLE_LINES]]
    with_digits = [line.text for line in sample if any(map(str.isdecimal, line.text))]
    others = [
        mark for mark in ";\t|" if 2 * sum(mark in t for t in with_digits) >= len(with_digits)
    ]
    if others and _count_values(sample, others[0]):
        return others[0]
    is_spaced = 2 * sum(", " in text for text in with_digits) > len(with_digits)
    return max(
        [",", _BLANKS] if is_spaced else [_BLANKS, ","],
        key=lambda mark: _count_values(sample, mark),
    )


def _split(line: Line, delimiter: str) -> list[str]:
    if (
        line.text.startswith(("#", "%")) and line.text[1:2] not in ",;\t|R"
    ):  # A header as a comment.
        line = line._replace(text=line.text.lstrip("#% "))
    if delimiter != _BLANKS:
        return line.split(delimiter)
    cells = line._replace(text=" ".join(normalise_numbers(line.text).split())).split(" ")
    is_second_statistic = role_of(cells[0]) in STATISTIC_ROLES and any(map(is_value, cells))
    return ["", *cells] if is_second_statistic else cells  # Blanks cannot show an empty first cell.


def _count_values(lines: list[Line], delimiter: str) -> int:
    """Count the rows of data that a delimiter gives, and the numbers in them."""
    rows = filter(_is_data, (_split(line, delimiter) for line in lines))
    return sum(1 + sum(map(is_value, row)) for row in rows)


def _square(lines: list[Line], delimiter: str) -> PlainTable:
    """Set aside the titles above and the notes below, and refuse a row of another width."""
    rows = [_split(line, delimiter) for line in lines]
    is_data = list(map(_is_data, rows))
    if not any(is_data):
        has_header = is_header(rows[0] if rows[0][1:] else lines[0].split(","))
        raise lines[0].error("no runs follow the header." if has_header else "found no table here.")
    first, last = is_data.index(True), len(rows) - 1 - is_data[::-1].index(True)
    widths = Counter(len(row) for row, has_data in zip(rows, is_data, strict=True) if has_data)
    width = max(widths, key=lambda each: (widths[each], -each))
    above = [place for place in range(first) if sum(map(bool, rows[place])) > 1]
    if above and is_header(rows[above[-1]]) and len(rows[above[-1]]) == width:
        first = above[-1] + 1  # Between a header and its numbers may stand the title of a group.
    if first and is_header(rows[first - 1]) and len(rows[first - 1]) in widths:
        width = len(rows[first - 1])
    while first and _fits_as_header(rows[first - 1], rows[first], width, delimiter):
        first -= 1
    if first and is_header(rows[first - 1]) and not is_header(rows[first]):
        has_deviations = any("±" in cell or "(" in cell for cell in rows[first])
        if not has_deviations:  # Then the cells have slipped out of their columns.
            problem = f"this header has {len(rows[first - 1])} cells, but the rows have {width}."
            raise lines[first - 1].error(problem)

    table = PlainTable([], [], lines[:first], notes=lines[last + 1 :])
    for place in range(first, last + 1):
        row = rows[place]
        if not is_data[place] and len(row) < width:
            row = [*row, *[""] * (width - len(row))]
        elif not is_data[place] and len(row) > width and delimiter == _BLANKS:
            row = [" ".join(row), *[""] * (width - 1)]
        if len(row) < width or any(row[width:]):
            others = "the header has" if is_header(rows[first]) else "other rows have"
            raise lines[place].error(f"{len(row)} cells, but {others} {width}.")
        table.rows.append(row[:width])
        table.lines.append(lines[place])
    used = [k for k in range(width) if any(row[k] for row in table.rows)]
    if len(used) < width:
        table.rows = [[row[k] for k in used] for row in table.rows]
    return table


def _is_data(row: list[str]) -> bool:
    """Return whether a row holds results. A title may have a number, and a row one bad value."""
    filled = [cell for cell in row if cell]
    if len(filled) < 2:
        return False
    has_label = bool(function_label(filled[0])) and len(filled[0].split()) == 1
    # A number with an unknown LaTeX command counts, so that it is refused and not passed over.
    values = sum(is_value(c) or ("\\" in c and has_label) for c in filled[:40])
    if has_label and (values or any(map(role_of, filled[1:])) or len(filled) < 4):
        return True
    is_sentence = filled[-1] == row[-1] and values == 1 and sum(map(str.isalpha, filled)) > 2
    return values > 0 and not is_sentence and not {"=", "Table"} & set(filled)


def is_header(row: list[str]) -> bool:
    """Return whether a row consists mostly of known headings."""
    roles = [role for role in map(role_of, row) if role in (*LABEL_ROLES, *STATISTIC_ROLES)]
    return len(roles) > 1 and 3 * len(roles) >= len(row) and not any(map(is_value, row))


def _fits_as_header(row: list[str], below: list[str], width: int, delimiter: str) -> bool:
    """Return whether a row is a header of the one below. A missing corner cell is inserted."""
    if delimiter == _BLANKS and not _is_data(below):
        return False  # Nothing shows which columns an upper heading spans.
    if len(row) == width - 1 and role_of(row[0]) not in LABEL_ROLES and _is_data(below):
        is_labelled = delimiter == _BLANKS or (width > 3 and all(map(role_of, row)))
        if is_labelled and not {"=", "Table"} & set(row):
            row.insert(0, "")
    filled = sum(map(bool, row))
    is_as_wide = len(row) >= width and not any(row[width:])
    return is_as_wide and (filled >= min(2, width - 1) or role_of(row[0]) in LABEL_ROLES)
