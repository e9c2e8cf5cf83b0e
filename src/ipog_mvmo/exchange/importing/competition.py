"""Read the competitions' result files: a row for each checkpoint, and a column for each run."""

import re
from collections.abc import Callable, Sequence
from itertools import chain, pairwise, takewhile

from ipog_mvmo.evaluation.checkpoints import checkpoint_steps
from ipog_mvmo.exchange.importing.cells import is_header
from ipog_mvmo.exchange.importing.containers import Sheet
from ipog_mvmo.exchange.importing.lines import Line, check_decimal_marks, is_number
from ipog_mvmo.exchange.importing.options import (
    FINAL_ERRORS,
    LAST_ROW,
    Curve,
    ImportedCase,
    ImportedRun,
    ImportOptions,
    first_rise,
    select_algorithm,
)
from ipog_mvmo.exchange.importing.unexplained import refuse_scales
from ipog_mvmo.results.columns import CHECKPOINT_COLUMNS

CHECKPOINTS = len(CHECKPOINT_COLUMNS)
MAX_RUNS_PER_FILE = 1000
# CEC 2024-2026 record this suite at this dimension, every 10 D evaluations, and perhaps at 0 too.
_DENSE_SUITE, _DENSE_DIM, _DENSE_STEPS = "cec2017", 30, (1000, 1001)

DENSE = "each run has an error for every 10 D evaluations, as in CEC 2024-2026"
FILE_NAME = re.compile(
    r"(?P<algorithm>.*?[^_ ])[_ ]+f?(?P<function>\d+)[_ ]+(?:d?(?P<dim>\d+)d?|min_ev)"
    r"\.(txt|csv|tsv|dat|mat)",
    re.IGNORECASE,
)
_NEAR_MISS = re.compile(r"\d[_ -]+d?\d.*\.(txt|csv|tsv|dat)$", re.IGNORECASE)
# What is left of 1,050 or 1,517e+03 when its decimal comma is taken for a delimiter.
_SPLIT_FRACTION = re.compile(r"0\d+|\d{2,}e.*", re.IGNORECASE)


def find_files(sheets: Sequence[Sheet], options: ImportOptions) -> list[Sheet]:
    """Return one algorithm's result files. A table with such a name is none."""
    paths = {sheet.path: sheet for sheet in sheets}
    names = {}
    for path in paths:
        if (match := FILE_NAME.fullmatch(path.name)) and not _has_header(paths[path]):
            names[path] = match
    if not names:
        return []
    for path in paths:
        if path not in names and _NEAR_MISS.search(path.name):
            raise ValueError(
                f"{path} looks like a result file, but is not named "
                "<algorithm>_<function>_<D>.txt. Rename it, or move it away."
            )
    names = {p: n for p, n in names.items() if n["dim"] == str(options.dim)} or names
    algorithms = {path: name["algorithm"] for path, name in names.items()}
    return [paths[path] for path in select_algorithm(algorithms, options.algorithm)]


def _has_header(sheet: Sheet) -> bool:
    titles = takewhile(_is_title, sheet._replace(content=sheet.content[:2000]).lines())
    return any(is_header(_cells(line)) and len(_cells(line)) < CHECKPOINTS for line in titles)


def read_result_file(sheet: Sheet, options: ImportOptions) -> tuple[list[ImportedRun], str]:
    """Return the runs of one file, with their positions in it as seeds, and how it was read."""
    path, lines = sheet.path, sheet.lines(options.ignored)
    titles = list(takewhile(_is_title, lines))
    refuse_scales(titles)
    options, lines = options.mentioning(sheet.names).titled(titles), lines[len(titles) :]
    name = FILE_NAME.fullmatch(path.name)
    assert name
    try:
        case = options.case(
            [("function", name["function"]), ("dim", name["dim"] or str(_DENSE_DIM))]
        )
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    if not lines:
        raise ValueError(f"{path} holds no numbers.")
    suite, protocol, dim = case.suite, case.suite.protocol, case.dim
    if options.values and len(suite.instances) > 1:
        raise ValueError(f"The optimum of {suite.name} depends on the run. Give values in a table.")
    matrix = _read_matrix(lines, lambda cell: options.error(cell, case, 1))
    if options.layout == FINAL_ERRORS and 1 in (len(matrix), len(matrix[0])):
        finals = enumerate(chain(*matrix), start=1)
        runs = [ImportedRun(*case.place, seed, final, None, None) for seed, final in finals]
        return runs, "each number is a run's final error"

    usual = checkpoint_steps(protocol.budget(dim), dim)
    steps = protocol.competition_checkpoints(None, dim) or usual
    account = f"each run has {len(steps)} checkpoints"
    if dense := _dense_steps(lines, matrix, case, len(steps) + protocol.lists_evaluations):
        steps, account = dense, DENSE
    may_rise = options.layout == LAST_ROW
    if (may_rise or len(steps) == _DENSE_STEPS[-1]) and not protocol.lists_evaluations:
        _refuse_evaluations(lines, matrix, len(steps), dim)
    curves = _orient(lines, matrix, len(steps), protocol.lists_evaluations, may_rise)
    if len(curves) > MAX_RUNS_PER_FILE:
        raise ValueError(f"{path} exceeds the limit of {MAX_RUNS_PER_FILE} runs a file.")
    runs = []
    for seed, curve in enumerate(curves, start=1):
        reached = dict(zip(steps, curve, strict=False))
        has_ours = reached.keys() >= set(usual) and not may_rise
        checkpoints = tuple(reached[step] for step in usual) if has_ours else None
        spent = None
        if protocol.lists_evaluations:  # That count was read like a value, less the optimum.
            spent = round(curve[-1] + (suite.optima[case.function] if options.values else 0))
        runs.append(ImportedRun(*case.place, seed, reached[steps[-1]], spent, checkpoints))
    return runs, "only each run's last error is taken" if may_rise else account


