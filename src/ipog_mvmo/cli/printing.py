"""Keep what users' code prints out of a command's own output."""

import contextlib
import ctypes
import os
import sys
from collections.abc import Iterator


@contextlib.contextmanager
def redirect_output() -> Iterator[None]:
    """Send what the block prints, from Python, C or a subprocess, to standard error."""
    sys.stdout.flush()
    kept = os.dup(1)
    os.dup2(2, 1)
    try:
        with contextlib.redirect_stdout(sys.stderr):
            yield
    finally:
        sys.stdout.flush()
        with contextlib.suppress(OSError, TypeError):  # Windows has no such library.
            ctypes.CDLL(None).fflush(None)
        os.dup2(kept, 1)
        os.close(kept)


def report_failure(what: object, error: BaseException) -> int:
    """Say where it failed, which a plug-in's author needs, and return the exit code."""
    from ipog_mvmo.plugins.user_files import frames_to_show

    place = frames_to_show(error)[-1]
    where = f"{place.filename}, line {place.lineno}"
    print(f"ipog-mvmo: {what} failed: {error!r} ({where})", file=sys.stderr)
    return 1
