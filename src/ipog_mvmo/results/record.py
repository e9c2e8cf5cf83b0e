"""The record of one run: a line of JSON that opens with the checksum of all that follows."""

import json
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ipog_mvmo.results.files import write_atomically
from ipog_mvmo.results.rows import CHECKPOINT_COLUMNS, KEY_COLUMNS, Row, own_checkpoint_columns

Record = dict[str, Any]

_HEAD = b'{"crc32":"%08x",'
_HEAD_LENGTH = len(_HEAD % 0)


def write_record(record: Record, path: Path) -> None:
    body = json.dumps(record, separators=(",", ":"), default=str).encode()[1:] + b"\n"
    with write_atomically(path, "wb") as stream:
        stream.write(_HEAD % zlib.crc32(body) + body)


def load_record(path: Path) -> Record:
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
        own = record.get("own_checkpoints", [])
        columns = (*CHECKPOINT_COLUMNS, *own_checkpoint_columns(len(own)))
        yield (
            "checkpoints.csv",
            key | dict(zip(columns, [*record["checkpoints"], *own], strict=True)),
        )
    for end in record["phases"]:
        if end["phase"] != "search":
            yield "phases.csv", key | end
