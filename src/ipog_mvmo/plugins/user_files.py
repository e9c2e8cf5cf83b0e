"""Tell users' files from libraries, and notice which of them a process reads or executes."""

import hashlib
import os
import sys
import sysconfig
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import FrameType
from typing import Any, NamedTuple

from ipog_mvmo.numerics.cache_folder import cache_root

_SYSTEM_FOLDERS = ("/proc", "/sys", "/dev", "/etc", "/bin", "/usr/bin", "/usr/share", "/usr/lib")
_PACKAGE = Path(__file__).resolve().parents[1]
READ, WRITTEN, PASSED = "read", "written", "passed"  # The last to another program.
NEEDED, BUILT = "needed", "built"  # By a Program: its own files, and one that a rule makes of them.


class Access(NamedTuple):
    """A use of a user's file."""

    path: Path
    kind: str
    user: Path | None  # The innermost of the user's files that was executing then.
    loading: Path | None  # The user's module that was being loaded.


_listeners: list[Callable[[Access], object]] = []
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


def content_digest(path: Path) -> str:
    """Return a file's SHA-256, or nothing if it cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


@contextmanager
def reporting_accesses(listener: Callable[[Access], object]) -> Iterator[None]:
    """Tell the listener of each use of a user's file, just before it happens."""
    _install_hook()
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def declare(path: Path, kind: str) -> None:
    """Tell the listeners of a file that no audit event shows."""
    for listener in _listeners:
        listener(Access(path, kind, None, None))


def track(paths: Iterable[Path]) -> None:
    """Note that these files are part of a plug-in's fingerprint."""
    _tracked.update(path.resolve() for path in paths)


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
    if not _listeners:
        return
    if event == "open":
        _report(arguments[0], WRITTEN if arguments[2] & (os.O_WRONLY | os.O_RDWR) else READ)
    elif event == "exec":
        _report(getattr(arguments[0], "co_filename", None), READ)
    elif event in ("ctypes.dlopen", "sqlite3.connect"):
        _report(arguments[0], PASSED)
    elif event in ("subprocess.Popen", "os.system"):
        words, folder = (arguments[1], arguments[2]) if len(arguments) > 1 else (arguments[0], None)
        for word in map(os.fsdecode, words if isinstance(words, list | tuple) else [words]):
            for name in {word, *word.replace("=", " ").split()}:  # It may be a whole command.
                _report(Path(os.fsdecode(folder or ""), name.strip("'\"")), PASSED)


def _report(name: object, kind: str) -> None:
    if not isinstance(name, str | bytes | os.PathLike):
        return
    path = _resolved(os.fsdecode(name))
    # Unlike Path.is_file, this takes a name that is too long to be one.
    is_there = kind == WRITTEN or os.path.isfile(path)  # noqa: PTH113
    if path.suffix == ".pyc" or not (is_there and is_user_file(path)):
        return
    frame: FrameType | None = sys._getframe()
    user = None
    while frame and frame.f_code.co_name != "<module>":
        user, frame = user or _users_file(frame), frame.f_back
    loading = frame and _users_file(frame)
    # A library may read files of its own, but only while it is being imported.
    is_import = frame is not None and frame.f_globals.get("__name__") != "__main__"
    if user or loading or not is_import:
        for listener in _listeners:
            listener(Access(path, kind, user or loading, loading))


def _users_file(frame: FrameType) -> Path | None:
    name = frame.f_code.co_filename
    return path if not name.startswith("<") and is_user_file(path := _resolved(name)) else None


def _resolved(name: str) -> Path:
    return Path(os.path.realpath(name))
