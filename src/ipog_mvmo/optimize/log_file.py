"""The CSV of a run's evaluations, from which the same call of `minimize` resumes."""

import csv
import io
import json
import os
import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ipog_mvmo.evaluation.user_function import NOT_CALLED, Evaluation
from ipog_mvmo.numerics.memory import Array

_FORMAT_VERSION = 1
_FIRST_COLUMNS = ["evaluation", "fun", "maxcv"]
_CONSTRAINT = re.compile(r"(c\d+)_\d+")


class LogFile:
    """Reads a log, and appends to it. Nothing is written before the first new evaluation.

    The first row's last cell has the call's settings as JSON.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path).expanduser()
        if not self.path.parent.is_dir() or self.path.is_dir():
            raise ValueError(f"log must be a file in an existing folder, not {self.path}.")
        content = self.path.read_bytes() if self.path.exists() else b""
        self._length = content.rfind(b"\n") + 1  # A last line that was cut short is dropped.
        opening = ",".join(_FIRST_COLUMNS).encode()
        if not opening.startswith(content.removeprefix(b"\xef\xbb\xbf")[: len(opening)]):
            raise ValueError(f"{self.path} is not a log of minimize. Choose another file.")
        self.settings: dict[str, Any] = {}
        self._rows: dict[int, tuple[Array, Evaluation]] = {}
        self._stream: BinaryIO | None = None
        self._parse(content[: self._length].decode("utf-8-sig", "replace"))
        self._is_new = not self._rows

    def _parse(self, text: str) -> None:
        csv.field_size_limit(max(csv.field_size_limit(), len(text)))
        lines = csv.reader(io.StringIO(text))
        header = next(lines, [])
        dim = sum(name.startswith("x") for name in header)
        sizes = Counter(found[1] for name in header if (found := _CONSTRAINT.fullmatch(name)))
        ends = np.cumsum([dim, *sizes.values()])
        for cells in filter(None, lines):
            try:
                if len(cells) != len(header):
                    raise ValueError(f"{len(cells)} cells, but the header has {len(header)}")
                self.settings = self.settings or dict(json.loads(cells[-1]))
                x, *constraints, gradient = np.split(np.array(cells[3:-1], np.float64), ends)
                value = float(cells[1]) if cells[1] else NOT_CALLED
                evaluation = Evaluation(value, constraints, gradient if len(gradient) else None)
                self._rows[int(cells[0])] = x, evaluation
            except (ValueError, TypeError) as error:
                raise ValueError(
                    f"{self.path}, line {lines.line_num}: damaged ({error})."
                ) from None

    def expect(self, settings: Mapping[str, Any]) -> None:
        """Raise ValueError if the log is of a call with other settings."""
        ours = json.loads(json.dumps({"format_version": _FORMAT_VERSION, **settings}, default=str))
        if self._is_new:
            self.settings = ours
        for name, value in ours.items():
            if self.settings.get(name) != value:
                raise ValueError(
                    f"{self.path} is the log of a run with other settings: {name} was "
                    f"{self.settings.get(name)}, and is now {value}. Choose another file."
                )

    def replay(self, number: int, x: Array) -> Evaluation | None:
        """Return the evaluation of this number, if the log has it."""
        if number not in self._rows:
            return None
        point, evaluation = self._rows.pop(number)
        if not np.array_equal(point, x):
            raise ValueError(
                f"Evaluation {number} in {self.path} is at another point than this run asks for. "
                "The log was edited, or the algorithm has changed or does not repeat."
            )
        return evaluation

    def append(self, number: int, x: Array, evaluation: Evaluation, maxcv: float) -> None:
        """Write one row, and hand it to the operating system."""
        value, constraints, gradient = evaluation
        if self.settings["jac"] is True and gradient is None:
            gradient = np.zeros(len(x))
        groups = {"x": x} | {f"c{k}_": values for k, values in enumerate(constraints)}
        groups |= {} if gradient is None else {"jac": gradient}
        numbers = np.concatenate(list(groups.values())).tolist()
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        if self._is_new:
            names = [f"{name}{j}" for name, values in groups.items() for j in range(len(values))]
            writer.writerow([*_FIRST_COLUMNS, *names, "settings"])
        settings = json.dumps(self.settings) if self._is_new else ""
        writer.writerow([number, "" if value == NOT_CALLED else value, maxcv, *numbers, settings])
        if self._stream is None:
            self._stream = self.path.open("ab")
            self._stream.truncate(0 if self._is_new else self._length)
        self._stream.write(text.getvalue().encode())
        self._stream.flush()
        self._is_new = False

    def close(self) -> None:
        """Close the file."""
        if self._stream:
            self._stream.close()
