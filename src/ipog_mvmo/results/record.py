"""The record of one run: a line of JSON that opens with the checksum of all that follows."""

import json
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ipog_mvmo.results.columns import CHECKPOINT_COLUMNS, COMPETITION_COLUMNS, KEY_COLUMNS
from ipog_mvmo.results.files import write_atomically
from ipog_mvmo.results.rows import Row

Record = dict[str, Any]

_HEAD = b'{"crc32":"%08x",'
_HEAD_LENGTH = len(_HEAD % 0)


def write_record(record: Record, path: Path) -> None:
    """Write a record atomically, with its checksum."""
    body = json.dumps(record, separators=(",", ":"), default=str).encode()[1:] + b"\n"
    with write_atomically(path, "wb") as stream:
        stream.write(_HEAD % zlib.crc32(body) + body)


def load_record(path: Path) -> Record:
    """Read a record, or raise ValueError if it is missing or damaged."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise ValueError(f"{path} cannot be read ({error.strerror})") from None
    if content[:_HEAD_LENGTH] != _HEAD % zlib.crc32(content[_HEAD_LENGTH:]):
        raise ValueError(f"{path} is damaged")
    record: Record = json.loads(content)
    return record


def rows_of(record: Record) -> Iterator[tuple[str, Row]]:
    """Yield (file name, row) for all that the per-run tables say about one run."""
    key = {column: record[column] for column in KEY_COLUMNS}
    yield "runs.csv", record
    if record["checkpoints"]:
        usual = dict(zip(CHECKPOINT_COLUMNS, record["checkpoints"], strict=True))
        more = dict(zip(COMPETITION_COLUMNS, record.get("own_checkpoints", ()), strict=False))
        yield "checkpoints.csv", key | usual | more
    for end in record["phases"]:
        if end["phase"] != "search":
            yield "phases.csv", key | end
