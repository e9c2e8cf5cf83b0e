"""Machine code on disk. A damaged, full or read-only cache costs a compilation, and no more."""

import contextlib
import pickle
import threading
import zlib
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba
from filelock import FileLock
from numba.core import config
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.serialize import dumps

from ipog_mvmo.numerics.cache_folder import cache_root
from ipog_mvmo.numerics.fingerprint import digest, fingerprint

_SETTING = threading.Lock()
_MAX_WAIT = 15  # Seconds, for another process's compilation.


class _CheckedFile(IndexDataCacheFile):
    """A cache file with a checksum, since Numba would run damaged or mismatched code."""

    def save(self, key: Any, data: Any) -> None:
        content = dumps((key, data))
        super().save(key, (zlib.crc32(content), content))

    def load(self, key: Any) -> Any:
        if (stored := super().load(key)) is None or zlib.crc32(stored[1]) != stored[0]:
            return None
        stored_key, data = pickle.loads(stored[1])
        return data if stored_key == key else None


class _OptionalCache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file.__class__ = _CheckedFile

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(sig, data)

    @contextlib.contextmanager
    def first_turn(self) -> Iterator[None]:
        """While nothing is stored, let one process compile at a time. The others then load."""
        index = self._cache_file._index_path
        with contextlib.ExitStack() as stack:
            with contextlib.suppress(OSError, NotImplementedError):  # Also after the timeout.
                if not Path(index).exists():
                    stack.enter_context(FileLock(f"{index}.lock", timeout=_MAX_WAIT))
            yield


def cache_for(function: Callable[..., Any]) -> _OptionalCache | None:
    """Return a function's disk cache, in a folder for its fingerprint and CPU.

    Numba does not notice an edit to a helper in another file; a folder per fingerprint does.
    """
    if (root := cache_root()) is None:
        return None
    folder = root / digest(fingerprint(function.__module__), numba.__version__, *processor())
    settings: Any = config
    with _SETTING:
        previous, settings.CACHE_DIR = settings.CACHE_DIR, str(folder)
        try:
            kept = _OptionalCache(function)
        except (OSError, RuntimeError):
            return None
        finally:
            settings.CACHE_DIR = previous
    # Where it cannot write, Numba falls back on a folder that knows no fingerprint.
    return kept if Path(kept.cache_path).is_relative_to(folder) else None


@cache
def processor() -> tuple[str, str]:
    """Return the name and features of the CPU that is compiled for."""
    settings: Any = config
    name = settings.CPU_NAME or llvmlite.binding.get_host_cpu_name()
    if settings.CPU_FEATURES is not None:
        return name, settings.CPU_FEATURES
    return name, llvmlite.binding.get_host_cpu_features().flatten()
