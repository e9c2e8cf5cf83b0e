"""Read a tidy CSV: a header, then one row a run, or one row a case."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from ipog_mvmo.benchmarks.registry import load_suite, parse_dim
from ipog_mvmo.exchange.lines import Line, check_decimal_marks, parse_whole, read_lines
from ipog_mvmo.exchange.runs import (
    MAX_RUNS,
    ImportedRun,
    Reading,
    first_rise,
    parse_error,
    select_algorithm,
)
from ipog_mvmo.results.rows import CHECKPOINT_COLUMNS
from ipog_mvmo.text.names import squash

REQUIRED = ("function", "dim", "seed", "error")
OPTIONAL = ("suite", "algorithm", "evaluations", *CHECKPOINT_COLUMNS)
MAX_TITLE_LINES, _LONGEST_HEADER = 20, 10_000

_STATISTICS = ("best", "worst", "mean", "median", "std")
_COLUMN_NAMES = {squash(column): column for column in (*REQUIRED, *OPTIONAL, *_STATISTICS)} | {
    "d": "dim",
    "dimension": "dim",
    "nfev": "evaluations",
    "evals": "evaluations",
}
_DELIMITERS = ",;\t| "
_UNKNOWN = ("", "na", "n/a", "nan", "null", "none")

T = TypeVar("T")


class _Row(NamedTuple):
    line: Line
    cells: dict[str, str]

    def has(self, column: str) -> bool:
        return self.cells.get(column, "").casefold() not in _UNKNOWN

    def read(self, column: str, parse: Callable[[str], T]) -> T:
        try:
            return parse(self.cells.get(column, ""))
        except ValueError as error:
            raise self.line.error(f"column {column!r}: {error}") from None

    def case(self, reading: Reading | None = None) -> tuple[str, int, int]:
        reading = self.reading(reading or Reading())
        dim = (
            self.read("dim", partial(parse_dim, reading.suite))
            if "dim" in self.cells or not reading.dim
            else reading.dim
        )
        return reading.suite.name, self.read("function", reading.function), dim

    def reading(self, given: Reading) -> Reading:
        """A row's own suite overrides the given one."""
        return replace(given, suite=self.read("suite", load_suite)) if self.has("suite") else given


def is_tidy(lines: list[Line]) -> bool:
    """Whether a header names a column of seeds or of errors, beside one of functions."""
    headers = (set(_columns(line, d)) for line in _possible_headers(lines) for d in _DELIMITERS)
    return any("function" in columns and columns & {"seed", "error"} for columns in headers)


def read_tidy_csv(path: Path, algorithm: str | None = None) -> list[ImportedRun]:
    return read_tidy(read_lines(path), path, Reading(algorithm=algorithm))


def read_tidy(lines: list[Line], path: Path, reading: Reading) -> list[ImportedRun]:
    """Return one algorithm's runs. Columns that we do not know are ignored."""
    required = tuple(column for column in REQUIRED if column != "dim" or not reading.dim)
    rows = _read_rows(lines, path, required, partial(select_algorithm, wanted=reading.algorithm))
    check_decimal_marks(
        (row.line, row.cells.get(column, ""))
        for row in rows
        for column in ("error", *CHECKPOINT_COLUMNS)
    )
    runs = []
    first_lines: dict[tuple[str, int, int, int], int] = {}
    for row in rows:
        run = _read_run(row, reading)
        first = first_lines.setdefault(run[:4], row.line.number)
        if first != row.line.number:
            raise row.line.error(
                f"seed {run.seed} of F{run.function} at D = {run.dim} is already on line {first}."
            )
        runs.append(run)
    return runs


def read_statistic(path: Path, statistic: str, algorithm: str) -> list[tuple[int, int, float]]:
    """Return (function, dim, value) from a table with one row a case, as papers print them."""
    select = partial(select_algorithm, wanted=algorithm)
    rows = _read_rows(read_lines(path), path, ("function", "dim", statistic), select)
    check_decimal_marks((row.line, row.cells[statistic]) for row in rows)
    return [(*row.case()[1:], row.read(statistic, parse_error)) for row in rows]


