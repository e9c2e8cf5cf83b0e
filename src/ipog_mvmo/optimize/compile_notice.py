"""Say on a terminal that the first call of a method is compiling, and not stuck."""

import sys
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from numba.core import event


class _Notice(event.Listener):
    has_shown = False  # In this process.

    def on_start(self, started: Any) -> None:
        is_ours = started.data["dispatcher"].py_func.__module__.startswith("ipog_mvmo.")
        if is_ours and not _Notice.has_shown:
            _Notice.has_shown = True
            print("ipog-mvmo: compiling for some seconds. The code is cached.", file=sys.stderr)

    def on_end(self, _ended: Any) -> None:
        """Do nothing."""


def compile_notice(always: bool) -> AbstractContextManager[Any]:
    """Return a context in which the first compilation is announced, on a terminal or `always`."""
    is_terminal = getattr(sys.stderr, "isatty", bool)()
    return (
        event.install_listener("numba:compile", _Notice())
        if always or is_terminal
        else nullcontext()
    )
