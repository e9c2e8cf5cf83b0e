"""Turn a table whose rows and columns have roles into runs or means, and say how it was read."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import NamedTuple, TypeVar

from ipog_mvmo.exchange.importing.cells import PlainTable
from ipog_mvmo.exchange.importing.columns import BY_ROW, SourceColumn, assign_roles
from ipog_mvmo.exchange.importing.headings import LABEL_ROLES, RUNS, role_of, statistic_and_rest
from ipog_mvmo.exchange.importing.lines import (
    Line,
    check_decimal_marks,
    is_number,
    is_unknown,
    parse_whole,
)
from ipog_mvmo.exchange.importing.notation import function_label, value_of
from ipog_mvmo.exchange.importing.options import (
    MAX_IMPORTED_RUNS,
    ImportedCase,
    ImportedRun,
    ImportedSummary,
    ImportOptions,
    Result,
    first_rise,
    parse_error,
    select_algorithm,
)
from ipog_mvmo.exchange.importing.tables import OrientedTable, find_frame
from ipog_mvmo.exchange.importing.unexplained import refuse_infeasible, refuse_unexplained
from ipog_mvmo.results.columns import CHECKPOINT_COLUMNS

_MAX_NAMED = 6

T = TypeVar("T")


class ReadTable(NamedTuple):
    """The results of one table, and an account of how it was read."""

    results: Sequence[Result]
    account: list[str]  # Which columns were taken as what.
    unused_parts: list[str]
    says_errors: bool = False  # Whether the headings call the numbers errors.


class _Cell(NamedTuple):
    row: int  # Of the body.
    column: SourceColumn


def read_table(table: PlainTable, options: ImportOptions) -> ReadTable:
    """Read the runs or means of one table."""
    options = options.titled(table.titles)
    frame = find_frame(table, options)
    columns = assign_roles(frame, options)
    if not frame.body:
        raise table.lines[0].error("no results follow the header.")
    reader = _Reader(frame, columns, options)
    cells = reader.chosen_cells()
    refuse_unexplained(frame, reader.chosen_columns(), options)
    refuse_infeasible(frame, columns, {cell.row for cell in cells})
    results = list(reader.results(cells))
    by_role: dict[str, list[SourceColumn]] = {}
    for column in columns:
        if column.role in LABEL_ROLES or column in reader.used:
            role = "checkpoints" if column.role in CHECKPOINT_COLUMNS else column.role
            by_role.setdefault("mean and std" if role == BY_ROW else role, []).append(column)
    account = ["each column is a function"] if table.is_transposed else []
    account += [f"{role}: {_named(members)}" for role, members in by_role.items()]
    unpaired = [c for c in reader.chosen_columns() if c.role == "std" and c not in reader.used]
    unused = [str(column) for column in columns if not column.role or column in unpaired]
    unused += [*frame.unused_parts, *reader.other_rows]
    texts = [*map(str, reader.used), *(title.text for title in table.titles)]
    return ReadTable(results, account, unused, any(re.search("(?i)err", text) for text in texts))


def _named(columns: list[SourceColumn]) -> str:
    if len(columns) > _MAX_NAMED:
        return f"{columns[0]} to {columns[-1]} ({len(columns)} in all)"
    return ", ".join(map(str, columns))


@dataclass
class _Reader:
    frame: OrientedTable
    columns: list[SourceColumn]
    options: ImportOptions

    def __post_init__(self) -> None:
        self._labels = {c.role: _merged(c) for c in self.columns if c.role in LABEL_ROLES}
        self._cases: dict[tuple[tuple[str, str], ...], ImportedCase] = {}
        self.used: set[SourceColumn] = set()
        self.other_rows: dict[str, None] = {}

    def chosen_cells(self) -> list[_Cell]:
        """Return the cells that hold one algorithm's errors or means."""
        values = [c for c in self.columns if c.role in ("error", RUNS, "mean", BY_ROW)]
        numbers = {c: re.findall(r"\d+", str(c))[-1:] for c in values if c.role == RUNS}
        if all(numbers.values()) and len({int(n) for (n,) in numbers.values()}) == len(values):
            values.sort(key=lambda column: int(*numbers[column]))  # Run 3 may stand before Run 1.
        cells = self._of_one_algorithm(
            [_Cell(row, c) for row in self._rows(values) for c in values]
        )
        cells = [cell for cell in cells if self._has_the_stated_dim(cell)] or cells
        if len(cells) > MAX_IMPORTED_RUNS:
            raise ValueError(
                f"{self._line(cells[0]).path} exceeds the limit of {MAX_IMPORTED_RUNS:,} runs."
            )
        self.used = {cell.column for cell in cells}
        return cells

    def chosen_columns(self) -> list[SourceColumn]:
        """Return the columns of the chosen cells, and those that describe them."""
        names = {column.labels.get("algorithm") for column in self.used}
        return [
            column
            for column in self.columns
            if column.role in LABEL_ROLES
            or (column.role and column.labels.get("algorithm") in names)
        ]

    def results(self, cells: list[_Cell]) -> Iterator[Result]:
        """Yield the runs or means that these cells hold."""
        read = {"error": self._runs_by_row, RUNS: self._runs_by_column}.get(cells[0].column.role)
        yield from read(cells) if read else self._means(cells)

    def _rows(self, values: list[SourceColumn]) -> list[int]:
        """Return the rows to read: all, or those marked as errors or their statistics."""
        rows = range(len(self.frame.body))
        if "statistic" not in self._labels:
            return list(rows)
        wanted = ("mean", "std") if values[0].role == BY_ROW else ("error", "best")
        measures = self._labels["statistic"]
        kept = [row for row in rows if _measure(measures[row]) in wanted]
        self.other_rows = dict.fromkeys(
            f"the rows {measure!r}" for measure in measures if _measure(measure) not in wanted
        )
        if not kept:
            raise self.frame.table.ambiguity_error(
                "which rows hold errors", "Keep only those, and no label."
            )
        return kept

    def _of_one_algorithm(self, cells: list[_Cell]) -> list[_Cell]:
        by_row = self._labels.get("algorithm")
        names = [by_row[row] if by_row else c.labels.get("algorithm", "") for row, c in cells]
        if not any(names):
            return cells
        firsts = dict(zip(reversed(names), reversed(cells), strict=True))
        places = {self._place(firsts[name]): name for name in dict.fromkeys(names)}
        chosen = {places[place] for place in select_algorithm(places, self.options.algorithm)}
        return [cell for cell, name in zip(cells, names, strict=True) if name in chosen]

    def _place(self, cell: _Cell) -> str:
        is_transposed = self.frame.table.is_transposed
        along = self.frame.body[cell.row] if is_transposed else cell.column.place
        has_own_line = ("algorithm" in self._labels) != is_transposed
        return str(self._line(cell)) if has_own_line else f"{self._line(cell)}, cell {along + 1}"

    def _line(self, cell: _Cell) -> Line:
        return self.frame.table.line(self.frame.body[cell.row], cell.column.place)

    def _read(self, cell: _Cell, parse: Callable[[str], T], text: str | None = None) -> T:
        try:
            return parse(cell.column.cells[cell.row] if text is None else text)
        except ValueError as error:
            column = "" if cell.column.role == RUNS else f"column {str(cell.column)!r}: "
            raise self._line(cell).error(f"{column}{error}") from None

    def _has_the_stated_dim(self, cell: _Cell) -> bool:
        dim = self.options.dim
        labels = [text for role, text in self._labels_of(cell) if role == "dim"] if dim else []
        return all(re.findall(r"\d+", label)[:1] in ([], [str(dim)]) for label in labels)

    def _labels_of(self, cell: _Cell) -> list[tuple[str, str]]:
        """Return what its row's labels, its headings and its function's label say of a cell."""
        of_row = {role: cells[cell.row] for role, cells in self._labels.items()}
        function, section_dim = of_row.pop("function"), self.frame.section_dims
        labels = [*(function_label(function) or {"function": function}).items()]
        labels += [*of_row.items(), *cell.column.labels.items()]
        labels += self.columns[self.frame.function_column].labels.items()
        if (place := self.frame.body[cell.row]) in section_dim:
            labels.append(("dim", str(section_dim[place])))
        return labels

    def _case(self, cell: _Cell) -> ImportedCase:
        roles = ("function", "dim", "suite", "instance")
        key = tuple(pair for pair in self._labels_of(cell) if pair[0] in roles)
        if key not in self._cases:
            try:
                self._cases[key] = self.options.case(key)
            except ValueError as error:
                raise self._line(cell).error(str(error)) from None
        return self._cases[key]

    def _error(self, cell: _Cell, seed: int) -> float:
        value = value_of(cell.column.cells[cell.row])
        text = cell.column.cells[cell.row] if value.deviation else value.number
        case = self._case(cell)
        return self._read(cell, lambda number: self.options.error(number, case, seed), text)

    def _check_marks(self, cells: list[_Cell]) -> None:
        check_decimal_marks(
            (self._line(cell), part)
            for cell in cells
            for part in value_of(cell.column.cells[cell.row])[:2]
            if is_number(str(part))
        )

    def _runs_by_column(self, cells: list[_Cell]) -> Iterator[ImportedRun]:
        """Yield one run for each cell, numbered in the order of the cells."""
        self._check_marks(cells)
        last = {(c.row, self._case(c)): k for k, c in enumerate(cells) if c.column.cells[c.row]}
        rows: dict[ImportedCase, _Cell] = {}
        counts: Counter[tuple[str, int, int]] = Counter()
        for index, cell in enumerate(cells):
            case = self._case(cell)
            if index > last.get((cell.row, case), index):
                continue  # A function may have fewer runs.
            self._check_duplicate(rows.setdefault(case, cell).row != cell.row, rows[case], cell)
            counts[case.place] += 1
            seed = counts[case.place]
            yield ImportedRun(*case.place, seed, self._error(cell, seed), None, None)

    def _runs_by_row(self, cells: list[_Cell]) -> Iterator[ImportedRun]:
        beside = {column.role: column for column in self.columns}
        checkpoints = [beside[role] for role in CHECKPOINT_COLUMNS if role in beside]
        if 0 < len(checkpoints) < len(CHECKPOINT_COLUMNS):
            raise self._line(cells[0]).error(
                f"give all of {', '.join(CHECKPOINT_COLUMNS)} or none."
            )
        self.used |= {*checkpoints, *filter(None, [beside.get("evaluations")])}
        more = [_Cell(cell.row, column) for cell in cells for column in checkpoints]
        self._check_marks([*cells, *more])
        for cell, seed in zip(cells, self._seeds(cells, beside.get("run")), strict=True):
            curve = evaluations = None
            if not all(is_unknown(column.cells[cell.row]) for column in checkpoints):
                curve = tuple(self._error(_Cell(cell.row, column), seed) for column in checkpoints)
                if first_rise(curve):
                    raise self._line(cell).error("the checkpoints rise. Expected the best so far.")
            spent = beside.get("evaluations")
            if spent and not is_unknown(spent.cells[cell.row]):
                evaluations = self._read(_Cell(cell.row, spent), _parse_count)
            error = self._error(cell, seed)
            yield ImportedRun(*self._case(cell).place, seed, error, evaluations, curve)

    def _seeds(self, cells: list[_Cell], runs: SourceColumn | None) -> list[int]:
        """Return the runs' own numbers, or new ones if those repeat between instances."""
        firsts: dict[tuple[ImportedCase, int], _Cell] = {}
        for cell in cells:
            case = self._case(cell)
            seed = self._read(_Cell(cell.row, runs), _parse_count) if runs else case.instance or 0
            first = firsts.setdefault((case, seed), cell)
            self._check_duplicate(first != cell, first, cell, f"seed {seed} of " if runs else "")
        if len({(case.place, seed) for case, seed in firsts}) == len(firsts):
            return [seed for _, seed in firsts]
        counts: Counter[tuple[str, int, int]] = Counter()
        seeds = []
        for case, _ in firsts:
            counts[case.place] += 1
            seeds.append(counts[case.place])
        return seeds

    def _means(self, cells: list[_Cell]) -> Iterator[ImportedSummary]:
        measures = self._labels.get("statistic") if cells[0].column.role == BY_ROW else None
        means: dict[ImportedCase, _Cell] = {}
        deviations: dict[ImportedCase, _Cell] = {}
        for cell in [*cells, *self._deviation_cells(cells)]:
            role = _measure(measures[cell.row]) if measures else cell.column.role
            found, case = deviations if role == "std" else means, self._case(cell)
            self._check_duplicate(found.setdefault(case, cell) != cell, found[case], cell)
        for case in deviations.keys() - means.keys():
            raise self._line(deviations[case]).error(f"F{case.function} has no mean.")
        self._check_marks([*means.values(), *deviations.values()])
        self._check_not_ranks(list(means.values()))
        for case, cell in means.items():
            value = value_of(cell.column.cells[cell.row])
            mean = self._read(cell, partial(self.options.error, case=case), value.number)
            beside = deviations.get(case, cell)
            text = beside.column.cells[beside.row].strip("±() ") if beside != cell else ""
            text = value_of(text).number or value.deviation
            std = self._read(beside, parse_error, text) if text else None
            yield ImportedSummary(*case.place, mean, std)

    def _deviation_cells(self, means: list[_Cell]) -> list[_Cell]:
        """Return the cells of deviations, from the columns with the same labels as the means."""
        deviations = [column for column in self.columns if column.role == "std"]
        all_means = [column for column in self.columns if column.role == "mean"]
        is_stated = any(column.rank < 0 for column in deviations)
        if len(deviations) == len(all_means) == 1 and (is_stated or not deviations[0].labels):
            deviations[0].labels = all_means[0].labels
        pairs = [
            _Cell(row, column)
            for row, mean in means
            for column in deviations
            if column.labels == mean.labels
        ]
        self.used |= {cell.column for cell in pairs}
        return pairs

    def _check_not_ranks(self, means: list[_Cell]) -> None:
        values = [value_of(cell.column.cells[cell.row]) for cell in means]
        are_places = all(v.is_bracketed and re.fullmatch(r"[1-9]\d?", v.deviation) for v in values)
        if are_places and not all(value.number.isdecimal() for value in values):
            raise self._line(means[0]).error(
                "the whole numbers in brackets may be ranks. Remove them, or write deviations as ±."
            )

    def _check_duplicate(self, is_second: bool, first: _Cell, cell: _Cell, what: str = "") -> None:
        if is_second:
            case = self._case(cell)
            if first.row == cell.row:
                raise self._line(cell).error(
                    f"the columns '{first.column}' and '{cell.column}' both hold "
                    f"F{case.function} at D = {case.dim}. Choose one with --columns "
                    f"{cell.column.role}=HEADING, or with --algorithm."
                )
            raise self._line(cell).error(
                f"{what}F{case.function} at D = {case.dim} is already on line "
                f"{self._line(first).number}, so two places both hold F{case.function}. Name what "
                "tells them apart, or the one to take, with --columns."
            )


def _measure(label: str) -> str:
    statistic, rest = statistic_and_rest(label)
    return role_of(label) or ("" if rest else statistic)


def _merged(column: SourceColumn) -> list[str]:
    """Return a column of labels, with the blanks of merged cells filled from above."""
    is_merged = column.role != "run" and not any(a == b != "" for a, b in pairwise(column.cells))
    if not is_merged:
        return column.cells
    filled = column.cells[:1]
    for cell in column.cells[1:]:
        filled.append(cell or filled[-1])
    return filled


def _parse_count(cell: str) -> int:
    number = re.sub(r"\D", "", cell) if role_of(cell) == RUNS else cell
    if (count := parse_whole(number)) >= 2**63:
        raise ValueError(
            f"{cell[:40]} is beyond the limit of 2^63 - 1. Number the runs 1, 2, 3 instead."
        )
    return count
