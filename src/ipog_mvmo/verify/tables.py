"""Compare a folder's tables with those that its runs give now."""

import csv
import math
import tempfile
from collections.abc import Collection, Iterator
from fnmatch import fnmatch
from itertools import zip_longest
from pathlib import Path

from ipog_mvmo._compat import REVISED_COLUMNS, REVISED_WORDS
from ipog_mvmo.reporting.latex import read_latex_document
from ipog_mvmo.reporting.writing import ALL_TABLES
from ipog_mvmo.results.files import read_stored
from ipog_mvmo.workflow.reports import write_tables

_SUMMATION_TOLERANCE = 1e-14  # Versions of pandas add up a mean in different orders.


def check_tables(folder: Path) -> tuple[list[str], list[str]]:
    """Return the problems that were found, and what could not be checked."""
    stored = folder / "tables"
    with tempfile.TemporaryDirectory() as scratch:
        fresh = Path(scratch)
        try:
            write_tables(folder, fresh)
            listing = read_stored(stored / ALL_TABLES).decode(errors="replace")
        except ValueError as error:
            return [f"The tables cannot be compared: {error}"], []
        edition, is_current, names = read_latex_document(listing)
        if is_current:
            return list(_compare_all_files(stored, fresh)), []
        problems, skipped = _compare_earlier_csvs(stored, fresh, names, edition)
    unchecked = ["the Markdown, LaTeX and text files, which another version wrote"]
    if skipped:
        unchecked.append(f"what that version computed differently: {', '.join(skipped)}")
    return problems, unchecked


def _compare_all_files(stored: Path, fresh: Path) -> Iterator[str]:
    for path in sorted(fresh.iterdir()):
        compare = _compare_csv if path.suffix == ".csv" else _compare_text
        if problem := compare(stored / path.name, path):
            yield problem


def _compare_earlier_csvs(
    stored: Path, fresh: Path, names: list[str], edition: int
) -> tuple[list[str], list[str]]:
    """Return the problems, and the tables that differ only where a later edition revised them."""
    problems, skipped = [], []
    unlisted = [path.stem for path in fresh.glob("*.csv") if (stored / path.name).exists()]
    for name in sorted({*names, *unlisted}):
        files = stored / f"{name}.csv", fresh / f"{name}.csv"
        later = [tables for since, tables in REVISED_COLUMNS.items() if since > edition]
        revised = [pattern for tables in later for pattern in tables.get(name, ())]
        if _compare_csv(*files, is_earlier=True) is None:
            continue
        if "*" not in revised and (problem := _compare_csv(*files, True, revised)):
            problems.append(problem)
        else:
            skipped.append(name if "*" in revised else f"parts of {name}")
    return problems, skipped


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


def _compare_csv(
    stored: Path, fresh: Path, is_earlier: bool = False, ignored: Collection[str] = ()
) -> str | None:
    """Describe the first difference outside the columns that match an `ignored` pattern."""
    file = f"tables/{stored.name}"
    if not fresh.exists():
        return f"{file} has no runs behind it."
    try:
        old_rows, new_rows = _read_csv(stored, ignored), _read_csv(fresh, ignored)
    except (ValueError, csv.Error) as error:
        return f"{file} cannot be read: {error}"
    if old_rows[:1] != new_rows[:1]:
        old, new = (", ".join(rows[0] if rows else ()) for rows in (old_rows, new_rows))
        return f"{file} has the columns {old}; the runs give {new}."
    if len(old_rows) != len(new_rows):
        return f"{file} has {len(old_rows) - 1} rows; the runs give {len(new_rows) - 1}."
    for number, rows in enumerate(zip(old_rows, new_rows, strict=True), start=1):
        for old, new in zip(*rows, strict=True):
            is_reworded = is_earlier and REVISED_WORDS.get(old) == new
            if not (is_reworded or _are_equal(old, new)):
                return f"{file}, line {number}, has {old!r}; the runs give {new!r}."
    return None


def _read_csv(path: Path, ignored: Collection[str]) -> list[list[str]]:
    rows = list(filter(None, csv.reader(read_stored(path).decode(errors="replace").splitlines())))
    if len(set(map(len, rows))) > 1:
        raise ValueError("its rows differ in length.")
    header = rows[0] if rows else []
    kept = [k for k, name in enumerate(header) if not any(fnmatch(name, p) for p in ignored)]
    return [[row[k] for k in kept] for row in rows]


def _are_equal(old: str, new: str) -> bool:
    try:
        return old == new or math.isclose(float(old), float(new), rel_tol=_SUMMATION_TOLERANCE)
    except ValueError:
        return False
