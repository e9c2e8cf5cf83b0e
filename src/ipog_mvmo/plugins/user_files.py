"""Tell users' files from libraries, and notice which of them a process reads or executes."""

import os
import sys
import sysconfig
import time
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import FrameType
from typing import Any, NamedTuple

from ipog_mvmo.numerics.cache_folder import cache_root

_CODE_SUFFIXES = (".py", ".pyc", ".so")
_SYSTEM_FOLDERS = ("/proc", "/sys", "/dev", "/etc", "/usr/share", "/usr/lib")
_PACKAGE = Path(__file__).resolve().parents[1]
_STARTED = time.time()


class Access(NamedTuple):
    """A file that was read or executed, and the module that was being loaded then, if any."""

    path: Path
    loading: Path | None


_logs: list[dict[Access, None]] = []
_tracked: set[Path] = set()


@cache
def is_user_file(path: Path) -> bool:
    """Return whether a resolved path lies outside Python, its libraries and the system."""
    if {"site-packages", "dist-packages"} & set(path.parts):
        return False
    foreign = [*_SYSTEM_FOLDERS, _PACKAGE, cache_root(), sysconfig.get_path("stdlib")]
    # A folder of distributions on sys.path is what `pip install --target` makes.
    foreign += [folder for folder in sys.path if _holds_distributions(folder)]
    return not any(path.is_relative_to(Path(folder).resolve()) for folder in foreign if folder)


@cache
def _holds_distributions(folder: str) -> bool:
    return any(Path(folder).glob("*.dist-info"))


@contextmanager
def logged_accesses() -> Iterator[dict[Access, None]]:
    """Collect, in order, the users' files that are executed or read by users' code."""
    _install_hook()
    log: dict[Access, None] = {}
    _logs.append(log)
    try:
        yield log
    finally:
        _logs[:] = [other for other in _logs if other is not log]


def track(paths: Iterable[Path]) -> None:
    """Note that these files are part of a plug-in's fingerprint."""
    _tracked.update(path.resolve() for path in paths)


def untracked_files(accesses: Iterable[Access]) -> list[str]:
    """Name the files that no fingerprint covers. Those that the runs wrote are no input."""
    paths = {access.path for access in accesses} - _tracked
    return sorted({p.name for p in paths if p.is_file() and p.stat().st_mtime < _STARTED})


def frames_to_show(error: BaseException) -> list[traceback.FrameSummary]:
    """Return the last frames of a traceback that are in users' code, or else its last frames."""
    frames = traceback.extract_tb(error.__traceback__)
    files = {frame.filename: _resolved(frame.filename) for frame in frames}
    in_user_code = [frame for frame in frames if files[frame.filename] in _tracked]
    return (in_user_code or frames)[-3:]


@cache  # An audit hook cannot be removed.
def _install_hook() -> None:
    cache_root()  # It opens a file, which the hook must not see before the result is known.
    sys.addaudithook(_audit)


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "exec" and _logs:
        _log(getattr(arguments[0], "co_filename", ""))
    elif event == "open" and _logs and not isinstance(arguments[0], int):
        name, is_written = os.fsdecode(arguments[0]), arguments[2] & (os.O_WRONLY | os.O_RDWR)
        if not is_written and not name.endswith(_CODE_SUFFIXES):
            _log(name)


def _log(name: str) -> None:
    path = _resolved(name)
    if not (is_user_file(path) and path.is_file()):
        return
    # A library may read files of its own, but only while it is being imported.
    frame: FrameType | None = sys._getframe()
    is_for_the_user = False
    while frame and frame.f_code.co_name != "<module>":
        is_for_the_user |= _is_user_frame(frame)
        frame = frame.f_back
    loading = _resolved(frame.f_code.co_filename) if frame and _is_user_frame(frame) else None
    if loading or is_for_the_user:
        for log in _logs:
            log[Access(path, loading)] = None


def _is_user_frame(frame: FrameType) -> bool:
    name = frame.f_code.co_filename
    return not name.startswith("<") and is_user_file(_resolved(name))


def _resolved(name: str) -> Path:
    return Path(os.path.realpath(name))
