"""Write files whole or not at all, and read them whether or not they are compressed."""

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


def shipped(relative: Path | str = "") -> Path:
    """A path in the wheel's copy of the workflow and its data, or in the checkout."""
    package = Path(__file__).parents[1]
    root = package / "_project" if (package / "_project").is_dir() else package.parents[1]
    return root / relative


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
    found = find_stored(path)
    if found is None:
        raise ValueError(f"{path.parent} has no {path.name}.")
    try:
        return found.read_bytes() if found == path else gzip.decompress(found.read_bytes())
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError(f"Cannot read {found}: {error}") from None


def checksum(path: Path) -> str:
    return hashlib.sha256(read_stored(path)).hexdigest()


def write_json(path: Path, content: dict[str, Any]) -> None:
    with write_atomically(path) as stream:
        stream.write(json.dumps({"format_version": FORMAT_VERSION} | content, indent=1) + "\n")


@contextmanager
def read_json(path: Path) -> Iterator[dict[str, Any]]:
    """Give the content. A key that the block misses is reported as the file's fault too."""
    text = read_stored(path)
    try:
        content = json.loads(text)
        if content["format_version"] != FORMAT_VERSION:
            raise ValueError(f"its format is {content['format_version']}, not {FORMAT_VERSION}")
        yield content
    except KeyError as error:
        raise ValueError(f"Cannot read {path}: {error} is missing.") from None
    except (ValueError, TypeError) as error:
        raise ValueError(f"Cannot read {path}: {error}.") from None
