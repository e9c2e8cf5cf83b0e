"""Write files whole or not at all, and read them whether or not they are compressed."""

import codecs
import gzip
import hashlib
import json
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

FORMAT_VERSION = 1
REFERENCE = Path("data/reference")
MAX_BYTES = 400 * 2**20  # Room for the tables of a million runs.
MAX_UNPACKED_BYTES, MAX_JSON_BYTES = 100 * 2**20, 16 * 2**20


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


def find_stored(path: Path) -> Path | None:
    """Return `path`, or `path`.gz if only that exists."""
    return next(filter(Path.is_file, (path, path.with_name(path.name + ".gz"))), None)


def read_stored(path: Path) -> bytes:
    """Return the content of a file or of its gzipped copy, with normalised line ends."""
    found = find_stored(path)
    if found is None:
        raise ValueError(f"{path.parent} has no {path.name}.")
    limit = MAX_BYTES if found == path else MAX_UNPACKED_BYTES
    limit = MAX_JSON_BYTES if path.suffix == ".json" else limit
    try:
        with found.open("rb") if found == path else gzip.open(found) as stream:
            content = stream.read(limit + 1) if found.stat().st_size <= limit else None
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError(f"Cannot read {found}: {error}") from None
    if content is None or len(content) > limit:
        raise ValueError(f"{found} holds more than the limit of {limit >> 20} MB.")
    # Git and editors add these without being asked, and they change no number.
    return content.removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n")


def checksum(content: bytes) -> str:
    """Return the SHA-256 of a file's content, ignoring a missing last line end."""
    return hashlib.sha256(content if content.endswith(b"\n") else content + b"\n").hexdigest()


def write_json(path: Path, content: dict[str, Any]) -> None:
    """Write a JSON file with the format's version."""
    with write_atomically(path) as stream:
        stream.write(json.dumps({"format_version": FORMAT_VERSION} | content, indent=1) + "\n")


@contextmanager
def read_json(path: Path) -> Iterator[dict[str, Any]]:
    """Give the content. A key that the block misses is reported as the file's fault too."""
    text = read_stored(path)
    try:
        content = json.loads(text)
        if content["format_version"] not in range(1, FORMAT_VERSION + 1):
            raise ValueError(f"its format is {content['format_version']}, not {FORMAT_VERSION}")
        yield content
    except KeyError as error:
        raise ValueError(f"Cannot read {path}: {error} is missing.") from None
    except (ValueError, TypeError, RecursionError) as error:
        raise ValueError(f"Cannot read {path}: {error}.") from None