def _dense_steps(lines: list[Line], rows: list[Curve], case: ImportedCase, usual: int) -> list[int]:
    sizes = len(rows), len(rows[0])
    if max(sizes) not in _DENSE_STEPS or sizes[0] == usual:
        return []
    if case.suite.name != _DENSE_SUITE:
        raise lines[0].error(
            f"{max(sizes):,} values a run are the layout of CEC 2024-2026. Pass --suite "
            f"{_DENSE_SUITE}, and --renumbered if the functions are counted 1 to 29."
        )
    return [10 * case.dim * step for step in range(1001 - max(sizes), 1001)]


def _refuse_evaluations(lines: list[Line], rows: list[Curve], steps: int, dim: int) -> None:
    """Refuse a last row of large whole numbers where no other check would notice it."""
    before, last = (rows if len(rows) == steps else [(), *zip(*rows, strict=True)])[-2:]
    are_counts = all(number.is_integer() and number >= dim for number in last)
    is_new = all(a != b for a, b in zip(before, last, strict=False))
    if are_counts and is_new and max(last) >= 100 * dim and not all(map(float.is_integer, before)):
        raise lines[-1].error(
            f"each run ends with a whole number such as {last[0]:,.0f}, which looks like its "
            "evaluations, not its error. Delete those."
        )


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
    """Return whether a line is a title. That may have a few numbers, and a row one bad value."""
    cells = _cells(line)
    numbers = list(filter(is_number, cells))
    has_words = any(re.search(r"^(?!nan|inf|#?n/?a$)\W*[^\W\d]", cell.lower()) for cell in cells)
    room = max(len(cells), CHECKPOINTS) if all(map(str.isdecimal, numbers)) else len(cells)
    return has_words and len(numbers) <= room / 2


def _read_matrix(lines: list[Line], parse: Callable[[str], float]) -> list[Curve]:
    rows = [_cells(line) for line in lines]
    if max(len(rows), len(rows[0])) > _DENSE_STEPS[-1]:
        raise ValueError(f"{lines[0].path} exceeds the limit of {MAX_RUNS_PER_FILE} runs a file.")
    matrix = []
    for line, row in zip(lines, rows, strict=True):
        try:
            matrix.append(tuple(map(parse, row)))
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


def _orient(
    lines: list[Line], rows: list[Curve], steps: int, extra: int, may_rise: bool
) -> list[Curve]:
    """Return one curve a run, whether the runs are the file's columns or its rows."""
    columns = list(zip(*rows, strict=True))
    layouts = [curves for curves in (columns, rows) if len(curves[0]) == steps + extra]
    if not layouts:
        raise lines[-1].error(
            f"the file ends after {len(rows)} rows of {len(columns)} values. Expected "
            f"{steps + extra} rows, as in the suite's competition, and one column a run. "
            + (
                "If these are final errors alone, pass --layout final-errors."
                if 1 in (len(rows), len(columns))
                else "Is --suite right?"
            )
        )

    def rises(curves: list[Curve]) -> list[int | None]:
        return [first_rise(curve[:steps]) for curve in curves]

    # A best-so-far error never rises, which tells the layouts of a square file apart.
    possible = [curves for curves in layouts if not any(rises(curves))]
    if len(possible) == 2 and rows != columns:
        raise lines[0].error(
            "the runs of this square file may be its rows or its columns. Import a tidy CSV."
        )
    if possible:
        return possible[0]
    curves = layouts[0]
    counts_up = any(all(a < b for a, b in pairwise(curve[:steps])) for curve in curves)
    # Then the last row is something else, such as the count of evaluations.
    ends_higher = any(first_rise(curve[steps - 2 : steps]) for curve in curves)
    may_help = not (counts_up or ends_higher)  # A run that only rises is a column of labels.
    if may_rise and may_help:
        return curves
    if may_rise and ends_higher:
        raise lines[-1].error(
            "a run ends above its error before, which a best error never does. If the last numbers "
            "count evaluations, delete them."
        )
    run, step = next((run, step) for run, step in enumerate(rises(curves)) if step)
    raise lines[step if curves is columns else run].error(
        f"the error of run {run + 1} rises from {curves[run][step - 1]:g} to "
        f"{curves[run][step]:g}. Expected the best error so far, with no row or column of labels."
        + (f" To take only the final errors, pass --layout {LAST_ROW}." if may_help else "")
    )
