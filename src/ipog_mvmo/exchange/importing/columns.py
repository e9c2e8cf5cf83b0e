"""Give each column of a table its role. A column holds runs only on positive evidence."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatch
from itertools import combinations

from ipog_mvmo.exchange.importing.headings import (
    IGNORED,
    LABEL_ROLES,
    RUNS,
    STATISTIC_ROLES,
    bracketed_text,
    is_unnamed,
    ranked_roles,
    role_of,
    statistic_and_rest,
)
from ipog_mvmo.exchange.importing.lines import is_number, parse_number
from ipog_mvmo.exchange.importing.notation import (
    SUITE_PATTERN,
    dims_in,
    is_value,
    suite_in,
    value_of,
    without_dims,
)
from ipog_mvmo.exchange.importing.options import FUNCTION_COLUMNS, FUNCTION_ROWS, ImportOptions
from ipog_mvmo.exchange.importing.tables import OrientedTable
from ipog_mvmo.text.names import match_name, squash

BY_ROW = "by row"  # Another column says which statistic each cell is.
_MAX_STATISTICS = 6
_SAMPLE = 200


@dataclass(eq=False)
class SourceColumn:
    """A column of the table that is being read."""

    place: int
    headings: list[str]  # From the top down.
    cells: list[str]
    role: str = ""
    rank: int = 0  # Of two columns with one role, the lower counts.
    labels: dict[str, str] = field(default_factory=dict)  # What its headings say of all its cells.

    def __str__(self) -> str:
        return " ".join(self.headings) or f"column {self.place + 1}"

    @property
    def sample(self) -> list[str]:
        return [cell for cell in self.cells[:_SAMPLE] if cell]

    @property
    def is_unheaded(self) -> bool:
        return all(map(is_unnamed, self.headings))


def assign_roles(frame: OrientedTable, options: ImportOptions) -> list[SourceColumn]:
    """Return every column. One without a role is not used."""
    columns = _headed_columns(frame)
    for column in columns:
        _read_headings(column, frame, options)
        if not column.role:
            is_index = _is_index(column, frame)
            column.role = IGNORED if is_index else _role_by_cells(column, options)
    columns[frame.function_column].role, columns[frame.function_column].rank = "function", -2
    _state(columns, options)
    _name_by_brackets(columns, options)
    _choose_values(columns, frame, options)
    for role in (*LABEL_ROLES, "error", "evaluations"):
        _resolve_duplicates([column for column in columns if column.role == role], frame)
    return columns


def _headed_columns(frame: OrientedTable) -> list[SourceColumn]:
    return [
        SourceColumn(place, [frame.heading(row, place) for row in frame.header], frame.cells(place))
        for place in range(frame.table.width)
    ]


def _read_headings(column: SourceColumn, frame: OrientedTable, options: ImportOptions) -> None:
    stated = {squash(name): role for role, name in options.columns}
    roles: dict[str, int] = {}
    for row, heading in zip(frame.header, column.headings, strict=True):
        corner = frame.table.rows[row][frame.function_column]
        of_row = stated.get(squash(corner)) or role_of(corner)
        if of_row in ("dim", "algorithm", "suite", "instance") and heading:
            column.labels[of_row] = heading
        elif of_row == "run" and is_number(heading):
            roles[RUNS] = 0
        elif not is_unnamed(heading):
            roles |= _read_heading(heading, column, options)
    column.headings = list(filter(None, column.headings))
    # Of `Error` above `Mean`, the second counts; of `Time` above `Mean`, the first.
    first = next(
        (
            role
            for role in (IGNORED, *STATISTIC_ROLES, RUNS, *LABEL_ROLES, "evaluations")
            if role in roles
        ),
        None,
    )
    column.role = first or next(iter(roles), "")
    column.rank = roles.get(column.role, 0)


def _read_heading(heading: str, column: SourceColumn, options: ImportOptions) -> dict[str, int]:
    """Note the heading's dimension and name in the column's labels, and return its role."""
    if heading.isdecimal():
        return {}
    dims = dims_in(heading, options.suite.dims)
    if role_of(heading):  # Then a number before D may also be a budget.
        dims &= set(options.suite.dims)
    if len(dims) == 1:
        column.labels["dim"], heading = str(dims.pop()), without_dims(heading)
    rest = re.sub(rf"(?i){SUITE_PATTERN}|\b(?:suite|benchmark|on)\b", "", heading).strip(" _-()[],")
    if (suite := suite_in(heading)) and (not rest or role_of(rest)):
        column.labels["suite"], heading = suite, rest
    roles = ranked_roles(heading)
    if "function" in roles and "error" in roles:  # `f`, which the frame did not take for functions.
        return {"error": roles["error"]}
    if roles:
        return {role_of(heading): roles[role_of(heading)]}
    statistic, rest = statistic_and_rest(heading)
    if role_of(rest) in (IGNORED, "evaluations"):
        return {IGNORED: 0}
    if rest:
        column.labels.setdefault("algorithm", rest)
    # In `mean_x`, x may be an algorithm or anything else, so such a column must be asked for.
    return {statistic: int(bool(rest))} if statistic else {}


def _is_index(column: SourceColumn, frame: OrientedTable) -> bool:
    """Return whether this is the unheaded row index that pandas and R write first."""
    is_in_front = column.place == 0 and 0 < frame.function_column < frame.table.width - 1
    return is_in_front and column.is_unheaded and all(map(str.isdecimal, column.sample))


def _role_by_cells(column: SourceColumn, options: ImportOptions) -> str:
    """Infer the role of a column of labels from its cells."""
    cells = set(column.sample)
    if not cells or any(map(is_value, cells)):
        return ""
    if any(statistic_and_rest(cell) == ("mean", "") for cell in cells):
        return "statistic"
    if all(role_of(cell) == RUNS for cell in cells):
        return "run"
    if all(dims_in(cell, options.suite.dims) and not without_dims(cell) for cell in cells):
        return "dim"
    if all(suite_in(cell) and len(cell) < 16 for cell in cells):
        return "suite"
    is_named = options.algorithm and squash(options.algorithm) in map(squash, set(column.cells))
    return "algorithm" if is_named else ""


def _state(columns: list[SourceColumn], options: ImportOptions) -> None:
    """Apply --columns: a heading or number, or runs as FIRST..LAST or `exp*`."""

    def find(name: str) -> SourceColumn:
        named = {str(column): column for column in columns if column.headings}
        if name.isdecimal() and name not in named and 0 < int(name) <= len(columns):
            return columns[int(name) - 1]
        return named[match_name(name, named, "column")]

    corner = {squash(heading) for c in columns if c.role == "function" for heading in c.headings}
    for role, name in options.columns:
        if role == "function" or squash(name) in corner:  # The frame has seen to these.
            continue
        first, dots, last = name.partition("..")
        chosen = [c for c in columns if "*" in name and fnmatch(str(c).lower(), name.lower())]
        if dots:
            chosen = columns[find(first).place : find(last).place + 1]
        for column in chosen or [find(name)]:
            column.role, column.rank = role, -1
            column.labels.pop("algorithm", None)


def _name_by_brackets(columns: list[SourceColumn], options: ImportOptions) -> None:
    """Read `Mean (jSO)` as an algorithm's column, if --algorithm names one in that way."""
    names = {column: bracketed_text(str(column)) for column in columns if column.role}
    wanted = [squash(options.algorithm or "")]
    if options.algorithm and any(list(map(squash, texts)) == wanted for texts in names.values()):
        for column, texts in names.items():
            if len(texts) == 1 and column.role not in LABEL_ROLES:
                column.labels.setdefault("algorithm", texts[0])


