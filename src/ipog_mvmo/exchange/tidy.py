"""Read a tidy CSV: a header, then one row a run, or one row a case."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from ipog_mvmo.benchmarks.registry import DEFAULT_SUITE, load_suite, parse_dim, parse_function
from ipog_mvmo.exchange.runs import (
    ImportedRun,
    first_rise,
    parse_error,
    select_algorithm,
)
from ipog_mvmo.exchange.text import Line, check_decimal_marks, parse_whole, read_lines
from ipog_mvmo.results.tables import CHECKPOINT_COLUMNS
from ipog_mvmo.text.names import squash

REQUIRED = ("function", "dim", "seed", "error")
OPTIONAL = ("suite", "algorithm", "evaluations", *CHECKPOINT_COLUMNS)
MAX_TITLE_LINES = 20

_STATISTICS = ("best", "worst", "mean", "median", "std")
_COLUMN_NAMES = {squash(column): column for column in (*REQUIRED, *OPTIONAL, *_STATISTICS)} | {
    "d": "dim",
    "dimension": "dim",
    "nfev": "evaluations",
    "evals": "evaluations",
}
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

    def case(self) -> tuple[str, int, int]:
        suite = self.read("suite", lambda cell: load_suite(cell or DEFAULT_SUITE))
        function = self.read("function", partial(parse_function, suite))
        return suite.name, function, self.read("dim", partial(parse_dim, suite))


def read_tidy_csv(path: Path, algorithm: str | None = None) -> list[ImportedRun]:
    """Return one algorithm's runs. Columns that we do not know are ignored."""
    rows = _of_algorithm(_read_rows(path, REQUIRED), algorithm)
    check_decimal_marks(
        (row.line, row.cells.get(column, ""))
        for row in rows
        for column in ("error", *CHECKPOINT_COLUMNS)
    )
    runs = []
    first_lines: dict[tuple[str, int, int, int], int] = {}
    for row in rows:
        run = _read_run(row)
        first = first_lines.setdefault(run[:4], row.line.number)
        if first != row.line.number:
            raise row.line.error(
                f"seed {run.seed} of F{run.function} at D = {run.dim} is already on line {first}."
            )
        runs.append(run)
    return runs


def read_statistic(path: Path, statistic: str, algorithm: str) -> list[tuple[int, int, float]]:
    """Return (function, dim, value) from a table with one row a case, as papers print them."""
    rows = _read_rows(path, ("function", "dim", statistic))
    if "algorithm" in rows[0].cells:
        rows = _of_algorithm(rows, algorithm)
    check_decimal_marks((row.line, row.cells[statistic]) for row in rows)
    return [(*row.case()[1:], row.read(statistic, parse_error)) for row in rows]


def read_statistics(path: Path, statistics: Sequence[str]) -> list[dict[str, object]]:
    """Return the rows of a table of several algorithms. A value that is not given is None."""
    rows = _read_rows(path, ("algorithm", "function", "dim", "mean"))
    check_decimal_marks((row.line, row.cells.get(key, "")) for row in rows for key in statistics)
    return [
        dict(zip(("suite", "function", "dim"), row.case(), strict=True))
        | {"algorithm": row.cells["algorithm"]}
        | {key: row.read(key, parse_error) if row.has(key) else None for key in statistics}
        for row in rows
    ]


def _of_algorithm(rows: list[_Row], algorithm: str | None) -> list[_Row]:
    names = {row.line: row.cells.get("algorithm", "") for row in rows}
    chosen = set(select_algorithm(names, algorithm))
    return [row for row in rows if row.line in chosen]


def _read_rows(path: Path, required: tuple[str, ...]) -> list[_Row]:
    lines = read_lines(path)
    if not lines:
        raise ValueError(f"{path} is empty.")
    header, delimiter = _find_header(lines, required)
    columns = _columns(header, delimiter)
    rows = []
    for line in lines[lines.index(header) + 1 :]:
        cells = line.split(delimiter)
        # Cells that are too many or too few have usually slipped out of their columns.
        if any(cells[len(columns) :]) or len(cells) < len(columns):
            raise line.error(f"{len(cells)} cells, but the header has {len(columns)}.")
        if line.text != header.text:  # files that were joined repeat their header
            rows.append(_Row(line, dict(zip(columns, cells, strict=False))))
    if not rows:
        raise header.error("no runs follow the header.")
    return rows


def _columns(header: Line, delimiter: str) -> list[str]:
    names = header._replace(text=header.text.lstrip("#%")).split(delimiter)
    while names and not names[-1]:
        names.pop()
    columns = [_COLUMN_NAMES.get(squash(name), name) for name in names]
    if "seed" not in columns:
        return ["seed" if squash(name) in ("run", "trial") else name for name in columns]
    return columns


def _find_header(lines: list[Line], required: tuple[str, ...]) -> tuple[Line, str]:
    """Return the line and the delimiter that give the most of the required columns."""
    header, delimiter = max(
        ((line, delimiter) for line in lines[: MAX_TITLE_LINES + 1] for delimiter in ",;\t| "),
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


def _read_run(row: _Row) -> ImportedRun:
    checkpoints = None
    if any(map(row.has, CHECKPOINT_COLUMNS)):
        checkpoints = tuple(row.read(column, parse_error) for column in CHECKPOINT_COLUMNS)
        if first_rise(checkpoints):
            raise row.line.error("the checkpoints rise. Expected the best error so far.")
    return ImportedRun(
        *row.case(),
        seed=row.read("seed", parse_whole),
        error=row.read("error", parse_error),
        evaluations=row.read("evaluations", parse_whole) if row.has("evaluations") else None,
        checkpoints=checkpoints,
    )
