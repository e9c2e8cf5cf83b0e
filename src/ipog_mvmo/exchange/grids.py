"""Read tables with a row or a column for each function: final errors, or means and deviations."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from ipog_mvmo.benchmarks.registry import parse_dim
from ipog_mvmo.exchange.cells import FUNCTION, Cell, Grid, doubt, kind_of, split_table
from ipog_mvmo.exchange.lines import Line, check_decimal_marks, is_number, parse_number
from ipog_mvmo.exchange.runs import (
    FUNCTION_COLUMNS,
    FUNCTION_ROWS,
    ImportedRun,
    ImportedSummary,
    Reading,
    parse_error,
    select_algorithm,
)

_DIM = re.compile(r"(?<![a-z])(?:d|dim|dimension)[ _=-]*(\d+)|(\d+)[ _-]*d(?![a-z])", re.IGNORECASE)


def dim_and_rest(name: str) -> tuple[int | None, str]:
    """Split a name such as "SHADE_30D" into its dimension and what is left."""
    found = _DIM.search(name)
    if name.strip().isdecimal():
        return int(name), ""
    rest = _DIM.sub(" ", name).strip(" _-()[],")
    return (int(found[1] or found[2]) if found else None), rest


def read_grid(lines: list[Line], reading: Reading) -> Sequence[ImportedRun | ImportedSummary]:
    grid = split_table(lines)
    check_decimal_marks(
        (c.line, part) for row in grid for c in row for part in c.text.split("±") if is_number(part)
    )
    header, rows = _by_function(grid, reading)
    kinds = [kind_of(text) for text in header]
    if "algorithm" in kinds:
        names = {row[0].line: row[kinds.index("algorithm")].text for row in rows}
        chosen = set(select_algorithm(names, reading.algorithm))
        rows, reading = (
            [row for row in rows if row[0].line in chosen],
            replace(reading, algorithm=None),
        )
    if all(kind_of(row[1].text) in ("mean", "std", "other statistic") for row in rows):
        header, rows = _join_statistics(header, rows)
        kinds = [kind_of(text) for text in header]
    elif "mean" in kinds and not any(kind_of(t) == "" and re.search(r"\d$", t) for t in header):
        header, rows = _join_columns(header, kinds, rows)
        kinds = [kind_of(text) for text in header]
    data = [k for k, kind in enumerate(kinds) if k and not kind]
    if any("±" in row[k].text for row in rows for k in data):
        return list(_summaries(header, rows, data, reading))
    is_named = len({header[k] for k in data}) > 1  # Equal headings are blanks or units.
    if not (reading.layout or is_named) and _may_be_statistics(rows, data):
        advice = f"Add a header such as Mean and Std, or for runs pass --layout {FUNCTION_ROWS}."
        raise doubt(grid, "whether the columns are runs or statistics", advice)
    return list(_runs(header, rows, data, reading))


def _by_function(grid: Grid, reading: Reading) -> tuple[list[str], Grid]:
    """Return the headings, and one row a function with the function's number first."""
    turned = [list(column) for column in zip(*grid, strict=True)]
    views = {FUNCTION_ROWS: grid, FUNCTION_COLUMNS: turned}
    chosen = [views[reading.layout]] if reading.layout in views else list(views.values())
    candidates = [(view, k) for view in chosen for k in range(min(3, len(view[0])))]

    def labels(view: Grid, k: int) -> int:
        is_headed = kind_of(view[0][k].text) == "function"
        return is_headed + sum(bool(FUNCTION.fullmatch(row[k].text)) for row in view)

    view, k = max(candidates, key=lambda candidate: labels(*candidate))
    if labels(view, k):
        view = [[row[k], *row[:k], *row[k + 1 :]] for row in view]
        has_header = not FUNCTION.fullmatch(view[0][0].text)
        return [cell.text * has_header for cell in view[0]], view[has_header:]

    known = reading.suite.functions
    numberings = {n: range(1, n + 1) for n in (known[-1], len(known))}
    numbers = {**numberings, **({} if reading.renumbered else {len(known): known})}
    fitting = [view for view in chosen if len(view) in numbers]
    is_bare = all(is_number(cell.text) for row in grid for cell in row)
    if len(fitting) != 1 or not is_bare or _is_numbered(grid) or _is_numbered(turned):
        advice = f"Label the functions F1, F2, ..., or give numbers alone for all {len(known)}."
        if len(fitting) == 2 and is_bare:
            advice = f"Pass --layout {FUNCTION_ROWS} or --layout {FUNCTION_COLUMNS}."
        raise doubt(grid, "which numbers belong to which function", advice)
    rows = zip(numbers[len(fitting[0])], fitting[0], strict=True)
    return [""] * (len(fitting[0][0]) + 1), [[Cell(row[0].line, str(n)), *row] for n, row in rows]


def _is_numbered(grid: Grid) -> bool:
    """Whether the first column counts up, and so holds labels that would pass for errors."""
    firsts = [row[0].text for row in grid]
    return (
        len(firsts) > 2
        and all(map(str.isdecimal, firsts))
        and sorted(set(firsts), key=int) == firsts
    )