def _choose_values(
    columns: list[SourceColumn], frame: OrientedTable, options: ImportOptions
) -> None:
    """Settle whether the table holds runs or means, and take their roles from the others."""

    def having(*roles: str) -> list[SourceColumn]:
        return [column for column in columns if column.role in roles]

    stated = [column for column in having("error", RUNS, "mean") if column.rank < 0]
    unknown = [column for column in having("") if any(map(is_value, column.sample))]
    for column in having("run"):
        column.role = IGNORED if _counts_runs(column, columns) else column.role
    is_per_run = bool(having("run", "instance"))
    asked_for = [c for c in unknown if squash(str(c)) == squash(options.algorithm or "?")]
    with_deviations = [c for c in [*unknown, *having("error")] if _has_deviations(c)]
    means = [column for column in having("mean") if column.rank == 0] or having("mean")
    statistics = [statistic_and_rest(cell)[0] for c in having("statistic") for cell in c.sample]
    is_by_row = "mean" in statistics
    if stated:
        values, role = stated, stated[0].role
    elif having(RUNS):
        values, role = having(RUNS), RUNS
    elif is_by_row and (unknown or having("error")):
        values, role = having("error") or unknown, BY_ROW
    elif is_per_run and having("error") and not with_deviations:
        values, role = having("error"), "error"
    elif numbered := _numbered_runs(unknown):
        values, role = numbered, RUNS
    elif means or with_deviations:
        values, role = means or with_deviations, "mean"
    elif is_per_run and (asked_for or having("best")):
        values, role = asked_for or having("best"), "error"
    else:
        values, role = _runs_without_headings(columns, frame, options), RUNS
    if len({column.role for column in stated}) > 1:
        raise ValueError("--columns names both runs and means. Import one of them.")

    for column in columns:
        if column in values:
            column.role = role
        elif not _is_used_with(column, role, values):
            column.role = ""
    _assign_labels(values, role, frame, options)


def _counts_runs(column: SourceColumn, columns: Sequence[SourceColumn]) -> bool:
    """Return whether a column says how many runs each case had, and not which run a row is."""
    labels = [c.cells for c in columns if c.role in LABEL_ROLES and c.role != "run"]
    has_one_row_each = len(set(zip(*labels, strict=True))) == len(column.cells)
    has_statistics = any(c.role in ("std", "other statistic") for c in columns)
    is_plural = bool(re.search(r"(?i)s\W*$", str(column)))
    return column.rank >= 0 and has_one_row_each and (is_plural or has_statistics)


