"""The log of `minimize`: a CSV of evaluations that one process holds, and only ever adds to."""

import csv
import io
import json
import math
import os
import re
import shutil
import warnings
import zlib
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
from filelock import FileLock, Timeout

from ipog_mvmo.evaluation.calibration import NOT_CALLED
from ipog_mvmo.evaluation.user_function import Evaluation
from ipog_mvmo.numerics.memory import Array
from ipog_mvmo.optimize.space import NamedSpace, Space

_FORMAT_VERSION = 1
_FIRST_COLUMNS, _CHECKSUM, _SETTINGS = ["evaluation", "fun", "maxcv"], "checksum", "settings"
_NUMBERED = re.compile(r"(jac|c\d+_)(\d+)")
_OURS = re.compile("|".join([*_FIRST_COLUMNS, _CHECKSUM, _SETTINGS, _NUMBERED.pattern]))
ROUNDED = (
    "Saving a log from a spreadsheet or pandas can round its numbers. Restore a copy, or choose "
    "another file and pass the best point as x0."
)


class Row(NamedTuple):
    """One evaluation in a log. A value that is blank there is NaN."""

    number: int
    x: Array
    evaluation: Evaluation


class LogFile:
    """Locks and reads a log, and appends to it. Nothing is written before the first new row.

    Columns are found by name, and rows may come in any order. One row has the call's `settings`.
    """

    def __init__(self, path: str | os.PathLike[str], space: Space) -> None:
        self._space = space
        is_named = isinstance(space, NamedSpace)
        if is_named and (taken := list(filter(_OURS.fullmatch, space.columns))):
            raise ValueError(f"A log has a column {taken[0]} of its own. Rename that variable.")
        self.path = Path(path).expanduser().resolve()  # The function may change the directory.
        if not self.path.parent.is_dir() or self.path.is_dir():
            raise ValueError(f"log must be a file in an existing folder, not {path}.")
        self.settings: dict[str, Any] = {}
        self.rows: list[Row] = []
        self._header: list[str] = []
        self._stream: io.FileIO | None = None
        self._size, self._opening = 0, ""  # The bytes that are kept, and what must follow them.
        self._lock = FileLock(self.path.with_name(f".{self.path.name}.lock"), blocking=False)

    def __enter__(self) -> Self:
        try:
            self._lock.acquire()
        except Timeout:
            raise ValueError(f"Another run is using {self.path}. Give each its own log.") from None
        try:
            self._read(self.path.read_bytes() if self.path.exists() else b"")
        except BaseException:
            self._lock.release()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        if self._stream:
            self._stream.close()
        self._lock.release()

    @property
    def has_checksums(self) -> bool:
        """Whether its numbers are known to be as they were written."""
        return _CHECKSUM in self._header

    def _read(self, content: bytes) -> None:
        text = content.decode("utf-8-sig", "replace")
        csv.field_size_limit(max(csv.field_size_limit(), len(text)))
        reader = csv.reader(io.StringIO(text, newline=""))
        lines = [(reader.line_num, cells) for cells in reader if any(cells)]
        header = lines[0][1] if lines else []
        if ",".join(_FIRST_COLUMNS).startswith(text):
            return
        if not set(_FIRST_COLUMNS) <= set(header) or len(set(header)) < len(header):
            raise ValueError(
                f"{self.path} is not a log of minimize, which is a CSV with commas, in UTF-8, with "
                f"the columns {', '.join(_FIRST_COLUMNS)} and others in its first line."
            )
        self._size = len(content)
        if not text.endswith(("\n", "\r")):
            last = lines[-1][1]
            is_first_row_cut = len(lines) == 2 and not last[-1].endswith("}")
            if len(last) < len(header) or is_first_row_cut:  # A kill or a full disk did that.
                self._size = max(content.rfind(b"\n"), content.rfind(b"\r")) + 1
                lines.pop()
            else:
                self._opening = "\n"
        groups = _groups_in(header)
        self._read_settings(header, lines[1:])
        for number, cells in lines[1:]:
            try:
                if len(cells) != len(header):
                    raise ValueError(f"{len(cells)} cells, but the header has {len(header)}")
                named = dict(zip(header, cells, strict=True))
                x = self._space.from_cells([named[name] for name in self._space.columns])
                self.rows.append(Row(int(named["evaluation"]), x, _parse(named, groups)))
            except (ValueError, KeyError) as error:
                raise ValueError(f"{self.path}, line {number}: damaged ({error}).") from None
            if _CHECKSUM in named and named[_CHECKSUM] != _checksum(self.rows[-1]):
                raise ValueError(f"{self.path}, line {number}: a number has changed. {ROUNDED}")
        if not self.rows:
            self._size, self._opening = 0, ""
        else:
            self._header = header

    def _read_settings(self, header: list[str], lines: list[tuple[int, list[str]]]) -> None:
        for number, cells in lines:
            text = dict(zip(header, cells, strict=False)).get(_SETTINGS, "")
            if text.startswith("{"):
                try:
                    self.settings = json.loads(text)
                except ValueError as error:
                    raise ValueError(f"{self.path}, line {number}: damaged ({error}).") from None
                self.expect({})
                return
        if lines:
            raise ValueError(f"{self.path} has lost the settings in the row of evaluation 1.")

    def expect(self, settings: Mapping[str, Any]) -> None:
        """Raise ValueError if the log is of a call with other settings."""
        ours = {"format_version": _FORMAT_VERSION, **self._space.describe(), **settings}
        ours = json.loads(json.dumps(ours, default=str))
        self.settings = self.settings or ours
        for name, value in ours.items():
            if self.settings.get(name) != value:
                raise ValueError(
                    f"{self.path} is the log of a run with other settings: {name} was "
                    f"{self.settings.get(name)}, and is now {value}. Choose another file."
                )

    def fitting_budget(self, max_evals: int) -> int:
        """Return the budget to expect: the log's own, if this one is larger and goes on."""
        return int(min(max_evals, self.settings.get("max_evals", max_evals)))

    def append(self, row: Row, maxcv: float) -> None:
        """Write one row, and hand it to the operating system."""
        value = row.evaluation.value
        cells: dict[str, object] = {"evaluation": row.number}
        cells |= {"fun": "" if value == NOT_CALLED else value, "maxcv": maxcv}
        cells |= zip(self._space.columns, self._space.cells(row.x), strict=True)
        for name, numbers in _numbers_of(row).items():
            cells |= {f"{name}{j}": number for j, number in enumerate(numbers.tolist())}
        self._open()
        lines: list[Iterable[object]] = []
        if not self._header:
            self._header = [*cells, _CHECKSUM, _SETTINGS]
            lines.append(self._header)
            cells[_SETTINGS] = json.dumps(self.settings)
        elif missing := [name for name in cells if name not in self._header]:
            self._add_columns(missing)
        cells[_CHECKSUM] = _checksum(row)
        lines.append([cells.get(name, "") for name in self._header])
        content, self._opening = (self._opening + _as_csv(lines)).encode(), ""
        stream = self._open()
        while content:
            written = stream.write(content)
            content, self._size = content[written:], self._size + written

    def _open(self) -> io.FileIO:
        """Return the open file, once it is clear that no other program has changed it."""
        if self._stream is None:
            self._stream = io.FileIO(self.path, "a+")
            self._stream.truncate(self._size)
        ours = os.fstat(self._stream.fileno())
        if ours.st_size != self._size:
            raise OSError(f"Another program has written to {self.path} during the run.")
        if not (self.path.exists() and os.path.samestat(ours, self.path.stat())):
            self._restore(self._stream)
        return self._stream

    def _restore(self, stream: io.FileIO) -> None:
        """Put the log back, after an editor has saved another file in its place."""
        if self.path.exists():
            copies = (self.path.with_stem(f"{self.path.stem}-edited-{k}") for k in count(1))
            aside = self.path.rename(next(copy for copy in copies if not copy.exists()))
            warnings.warn(f"{self.path} was replaced during the run. See {aside}.", stacklevel=1)
        with stream, self.path.open("wb") as restored:
            stream.seek(0)
            shutil.copyfileobj(stream, restored)
        self._stream = io.FileIO(self.path, "a+")

    def _add_columns(self, names: Sequence[str]) -> None:
        """Make room for a constraint or a gradient that no earlier point was allowed to call."""
        text = self.path.read_bytes().decode("utf-8-sig", "replace")
        header, *rows = filter(None, csv.reader(io.StringIO(text, newline="")))
        place = header.index(_CHECKSUM if self.has_checksums else _SETTINGS)
        header[place:place] = names
        for cells in rows:
            cells[place:place] = [""] * len(names)
        wider = self.path.with_name(f".{self.path.name}.tmp")
        size = wider.write_bytes(_as_csv([header, *rows]).encode())
        self._open().close()
        wider.replace(self.path)
        self._header, self._stream, self._size, self._opening = header, None, size, ""


