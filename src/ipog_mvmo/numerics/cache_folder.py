"""The user's cache folder. A damaged, full or read-only one costs time, and no more."""

import hashlib
import json
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs


@cache
def cache_root() -> Path | None:
    """Return the folder, or None if it cannot be written."""
    chosen = os.environ.get("IPOG_MVMO_CACHE")
    root = Path(chosen).absolute() if chosen else platformdirs.user_cache_path("ipog-mvmo")
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        return None
    return root


def cached_on_disk(key: bytes, compute: Callable[[], list[str]]) -> list[str]:
    """Return the result of `compute`, from an earlier process if one had the same key."""
    if (root := cache_root()) is None:
        return compute()
    path = root / "remembered" / _checksum(key)
    with suppress(OSError, ValueError):
        checksum, content = path.read_bytes().split(b" ", 1)
        if checksum.decode() == _checksum(content):
            return list(json.loads(content))
    content = json.dumps(values := compute()).encode()
    with suppress(OSError):
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(f"{_checksum(content)} ".encode() + content)
    return values


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]
