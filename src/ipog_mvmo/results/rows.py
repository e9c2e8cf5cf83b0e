"""Read and write a results folder's CSVs as rows of text, in which floats compare exactly."""

import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from operator import itemgetter
from pathlib import Path
from typing import Any

from ipog_mvmo.results.columns import KEY_COLUMNS, required_columns
from ipog_mvmo.results.files import read_stored, write_atomically
from ipog_mvmo.results.schema import ALL_SEEDS, Key

Row = dict[str, Any]


def key_of(row: Row) -> Key:
    """Return a row's key."""
    numbers = int(row["function"]), int(row["dim"]), int(row.get("seed", ALL_SEEDS))
    return Key(row["suite"], row["algorithm"], *numbers)


class Rows:
    """The rows of one CSV by their keys. A case is parsed only when it is asked for."""

    def __init__(self, path: Path, content: bytes | None = None) -> None:
        self._path = path
        text = (read_stored(path) if content is None else content).decode(errors="replace")
        header, _, body = text.partition("\n")
        self.columns = next(csv.reader([header]), [])
        if missing := [name for name in required_columns(path.name) if name not in self.columns]:
            raise self._damaged(1, f"no column {', '.join(missing)}")
        self._blocks: dict[tuple[str, ...], list[tuple[int, str]]] = {}  # With their first lines.
        self._parsed: dict[tuple[str, ...], dict[Key, list[Row]]] = {}
        # Names hold no commas, so lines that begin alike can be filed under their case unparsed.
        places = [self.columns.index(name) for name in KEY_COLUMNS[:-1] if name in self.columns]
        alike = rf"((?:[^,\n]*,){{{max(places) + 1}}}).*\n(?:\1.*\n)*+|.*\n"
        number = 2
        for block in re.finditer(alike, body + "\n"):
            if block[1]:
                case = itemgetter(*places)(block[1].replace('"', "").split(","))
                self._blocks.setdefault(case, []).append((number, block[0]))
            elif block[0] != "\n":
                raise self._damaged(number, f"only {block[0].count(',') + 1} cells")
            number += block[0].count("\n")

    def __getitem__(self, key: Key) -> list[Row]:
        case = key.suite, key.algorithm, str(key.function), str(key.dim)
        return self._of_case(case).get(key, [])

    def __iter__(self) -> Iterator[Row]:
        for case in self._blocks:
            for rows in self._of_case(case).values():
                yield from rows

    def _of_case(self, case: tuple[str, ...]) -> dict[Key, list[Row]]:
        if case not in self._parsed:
            by_key: dict[Key, list[Row]] = {}
            for number, line in self._lines_of(case):
                try:
                    cells = next(csv.reader([line]))
                    if len(cells) != len(self.columns):
                        problem = f"{len(cells)} cells, but the header has {len(self.columns)}"
                        raise ValueError(problem)
                    row = dict(zip(self.columns, cells, strict=True))
                    by_key.setdefault(key_of(row), []).append(row)
                except (ValueError, csv.Error) as error:
                    raise self._damaged(number, str(error)) from None
            self._parsed[case] = by_key
        return self._parsed[case]

    def _lines_of(self, case: tuple[str, ...]) -> Iterator[tuple[int, str]]:
        for first, block in self._blocks.get(case, ()):
            yield from enumerate(block[:-1].split("\n"), first)

    def _damaged(self, line: int, problem: str) -> ValueError:
        return ValueError(f"{self._path}, line {line}: damaged ({problem}).")


@contextmanager
def write_rows(path: Path, columns: Sequence[str]) -> Iterator[csv.DictWriter]:
    """Open a CSV for writing atomically. Missing cells stay empty, and other fields are ignored."""
    with write_atomically(path) as stream:
        writer = csv.DictWriter(stream, columns, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        yield writer


def check_not_truncated(path: Path) -> None:
    """Raise ValueError if a file ends within a line, where a number may have lost digits."""
    if not read_stored(path).endswith((b"\n", b"\r")):
        raise ValueError(f"{path} ends within a line. Was it cut short?")