def _may_be_statistics(rows: Grid, data: list[int]) -> bool:
    """Unnamed columns may be a mean and a deviation, or the best and then other statistics."""
    if not 2 <= len(data) <= 5 or not all(is_number(row[k].text) for row in rows for k in data):
        return False
    numbers = [[parse_number(row[k].text) for k in data[:-1]] for row in rows]
    return len(data) == 2 or (len(rows) > 4 and all(row[0] == min(row) for row in numbers))


def _join_statistics(header: list[str], rows: Grid) -> tuple[list[str], Grid]:
    """From a row for each statistic of a function to cells of the form mean±std."""
    blocks: list[tuple[Cell, dict[str, list[Cell]]]] = []
    for row in rows:
        if not blocks or row[0].text not in ("", blocks[-1][0].text):
            blocks.append((row[0], {}))
        blocks[-1][1][kind_of(row[1].text)] = row[2:]
    joined = []
    for label, statistics in blocks:
        if "mean" not in statistics:
            raise label.line.error(f"{label.text} has no mean.")
        deviations = statistics.get("std") or [Cell(label.line, "")] * len(statistics["mean"])
        pairs = zip(statistics["mean"], deviations, strict=True)
        joined.append(
            [label, *(mean._replace(text=f"{mean.text}±{std.text}") for mean, std in pairs)]
        )
    return [header[0], *header[2:]], joined


def _join_columns(header: list[str], kinds: list[str], rows: Grid) -> tuple[list[str], Grid]:
    """From columns of means and deviations to one of the form mean±std."""
    if kinds.count("mean") > 1:
        raise rows[0][0].line.error(
            "the header above has several columns of means. Keep one algorithm and dimension in "
            "a table."
        )
    kept = [k for k, kind in enumerate(kinds) if not k or kind == "dim"]

    def joined(row: list[Cell]) -> Cell:
        mean, std = row[kinds.index("mean")], row[kinds.index("std")].text if "std" in kinds else ""
        return mean if "±" in mean.text else mean._replace(text=f"{mean.text}±{std}")

    return [*(header[k] for k in kept), ""], [
        [*(row[k] for k in kept), joined(row)] for row in rows
    ]


@contextmanager
def _blame(cell: Cell) -> Iterator[str]:
    try:
        yield cell.text
    except ValueError as error:
        raise cell.line.error(str(error)) from None


def _case(
    header: list[str], row: list[Cell], reading: Reading, dim: int | None = None
) -> tuple[int, int]:
    with _blame(row[0]) as label:
        function = reading.function(found[1] if (found := FUNCTION.fullmatch(label)) else label)
        stated = [
            cell.text for text, cell in zip(header, row, strict=True) if kind_of(text) == "dim"
        ]
        if not (given := dim or next(iter(stated), None) or reading.dim):
            raise ValueError("neither the table nor its name gives the dimension. Pass --dim.")
        return function, parse_dim(reading.suite, given)


def _runs(
    header: list[str], rows: Grid, data: list[int], reading: Reading
) -> Iterator[ImportedRun]:
    names = {re.sub(r"[\d\W_]+", "", header[k]).lower() for k in data}
    if len(names) > 1 or any(
        dim_and_rest(header[k])[0] and not header[k].isdecimal() for k in data
    ):
        raise rows[0][0].line.error(
            f"the headings {', '.join(header[k] for k in data[:6])} are not those of runs. For "
            "means, write each as mean ± deviation, or give one column called mean."
        )
    for row in rows:
        function, dim = _case(header, row, reading)
        cells = [row[k] for k in data]
        while len(cells) > 1 and not cells[-1].text:  # A function may have fewer runs.
            cells.pop()
        for seed, cell in enumerate(cells, start=1):
            with _blame(cell) as text:
                error = reading.error(text, function, dim, seed)
            yield ImportedRun(reading.suite.name, function, dim, seed, error, None, None)


def _summaries(
    header: list[str], rows: Grid, data: list[int], reading: Reading
) -> Iterator[ImportedSummary]:
    if reading.values and len(reading.suite.instances) > 1:
        raise ValueError(
            f"The optimum of {reading.suite.name} depends on the run, so a mean value gives no "
            "error."
        )
    parts = {k: dim_and_rest(header[k]) for k in data}
    names = {k: "" if re.match(r"(?i)mean\b", rest) else rest for k, (_, rest) in parts.items()}
    if len(data) > 1 and not any(header[k] for k in data):
        names = {k: f"column-{number}" for number, k in enumerate(data, start=1)}
    places = {f"{rows[0][k].line}, column {k + 1}": k for k in data}
    wanted = reading.algorithm if any(names.values()) else None
    for k in map(
        places.__getitem__, select_algorithm({p: names[k] for p, k in places.items()}, wanted)
    ):
        for row in rows:
            function, dim = _case(header, row, reading, parts[k][0])
            with _blame(row[k]) as text:
                mean, _, std = text.partition("±")
                values = reading.error(mean, function, dim, 1), parse_error(std) if std else None
            yield ImportedSummary(reading.suite.name, function, dim, *values)
