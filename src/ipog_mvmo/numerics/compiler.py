"""The three ways a function is compiled, and the cache that keeps the machine code."""

import contextlib
import os
import pickle
import tempfile
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba
import platformdirs
from numba.core import config
from numba.core.caching import FunctionCache

from ipog_mvmo.numerics.backend import EntryCompiler, register_helper
from ipog_mvmo.numerics.fingerprint import digest, fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])

# Python allocates every array, so compiled code needs no reference counts (`_nrt`), and an
# exception may pass through it without leaking.
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "pipeline_class": EntryCompiler,
}
_CACHE_SETTING = threading.Lock()


class _DispensableCache(FunctionCache):
    """A damaged or full cache costs a compilation, and nothing more."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
            super().save_overload(sig, data)


def inline(function: Function) -> Function:
    """Compile a small helper into each compiled caller."""
    register_helper(function, always_inline=True)
    return function


def routine(function: Function) -> Function:
    """Compile a function that only compiled code calls."""
    register_helper(function, always_inline=False)
    return function


def entry(function: Function) -> Function:
    """Compile a function that Python calls, and keep its machine code on disk."""
    settings: Any = config
    if settings.DISABLE_JIT:
        raise ValueError("ipog-mvmo runs only as compiled code. Unset NUMBA_DISABLE_JIT.")
    compiled: Any = numba.njit(**_OPTIONS)(function)
    if (root := cache_root()) is None:
        return cast(Function, compiled)
    # Numba does not notice an edit to a helper in another file; a folder per fingerprint does.
    folder = root / digest(fingerprint(function.__module__), _machine())
    with _CACHE_SETTING:
        previous, settings.CACHE_DIR = settings.CACHE_DIR, str(folder)
        try:
            compiled._cache = _DispensableCache(function)
        finally:
            settings.CACHE_DIR = previous
    return cast(Function, compiled)


@cache
def cache_root() -> Path | None:
    """Return the folder for compiled code, or None if it cannot be written."""
    chosen = os.environ.get("IPOG_MVMO_CACHE")
    root = Path(chosen).absolute() if chosen else platformdirs.user_cache_path("ipog-mvmo")
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        return None
    return root


@cache
def _machine() -> str:
    """Name the compiler and CPU, so that unlike nodes of a cluster never share a cache index."""
    settings: Any = config
    cpu = settings.CPU_NAME or llvmlite.binding.get_host_cpu_name()
    features = settings.CPU_FEATURES or llvmlite.binding.get_host_cpu_features().flatten()
    return f"{numba.__version__} {cpu} {features}"
