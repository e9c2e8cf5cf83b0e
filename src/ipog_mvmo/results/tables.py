"""The tidy CSVs of a results folder, as rows of text: a float's repr is unique to its bits."""

import csv
import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ipog_mvmo.evaluation.checkpoints import CHECKPOINT_PERCENTS
from ipog_mvmo.results.files import checksum, read_json, read_stored, write_atomically

KEY_COLUMNS = ("suite", "algorithm", "function", "dim", "seed")
CHECKPOINT_COLUMNS = tuple(f"at_{share}" for share in CHECKPOINT_PERCENTS)
REPEATABLE_COLUMNS = ("error", "evaluations", "iterations", "stop")
COLUMNS = {
    "runs.csv": (*KEY_COLUMNS, *REPEATABLE_COLUMNS, "seconds"),
    "phases.csv": (*KEY_COLUMNS, "phase", "evaluations", "error"),
    "checkpoints.csv": (*KEY_COLUMNS, *CHECKPOINT_COLUMNS),
    "curves.csv": (*KEY_COLUMNS[:-1], "axis", "step", "runs", "mean", "targets_hit"),
}
PER_RUN_FILES = ("runs.csv", "phases.csv", "checkpoints.csv")
CHECKSUMMED_FILES = (*COLUMNS, "experiment.json")
RESULT_FILES = (*CHECKSUMMED_FILES, "provenance.json")
SOURCE = "source"  # One more column of runs.csv, if stored runs may be reused.
MADE, STORED, IMPORTED = "made", "stored", "imported"

Key = tuple[str, str, int, int, int]
Row = dict[str, Any]


def own_checkpoint_columns(count: int) -> list[str]:
    """More columns of checkpoints.csv, for a suite whose competition has its own checkpoints."""
    return [f"own_{number}" for number in range(1, count + 1)]


def name_run(suite: str, entry: str, function: object, dim: object, seed: object) -> str:
    return f"{entry} on {suite} F{function}, D = {dim}, seed {seed}"


def key_of(row: Row) -> Key:
    """A row of curves.csv stands for all seeds, and has -1."""
    case = int(row["function"]), int(row["dim"]), int(row.get("seed", -1))
    return row["suite"], row["algorithm"], *case


def read_rows(path: Path) -> Iterator[Row]:
    stream = io.TextIOWrapper(io.BytesIO(read_stored(path)), "utf-8", "replace", newline="")
    reader = csv.reader(stream)
    try:
        header = next(reader, [])
        if missing := [column for column in COLUMNS.get(path.name, ()) if column not in header]:
            raise ValueError(f"no column {', '.join(missing)}")
        for cells in filter(None, reader):
            if len(cells) != len(header):
                raise ValueError(f"{len(cells)} cells, but the header has {len(header)}")
            yield dict(zip(header, cells, strict=True))
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{path}, line {reader.line_num}: damaged ({error}).") from None


def rows_by_key(path: Path) -> dict[Key, list[Row]]:
    grouped: dict[Key, list[Row]] = {}
    for row in read_rows(path):
        try:
            grouped.setdefault(key_of(row), []).append(row)
        except ValueError as error:
            raise ValueError(f"{path} is damaged: {error}.") from None
    return grouped


@contextmanager
def write_rows(path: Path, columns: Sequence[str]) -> Iterator[csv.DictWriter]:
    """What a row lacks stays empty, and what it has beyond the columns is left out."""
    with write_atomically(path) as stream:
        writer = csv.DictWriter(stream, columns, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        yield writer


def altered_files(folder: Path, names: Sequence[str] = CHECKSUMMED_FILES) -> list[str]:
    with read_json(folder / "provenance.json") as provenance:
        known = {name: provenance["sha256"][name] for name in names}
    return [name for name in names if checksum(folder / name) != known[name]]


def refuse_cut_short(path: Path) -> None:
    """A copy that stopped within a number would otherwise read as a smaller number."""
    if not read_stored(path).endswith((b"\n", b"\r")):
        raise ValueError(f"{path} ends within a line. Was it cut short?")


def refuse_altered(folder: Path, names: Sequence[str] = CHECKSUMMED_FILES) -> None:
    if altered := altered_files(folder, names):
        raise ValueError(f"{', '.join(altered)} in {folder} changed after aggregation.")
