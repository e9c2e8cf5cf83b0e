"""Write files whole or not at all, and read tables whether or not they are compressed."""

import csv
import gzip
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any


@contextmanager
def write_atomically(path: Path, mode: str = "w") -> Iterator[IO[Any]]:
    """Open a scratch file that takes the place of `path` only if the block completes."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.name}.{os.urandom(4).hex()}.tmp")
    text_settings: dict[str, Any] = {} if "b" in mode else {"encoding": "utf-8", "newline": ""}
    try:
        with scratch.open(mode, **text_settings) as stream:
            yield stream
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_json(path: Path, content: object) -> None:
    with write_atomically(path) as stream:
        stream.write(json.dumps(content, indent=1) + "\n")


def read_stored(path: Path) -> bytes:
    """Return the content of `path`, or of `path`.gz if only that exists."""
    packed = path.with_name(path.name + ".gz")
    if packed.exists() and not path.exists():
        return gzip.decompress(packed.read_bytes())
    return path.read_bytes()


def read_rows(path: Path) -> Iterator[dict[str, str]]:
    return csv.DictReader(read_stored(path).decode("utf-8-sig", "replace").splitlines())
