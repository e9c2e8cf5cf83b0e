"""Read the competition's result files: 11 rows of checkpoints, one column a run."""

import re
from itertools import dropwhile
from pathlib import Path

from ipog_mvmo.benchmarks.registry import DEFAULT_SUITE, load_suite, parse_dim, parse_function
from ipog_mvmo.exchange.runs import (
    Curve,
    ImportedRun,
    first_rise,
    parse_error,
    select_algorithm,
)
from ipog_mvmo.exchange.text import Line, check_decimal_marks, is_number, read_lines
from ipog_mvmo.results.tables import CHECKPOINT_COLUMNS

CHECKPOINTS = len(CHECKPOINT_COLUMNS)
MAX_RUNS_PER_FILE = 1000

FILE_NAME = re.compile(
    r"(?P<algorithm>.*?[^_ ])[_ ]+f?(?P<function>\d+)[_ ]+d?(?P<dim>\d+)d?\.(txt|csv|tsv|dat)",
    re.IGNORECASE,
)
_NEAR_MISS = re.compile(r"\d[_ -]+d?\d.*\.(txt|csv|tsv|dat)$", re.IGNORECASE)
# What is left of 1,050 or 1,517e+03 when its decimal comma is taken for a delimiter.
_SPLIT_FRACTION = re.compile(r"0\d+|\d{2,}e.*", re.IGNORECASE)


def find_files(paths: list[Path], algorithm: str | None) -> dict[tuple[int, int], Path]:
    """Return one algorithm's result file for each (function, dimension)."""
    names = {}
    for path in paths:
        if match := FILE_NAME.fullmatch(path.name):
            names[path] = match
        elif _NEAR_MISS.search(path.name):
            raise ValueError(
                f"{path} looks like a result file, but is not named "
                "<algorithm>_<function>_<D>.txt. Rename it, or move it away."
            )
    if not names:
        return {}
    files: dict[tuple[int, int], Path] = {}
    suite = load_suite(DEFAULT_SUITE)
    for path in select_algorithm({p: name["algorithm"] for p, name in names.items()}, algorithm):
        try:
            function, dim = names[path].group("function", "dim")
            case = parse_function(suite, function), parse_dim(suite, dim)
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None
        if case in files:
            raise ValueError(f"{files[case]} and {path} both hold F{case[0]} at D = {case[1]}.")
        files[case] = path
    return files


def read_result_file(path: Path, function: int, dim: int) -> list[ImportedRun]:
    """Return the runs of one file, with their positions in it as seeds."""
    lines = list(dropwhile(_is_title, read_lines(path)))
    if not lines:
        raise ValueError(f"{path} holds no numbers.")
    return [
        ImportedRun(DEFAULT_SUITE, function, dim, seed, curve[-1], None, curve)
        for seed, curve in enumerate(_orient(lines, _read_matrix(lines)), start=1)
    ]


def _cells(line: Line) -> list[str]:
    if ";" in line.text:
        cells = line.split(";")
    elif len(line.text.split()) > 1:
        cells = [cell.strip(',"') for cell in line.text.split() if cell != ","]
    else:
        cells = line.split(",")
    filled = [index for index, cell in enumerate(cells) if cell]
    return cells[filled[0] : filled[-1] + 1] if filled else []


def _is_title(line: Line) -> bool:
    """A title may mention a few numbers, but a row with one bad value is no title."""
    cells = _cells(line)
    numbers = list(filter(is_number, cells))
    has_words = any(re.search(r"^(?!nan|inf|#?n/?a$)\W*[^\W\d]", cell.lower()) for cell in cells)
    room = max(len(cells), CHECKPOINTS) if all(map(str.isdecimal, numbers)) else len(cells)
    return has_words and len(numbers) <= room / 2


def _read_matrix(lines: list[Line]) -> list[Curve]:
    rows = [_cells(line) for line in lines]
    if max(len(rows), len(rows[0])) > MAX_RUNS_PER_FILE:
        raise ValueError(f"{lines[0].path} exceeds the limit of {MAX_RUNS_PER_FILE} runs a file.")
    matrix = []
    for line, row in zip(lines, rows, strict=True):
        try:
            matrix.append(tuple(map(parse_error, row)))
        except ValueError as error:
            raise line.error(str(error)) from None
        if len(row) != len(rows[0]):
            raise line.error(f"{len(row)} values, but line {lines[0].number} has {len(rows[0])}.")
    check_decimal_marks((line, cell) for line, row in zip(lines, rows, strict=True) for cell in row)
    _check_commas(lines, rows)
    return matrix


def _check_commas(lines: list[Line], rows: list[list[str]]) -> None:
    """Refuse commas that were read as delimiters but may be decimal marks."""
    cells = [cell for row in rows for cell in row]
    if "," not in lines[0].text or any("." in cell or "," in cell for cell in cells):
        return
    if any(map(_SPLIT_FRACTION.fullmatch, cells)) or (len(rows[0]) == 2 and set(cells) != {"0"}):
        raise lines[0].error(
            "the commas may separate runs or decimals. Use decimal points, or semicolons "
            "between the runs."
        )


def _orient(lines: list[Line], rows: list[Curve]) -> list[Curve]:
    """Return one curve a run, whether the runs are the file's columns or its rows."""
    columns = list(zip(*rows, strict=True))
    layouts = [curves for curves in (columns, rows) if len(curves[0]) == CHECKPOINTS]
    if not layouts:
        raise lines[-1].error(
            f"the file ends after {len(rows)} rows of {len(columns)} values. Expected "
            f"{CHECKPOINTS} rows (1 %, 10 %, ..., 100 % of the budget) and one column a run."
        )
    # A best-so-far error never rises, which tells the layouts of a square file apart.
    possible = [curves for curves in layouts if not any(map(first_rise, curves))]
    if len(possible) == 2 and rows != columns:
        raise lines[0].error(
            "the runs of this square file may be its rows or its columns. Import a tidy CSV."
        )
    if possible:
        return possible[0]
    curves = layouts[0]
    run, step = next((run, step) for run, step in enumerate(map(first_rise, curves)) if step)
    raise lines[step if curves is columns else run].error(
        f"the error of run {run + 1} rises from {curves[run][step - 1]:g} to "
        f"{curves[run][step]:g}. Expected the best error so far, with no row or column of labels."
    )