def _is_used_with(column: SourceColumn, role: str, values: Sequence[SourceColumn]) -> bool:
    if column.role == "std":  # `Std. error` beside a plain `Mean` is the standard error.
        is_of_the_mean = "error" in str(column).lower() and "error" not in str(values[0]).lower()
        return role == "mean" and (column.rank < 0 or not is_of_the_mean)
    if column.role == "run":  # Beside means, it counts the runs.
        return role in ("error", RUNS)
    if column.role == "statistic":  # Beside runs or means, it says what each row measures.
        return True
    return column.role in LABEL_ROLES or (
        role == "error" and column.role.startswith(("at_", "evalu"))
    )


def _assign_labels(
    values: list[SourceColumn], role: str, frame: OrientedTable, options: ImportOptions
) -> None:
    for number, column in enumerate(values, start=1):
        heading = str(column)
        if role in ("mean", BY_ROW) and len(values) > 1 and not column.labels:
            is_dim = dims_in(heading, options.suite.dims)
            if is_dim or not column.headings:
                column.labels = {"dim": heading} if is_dim else {"algorithm": f"column-{number}"}
        if role == "mean" and column.rank > 0 and not options.algorithm and len(values) == 1:
            raise frame.table.ambiguity_error(
                f"whether {heading} is the mean error",
                f"If it is, pass --columns 'mean={heading}'.",
            )


def _has_deviations(column: SourceColumn) -> bool:
    return any(is_value(cell) and value_of(cell).deviation for cell in column.sample)


def _numbered_runs(unknown: list[SourceColumn]) -> list[SourceColumn]:
    """Return the columns headed 1, 2, 3 and so on, or from 0 as pandas has them."""
    numbered = [c for c in unknown if c.headings and c.headings[-1].isdecimal()]
    numbers = [int(column.headings[-1]) for column in numbered]
    counts_up = len(numbers) > 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    return numbered if counts_up and numbers[0] < 2 and not _has_deviations(numbered[0]) else []


def _runs_without_headings(
    columns: list[SourceColumn], frame: OrientedTable, options: ImportOptions
) -> list[SourceColumn]:
    """Treat unlabelled columns as runs if --layout is given or they look unordered."""
    numeric = [c for c in columns if c.role in ("", "error") and any(map(is_value, c.sample))]
    unnamed = [column for column in numeric if column.is_unheaded]
    is_alike = len({re.sub(r"\d+", "", str(column)) for column in numeric}) == 1
    if numeric and options.layout and (is_alike or numeric == unnamed):
        return numeric
    if len(numeric) > 1 and len({str(column) for column in numeric}) == 1 and numeric[0].role:
        return numeric  # Each is headed `Error`.
    if numeric and numeric == unnamed:
        if _look_like_runs(numeric):
            return numeric
        layout = FUNCTION_COLUMNS if frame.table.is_transposed else FUNCTION_ROWS
        advice = (
            f"For runs, pass --layout {layout}. For statistics, add a header such as Mean and Std, "
            "or pass --columns mean=2,std=3, where the functions are the first."
        )
        raise frame.table.ambiguity_error("whether the numbers are runs or statistics", advice)
    others = [str(column) for column in columns if column.place != frame.function_column]
    raise frame.table.ambiguity_error(
        "which numbers are runs or means",
        f"No heading says so among {', '.join(others[:12])}. Name the columns with --columns "
        "mean=HEADING, with runs=FIRST..LAST, or with run=HEADING,error=HEADING.",
    )


def _look_like_runs(columns: list[SourceColumn]) -> bool:
    """Return whether the columns are unordered, as runs are and statistics or curves are not."""
    from scipy.stats import friedmanchisquare  # Slow to import.

    cells = zip(*(column.cells for column in columns), strict=True)
    rows = [list(map(parse_number, row)) for row in cells if all(map(is_number, row))]
    varied = [row for row in rows if min(row) < max(row)]
    is_few = len(columns) <= _MAX_STATISTICS
    if len(columns) < 3 or not varied:
        return len(columns) >= 3
    if not is_few and all(row == sorted(row) for row in varied):
        return True  # Some programs write the runs from best to worst.
    if not is_few and all(row == sorted(row, reverse=True) for row in varied):
        return False
    series = list(zip(*varied, strict=True))
    for one, other in combinations(series, 2) if is_few else ():
        if len({a < b for a, b in zip(one, other, strict=True) if a != b}) == 1:
            return False
    return bool(friedmanchisquare(*series).pvalue > (1e-3 if is_few else 1e-6))


def _resolve_duplicates(rivals: list[SourceColumn], frame: OrientedTable) -> None:
    """Keep the best-headed of the columns with one role and the same labels, or refuse a tie."""
    rivals = sorted(rivals, key=lambda column: column.rank)
    for column in rivals[1:]:
        alike = (
            other for other in rivals if column.role in LABEL_ROLES or other.labels == column.labels
        )
        first = next(alike)
        if column is not first and column.rank == first.rank and column.cells != first.cells:
            raise frame.table.lines[0].error(
                f"both {first} and {column} may be the {column.role}. "
                f"Choose one with --columns {column.role}=HEADING."
            )
        if column is not first:
            column.role = ""
