"""The three ways a function is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import config

from ipog_mvmo.numerics.backend import EntryCompiler, register_helper
from ipog_mvmo.numerics.cache import cache_for

F = TypeVar("F", bound=Callable[..., Any])

# Python allocates every array, so compiled code needs no reference counts (`_nrt`), and an
# exception may pass through it without leaking.
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "pipeline_class": EntryCompiler,
}


def inline(function: F) -> F:
    """Compile a small helper into each compiled caller."""
    register_helper(function, always_inline=True)
    return function


def routine(function: F) -> F:
    """Compile a function that only compiled code calls."""
    register_helper(function, always_inline=False)
    return function


def entry(function: F) -> F:
    """Compile a function that Python calls, and keep its machine code on disk."""
    settings: Any = config
    if settings.DISABLE_JIT:
        raise ValueError("ipog-mvmo runs only as compiled code. Unset NUMBA_DISABLE_JIT.")
    compiled: Any = numba.njit(**_OPTIONS)(function)
    if cache := cache_for(function):
        compiled._cache, compiled.compile = cache, cache.first_turn()(compiled.compile)
    return cast(F, compiled)
