"""Read published statistics, one row a case, to check our own results against."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ipog_mvmo.exchange.importing.cells import plain_tables
from ipog_mvmo.exchange.importing.headings import LABEL_ROLES, role_of
from ipog_mvmo.exchange.importing.lines import check_decimal_marks, is_unknown, read_lines
from ipog_mvmo.exchange.importing.options import ImportOptions, parse_error, select_algorithm
from ipog_mvmo.text.names import squash

_CASE = ("suite", "function", "dim")


def read_statistic(path: Path, statistic: str, algorithm: str) -> list[tuple[int, int, float]]:
    """Return one algorithm's (function, dim, value)."""
    rows = _read(path, [statistic], required=("function", "dim", statistic))
    if rows[0]["algorithm"]:
        names = {f"{path}, row {k + 1}": row["algorithm"] for k, row in enumerate(rows)}
        chosen = {names[place] for place in select_algorithm(names, algorithm)}
        rows = [row for row in rows if row["algorithm"] in chosen]
    return [(r["function"], r["dim"], r[statistic]) for r in rows if r[statistic] is not None]


def read_statistics(path: Path, statistics: Sequence[str]) -> list[dict[str, Any]]:
    """Return the rows of a table of several algorithms. A value that is not given is None."""
    return _read(path, statistics, required=("algorithm", "function", "dim", "mean"))


def _read(path: Path, statistics: Sequence[str], required: Sequence[str]) -> list[dict[str, Any]]:
    table = plain_tables(read_lines(path), path)[0]
    header = [role_of(h) if role_of(h) in LABEL_ROLES else squash(h) for h in table.rows[0]]
    for column in required:
        if header.count(column) != 1:
            raise table.lines[0].error(f"no column {column!r}, or two, in {table.rows[0][:20]}.")
    body = [dict(zip(header, row, strict=True)) for row in table.rows[1:]]
    numbered = list(zip(table.lines[1:], body, strict=True))
    check_decimal_marks((line, row.get(key, "")) for line, row in numbered for key in statistics)
    rows, options = [], ImportOptions()
    for line, row in numbered:
        try:
            case = options.case((key, row[key]) for key in _CASE if key in row)
            given = [key for key in statistics if not is_unknown(row.get(key, ""))]
            values = dict.fromkeys(statistics) | {key: parse_error(row[key]) for key in given}
        except ValueError as error:
            raise line.error(str(error)) from None
        names = {key: row.get(key, "") for key in ("algorithm", "note")}
        rows.append(dict(zip(_CASE, case.place, strict=True)) | names | values)
    return rows