def _groups_in(header: Iterable[str]) -> dict[str, list[str]]:
    """Return the columns of each constraint and of the gradient, in their order."""
    groups: dict[str, list[str]] = {}
    for found in sorted(filter(None, map(_NUMBERED.fullmatch, header)), key=lambda m: int(m[2])):
        groups.setdefault(found[1], []).append(found[0])
    return groups


def _parse(cells: Mapping[str, str], groups: Mapping[str, Sequence[str]]) -> Evaluation:
    arrays = {name: np.array([_number(cells[c]) for c in group]) for name, group in groups.items()}
    gradient = arrays.pop("jac", None)
    last = max((int(name[1:-1]) for name in arrays), default=-1)
    constraints = [arrays.get(f"c{k}_") for k in range(last + 1)]
    return Evaluation(_number(cells["fun"]), constraints, gradient)


def _number(cell: str) -> float:
    return math.nan if cell.strip() in ("", "NA") else float(cell)


def _numbers_of(row: Row) -> dict[str, Array]:
    constraints = {f"c{k}_": values for k, values in enumerate(row.evaluation.constraints)}
    groups = {**constraints, "jac": row.evaluation.gradient}
    return {name: numbers for name, numbers in groups.items() if numbers is not None}


def _checksum(row: Row) -> str:
    """Digest a row's numbers, however they are written. The letter keeps it text."""
    numbers = np.concatenate([[row.evaluation.value], row.x, *_numbers_of(row).values()])
    return f"h{zlib.crc32((numbers[np.abs(numbers) < NOT_CALLED] + 0.0).astype('<f8')):08x}"


def _as_csv(lines: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(lines)
    return text.getvalue()
