"""Compare the data in a folder's tables with what its runs give today. Wording is not compared."""

import csv
import math
import re
import tempfile
from collections.abc import Collection, Iterator
from fnmatch import fnmatch
from pathlib import Path

from ipog_mvmo._compat import REVISED_TABLES, WORDS
from ipog_mvmo.reporting.latex import read_latex_document
from ipog_mvmo.reporting.writing import ALL_TABLES, TABLE_FORMATS
from ipog_mvmo.results.files import read_stored
from ipog_mvmo.workflow.reports import write_tables

_SUMMING = 1e-14  # Versions of pandas add up a mean in different ways, which moves its last bits.
_FLOATS_SINCE = 2  # The edition.
_NUMBER = re.compile(r"[-+]?\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?")
_LATEX_COMMAND = re.compile(r"\\[A-Za-z]+ ?")

_Grid = list[tuple[int, list[str]]]  # The headings, then the rows, each with its line's number.


def check_tables(folder: Path) -> tuple[list[str], list[str]]:
    """Return the problems, and what could not be compared."""
    problems: list[str] = []
    left_out: list[str] = []
    revised: list[str] = []
    with tempfile.TemporaryDirectory() as scratch:
        try:
            write_tables(folder, Path(scratch))
            # The folder's own list counts, because a later release may make more tables.
            listing = read_stored(folder / "tables" / ALL_TABLES).decode(errors="replace")
        except ValueError as error:
            return [f"The tables cannot be compared: {error}"], []
        edition, names = read_latex_document(listing)
        formats = [
            suffix for suffix in TABLE_FORMATS if suffix != "tex" or edition >= _FLOATS_SINCE
        ]
        if len(formats) < len(TABLE_FORMATS):
            left_out.append("the LaTeX, which an earlier release laid out otherwise")
        files = {name: [f"{name}.{suffix}" for suffix in formats] for name in names}
        files |= {path.stem: [path.name] for path in folder.glob("tables/verdict.md")}
        for name, own in files.items():
            revised_in, columns = REVISED_TABLES.get(name, (0, ()))
            if revised_in > edition:
                own = own[:1] if columns else []
                revised.append(f"parts of {name}" if columns else name)
            for file in own:
                stored, fresh = folder / "tables" / file, Path(scratch, file)
                problems += _compare(stored, fresh, columns if revised_in > edition else ())
    if revised:
        left_out.append(f"what an earlier release computed otherwise: {', '.join(revised)}")
    return problems, left_out


def _compare(stored: Path, fresh: Path, revised: Collection[str]) -> Iterator[str]:
    """Name the first cell that differs."""
    file = f"tables/{stored.name}"
    if not fresh.exists():
        yield f"{file} has no runs behind it."
        return
    try:
        (_, old_headings), *old_rows = _read_grid(stored) or [(0, [])]
    except (OSError, csv.Error) as error:
        yield f"{file} cannot be read: {error}."
        return
    (_, new_headings), *new_rows = _read_grid(fresh) or [(0, [])]
    if len(old_rows) != len(new_rows):
        yield f"{file} has {len(old_rows)} rows; the runs give {len(new_rows)}."
        return
    pairs = _pair_columns(old_headings, new_headings, revised)
    for (number, old_row), (_, new_row) in zip(old_rows, new_rows, strict=True):
        for old_place, new_place in pairs:
            old, new = "".join(old_row[old_place:][:1]), "".join(new_row[new_place:][:1])
            if not _hold_the_same_data(WORDS.get(old, old), new):
                yield f"{file}, line {number}, has {old!r}; the runs give {new!r}."
                return


def _pair_columns(
    old: list[str], new: list[str], revised: Collection[str]
) -> list[tuple[int, int]]:
    """By place if the tables are equally wide, so that a heading may be reworded; else by name."""
    if len(old) == len(new) and not revised:
        return [(place, place) for place in range(len(old))]
    kept = [name for name in old if name in new and not any(fnmatch(name, r) for r in revised)]
    return [(old.index(name), new.index(name)) for name in kept]


def _read_grid(path: Path) -> _Grid:
    lines = list(enumerate(path.read_text("utf-8-sig", "replace").splitlines(), start=1))
    if path.suffix == ".csv":
        return [(number, next(csv.reader([line]))) for number, line in lines if line]
    if path.suffix == ".md":
        return [(n, line[2:-2].split(" | ")) for n, line in lines if line.startswith("| ")]
    # A LaTeX table may come in parts of different widths, so each cell is a row of its own here.
    grid, is_body = [(0, ["cell"])], False
    for number, line in lines:
        is_body = line == r"\midrule" or (is_body and line != r"\bottomrule")
        if is_body and " & " in line:
            grid += [(number, [cell]) for cell in line.rstrip("\\ ").split(" & ")]
    return grid


def _hold_the_same_data(old: str, new: str) -> bool:
    """A number or a single word is data. Of a phrase, only its numbers are."""
    if old == new:
        return True
    try:
        return math.isclose(float(old), float(new), rel_tol=_SUMMING)
    except ValueError:
        return _is_phrase(old) and _is_phrase(new) and _NUMBER.findall(old) == _NUMBER.findall(new)


def _is_phrase(cell: str) -> bool:
    words = re.findall(r"[^\W\d]{2,}", _LATEX_COMMAND.sub("", cell))
    return bool(words) and " " in cell.strip()