def read_statistics(path: Path, statistics: Sequence[str]) -> list[dict[str, object]]:
    """Return the rows of a table of several algorithms. A value that is not given is None."""
    rows = _read_rows(read_lines(path), path, ("algorithm", "function", "dim", "mean"))
    check_decimal_marks((row.line, row.cells.get(key, "")) for row in rows for key in statistics)
    return [
        dict(zip(("suite", "function", "dim"), row.case(), strict=True))
        | {"algorithm": row.cells["algorithm"], "note": row.cells.get("note", "")}
        | {key: row.read(key, parse_error) if row.has(key) else None for key in statistics}
        for row in rows
    ]


def _possible_headers(lines: list[Line]) -> list[Line]:
    return [
        line._replace(text=line.text[:_LONGEST_HEADER]) for line in lines[: MAX_TITLE_LINES + 1]
    ]


def _read_rows(
    lines: list[Line],
    path: Path,
    required: tuple[str, ...],
    select: Callable[[dict[Line, str]], list[Line]] = list,
) -> list[_Row]:
    """`select` picks lines by their algorithm. Only those are kept in cells, which are large."""
    if not lines:
        raise ValueError(f"{path} is empty.")
    header, delimiter = _find_header(lines, required)
    columns, names = _columns(header, delimiter), {}
    for line in lines:
        if line.number > header.number and line.text != header.text:  # Joined files repeat it.
            cells = line.split(delimiter)
            # Cells that are too many or too few have usually slipped out of their columns.
            if any(cells[len(columns) :]) or len(cells) < len(columns):
                raise line.error(f"{len(cells)} cells, but the header has {len(columns)}.")
            names[line] = cells[columns.index("algorithm")] if "algorithm" in columns else ""
    if not names:
        raise header.error("no runs follow the header.")
    chosen = select(names) if "algorithm" in columns else list(names)
    if len(chosen) > MAX_RUNS:
        raise ValueError(f"{path} exceeds the limit of {MAX_RUNS:,} runs.")
    return [_Row(line, dict(zip(columns, line.split(delimiter), strict=False))) for line in chosen]


def _columns(header: Line, delimiter: str) -> list[str]:
    names = header._replace(text=header.text.lstrip("#%")).split(delimiter)
    while names and not names[-1]:
        names.pop()
    columns = [_COLUMN_NAMES.get(squash(name), name) for name in names]
    if "error" not in columns:  # With --values, the column may well be called so.
        columns = ["error" if squash(name) in ("value", "fitness") else name for name in columns]
    if "seed" not in columns:
        return ["seed" if squash(name) in ("run", "trial") else name for name in columns]
    return columns


def _find_header(lines: list[Line], required: tuple[str, ...]) -> tuple[Line, str]:
    """Return the line and the delimiter that give the most of the required columns."""
    header, delimiter = max(
        ((line, delimiter) for line in _possible_headers(lines) for delimiter in _DELIMITERS),
        key=lambda pair: (len(set(required) & set(_columns(*pair))), pair[1] != " "),
    )
    columns = _columns(header, delimiter)
    for column in required + OPTIONAL:
        if columns.count(column) > 1:
            raise header.error(f"the column {column!r} appears twice.")
        if column in required and column not in columns:
            raise header.error(
                f"no column {column!r} among {', '.join(columns)[:200]}. "
                f"This CSV needs {', '.join(required)}."
            )
    return header, delimiter


def _read_run(row: _Row, given: Reading) -> ImportedRun:
    (suite, function, dim), seed = row.case(given), row.read("seed", _parse_count)
    parse = partial(row.reading(given).error, function=function, dim=dim, seed=seed)
    checkpoints = None
    if any(map(row.has, CHECKPOINT_COLUMNS)):
        checkpoints = tuple(row.read(column, parse) for column in CHECKPOINT_COLUMNS)
        if first_rise(checkpoints):
            raise row.line.error("the checkpoints rise. Expected the best error so far.")
    evaluations = row.read("evaluations", _parse_count) if row.has("evaluations") else None
    return ImportedRun(
        suite, function, dim, seed, row.read("error", parse), evaluations, checkpoints
    )


def _parse_count(cell: str) -> int:
    if (count := parse_whole(cell)) >= 2**63:
        raise ValueError(
            f"{cell[:40]} is beyond the limit of 2^63 - 1. Number the runs 1, 2, 3 instead."
        )
    return count
