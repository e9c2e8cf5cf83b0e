"""The three ways a function is compiled, and the cache that keeps the machine code."""

import os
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
    root = cache_root()
    if root is None:
        return cast(Function, numba.njit(**_OPTIONS)(function))
    # Numba does not notice an edit to a helper in another file; a folder per fingerprint does.
    folder = root / digest(fingerprint(function.__module__), _machine())
    settings: Any = config
    with _CACHE_SETTING:
        previous, settings.CACHE_DIR = settings.CACHE_DIR, str(folder)
        try:
            return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
        finally:
            settings.CACHE_DIR = previous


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
