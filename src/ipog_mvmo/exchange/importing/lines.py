"""Read lines and numbers from text files as editors, programs and spreadsheets save them."""

import csv
import math
import re
import unicodedata
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from typing import IO, NamedTuple

from ipog_mvmo.text.encoding import decode

MAX_FILE_BYTES = 32 * 2**20
MAX_LINES, MAX_CELLS, MAX_LINE_LENGTH = 150_000, 2_000_000, 100_000

_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


class Line(NamedTuple):
    """A line of text with its file and number, for error messages."""

    path: Path
    number: int
    text: str

    def __str__(self) -> str:
        return f"{self.path}, line {self.number}"

    def error(self, problem: str) -> ValueError:
        """Return a ValueError that names this line."""
        return ValueError(f"{self}: {problem}")

    def split(self, delimiter: str) -> list[str]:
        """Split the line into cells, as CSV."""
        try:
            cells = next(csv.reader([self.text], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise self.error(str(error)) from None
        return [cell.strip() for cell in cells]


def read_limited(stream: IO[bytes], path: Path, room: int | None = None) -> bytes:
    """Read no further than the limit, however much an archive would unpack to."""
    room = MAX_FILE_BYTES if room is None else room
    content = stream.read(room + 1)
    if len(content) > room:
        raise ValueError(f"{path} is larger than the limit of {MAX_FILE_BYTES // 2**20} MB.")
    return content


def read_lines(path: Path) -> list[Line]:
    """Return the non-blank lines of a file."""
    with path.open("rb") as file:
        return lines_of(read_limited(file, path), path)


def check_size(path: Path, lines: int, cells: int, max_cells: int | None = None) -> None:
    """Raise ValueError for too many lines or cells, before they are parsed into memory."""
    most = max_cells or MAX_CELLS
    if lines > MAX_LINES or cells > most:
        raise ValueError(f"{path} exceeds the limit of {MAX_LINES:,} lines or {most:,} cells.")


def count_cells(text: str) -> int:
    """Return an upper estimate of the number of cells, from the delimiters."""
    blanks = sum(1 for _ in islice(re.finditer(r"[^\S\t\r\n]+", text), MAX_CELLS + 1))
    return max(blanks, *map(text.count, ",;\t|"))


def lines_of(content: bytes, path: Path) -> list[Line]:
    """Return the lines of a file that hold anything."""
    text = decode(content, path)
    check_size(path, max(map(text.count, "\r\n")), count_cells(text))
    lines = []
    for number, raw in enumerate(re.split(r"\r\n|\r|\n", text), start=1):
        if len(raw) > MAX_LINE_LENGTH:
            raise Line(path, number, raw).error(
                f"over the limit of {MAX_LINE_LENGTH:,} characters."
            )
        line = unicodedata.normalize("NFC", raw)
        line = line.replace("\N{MINUS SIGN}", "-").replace("\N{NO-BREAK SPACE}", " ")
        if line.strip(' \t,;"\x1a'):
            lines.append(Line(path, number, line))
    return lines


def without(lines: list[Line], texts: Iterable[str]) -> list[Line]:
    """Remove the texts from the lines, with any brackets that hold nothing else."""
    for text in map(re.escape, texts):
        pattern = re.compile(rf" ?[(\[]{text}[)\]]|{text}")
        lines = [line._replace(text=pattern.sub("", line.text)) for line in lines]
    return lines


def is_number(cell: str) -> bool:
    """Return whether a cell is a number, with a decimal point or comma."""
    return bool(_NUMBER.fullmatch(cell.replace(",", ".")))


def is_unknown(cell: str) -> bool:
    """Return whether a cell marks a missing value."""
    return cell.casefold() in ("", "na", "n/a", "nan", "null", "none")


def parse_number(cell: str) -> float:
    """Read a finite number with a decimal point or a decimal comma."""
    value = float(cell.replace(",", ".")) if is_number(cell) else math.nan
    if not math.isfinite(value):
        problem = f"{cell[:40]!r} is not a finite number." if cell else "a value is missing."
        if command := re.search(r"\\[A-Za-z]+", cell):
            problem += (
                f" If the command {command[0]} changes no number, pass --ignore '{command[0]}'."
            )
        raise ValueError(problem)
    return value


def parse_whole(cell: str) -> int:
    """Read a count, which may be written `100000`, `1e5` or `100000.0`."""
    if cell.isdecimal():
        return int(cell)
    if _MAYBE_THOUSANDS.fullmatch(cell):
        raise ValueError(f"{cell!r} is ambiguous. Write whole numbers without separators.")
    value = parse_number(cell)
    if value < 0 or not value.is_integer():
        raise ValueError(f"{cell!r} is not a whole number of 0 or more.")
    return int(value)


def check_decimal_marks(cells: Iterable[tuple[Line, str]]) -> None:
    """Refuse a file in which a comma or a point might be a thousands separator."""
    marked = [(line, cell) for line, cell in cells if "," in cell or "." in cell]
    if not marked:
        return
    first_line, first = marked[0]
    for line, cell in marked:
        if ("," in cell) != ("," in first):
            raise line.error(
                f"{cell[:40]!r} and {first[:40]!r} (line {first_line.number}) mix commas and "
                "points. Use one decimal mark and no thousands separators."
            )
    # Semicolons between cells go with decimal commas; any other delimiter goes with points.
    unexpected_mark = ("," in first) != (";" in first_line.text)
    if unexpected_mark and all(_MAYBE_THOUSANDS.fullmatch(cell) for _, cell in marked):
        raise first_line.error(
            f"{first!r} is ambiguous: its mark may separate decimals or thousands. "
            "Save the numbers in scientific notation."
        )
