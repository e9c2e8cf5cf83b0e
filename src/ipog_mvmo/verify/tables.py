"""Compare a folder's tables with those that its runs give now."""

import csv
import math
import tempfile
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path

from ipog_mvmo.reporting.writing import ALL_TABLES
from ipog_mvmo.reports.choice import write_tables
from ipog_mvmo.results.files import read_stored
from ipog_mvmo.results.rows import Row

_SUMMATION_TOLERANCE = 1e-14  # Versions of pandas add up a mean in different orders.


def check_tables(folder: Path) -> tuple[list[str], list[str]]:
    """Return the problems, and what another version wrote that today's code does not give."""
    stored = folder / "tables"
    with tempfile.TemporaryDirectory() as scratch:
        fresh = Path(scratch)
        try:
            write_tables(folder, fresh)
            old, new = (read_stored(each / ALL_TABLES).splitlines() for each in (stored, fresh))
        except ValueError as error:
            return [f"The tables cannot be compared: {error}"], []
        if old[:1] == new[:1]:  # That line names the version.
            return list(_compare_all_files(stored, fresh)), []
        tables = (_unconfirmed_in(path, fresh / path.name) for path in sorted(stored.glob("*.csv")))
        return [], ["the Markdown, LaTeX and text files", *filter(None, tables)]


def _compare_all_files(stored: Path, fresh: Path) -> Iterator[str]:
    for path in sorted(fresh.iterdir()):
        compare = _compare_csv if path.suffix == ".csv" else _compare_text
        if problem := compare(stored / path.name, path):
            yield problem


def _unconfirmed_in(stored: Path, fresh: Path) -> str:
    """Name the table, or those of its columns, that the runs do not give. Rows are found by key."""
    try:
        (header, *rows), (new_header, *new_rows) = _read_csv(stored), _read_csv(fresh)
    except (ValueError, csv.Error):
        return stored.stem
    old = [dict(zip(header, row, strict=True)) for row in rows]
    new = [dict(zip(new_header, row, strict=True)) for row in new_rows]
    shared = [name for name in header if name in new_header]
    prefixes = (shared[:count] for count in range(len(shared) + 1))
    keys = next((k for k in prefixes if len(_by_key(old, k)) == len(old)), shared)
    old_by_key, new_by_key = _by_key(old, keys), _by_key(new, keys)
    if old_by_key.keys() != new_by_key.keys():
        return stored.stem
    pairs = [(row, new_by_key[key]) for key, row in old_by_key.items()]
    differing = [
        name
        for name in header
        if name not in shared or not all(_are_equal(a[name], b[name]) for a, b in pairs)
    ]
    return f"{stored.stem} ({', '.join(differing)})" if differing else ""


def _by_key(rows: list[Row], columns: list[str]) -> dict[tuple[str, ...], Row]:
    return {tuple(row[column] for column in columns): row for row in rows}


def _compare_text(stored: Path, fresh: Path) -> str | None:
    """Describe the first line that differs. Line ends and a byte-order mark do not count."""
    try:
        old_lines, new_lines = (read_stored(path).splitlines() for path in (stored, fresh))
    except ValueError as error:
        return f"tables/{stored.name} cannot be read: {error}"
    for number, lines in enumerate(zip_longest(old_lines, new_lines), start=1):
        if lines[0] != lines[1]:
            old, new = ((line or b"").decode(errors="replace")[:200] for line in lines)
            return f"tables/{stored.name}, line {number}, has {old!r}; the runs give {new!r}."
    return None


def _compare_csv(stored: Path, fresh: Path) -> str | None:
    """Describe the first difference."""
    file = f"tables/{stored.name}"
    try:
        old_rows, new_rows = _read_csv(stored), _read_csv(fresh)
    except (ValueError, csv.Error) as error:
        return f"{file} cannot be read: {error}"
    if old_rows[:1] != new_rows[:1]:
        old, new = (", ".join(rows[0] if rows else ()) for rows in (old_rows, new_rows))
        return f"{file} has the columns {old}; the runs give {new}."
    if len(old_rows) != len(new_rows):
        return f"{file} has {len(old_rows) - 1} rows; the runs give {len(new_rows) - 1}."
    for number, rows in enumerate(zip(old_rows, new_rows, strict=True), start=1):
        for old, new in zip(*rows, strict=True):
            if not _are_equal(old, new):
                return f"{file}, line {number}, has {old!r}; the runs give {new!r}."
    return None


def _read_csv(path: Path) -> list[list[str]]:
    rows = list(filter(None, csv.reader(read_stored(path).decode(errors="replace").splitlines())))
    if len(set(map(len, rows))) > 1:
        raise ValueError("its rows differ in length.")
    return rows


def _are_equal(old: str, new: str) -> bool:
    try:
        return old == new or math.isclose(float(old), float(new), rel_tol=_SUMMATION_TOLERANCE)
    except ValueError:
        return False
