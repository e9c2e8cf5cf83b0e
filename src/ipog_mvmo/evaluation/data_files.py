"""Notice the data files that a user's code reads while it loads."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import FrameType
from typing import Any

_CODE = (".py", ".pyc", ".so")
_NOT_DATA = ("/proc", "/sys", "/dev", "/etc")
_watching = threading.local()


@contextmanager
def data_files_read_by(code: list[Path]) -> Iterator[list[Path]]:
    """Collect the files that this thread opens for reading on behalf of these files of code."""
    _add_hook()
    before, found = vars(_watching).copy(), list[Path]()
    _watching.code, _watching.found = {str(path.resolve()) for path in code}, found
    try:
        yield found
    finally:
        vars(_watching).clear()
        vars(_watching).update(before)


@cache  # A hook cannot be taken away again.
def _add_hook() -> None:
    sys.addaudithook(_note)


def _note(event: str, arguments: tuple[Any, ...]) -> None:
    if event != "open" or not vars(_watching) or isinstance(arguments[0], int):
        return
    path, is_written = Path(os.fsdecode(arguments[0])), arguments[2] & (os.O_WRONLY | os.O_RDWR)
    if is_written or path.suffix in _CODE or not _is_for_the_user(sys._getframe()):
        return
    path = path.resolve()
    is_data = path.is_file() and not any(map(path.is_relative_to, _NOT_DATA))
    if is_data and "site-packages" not in path.parts and path not in _watching.found:
        _watching.found.append(path)


def _is_for_the_user(frame: FrameType | None) -> bool:
    """A library reads files of its own, but only in the process that is the first to import it."""
    while frame and frame.f_code.co_name != "<module>":
        frame = frame.f_back
    return frame is not None and str(Path(frame.f_code.co_filename).resolve()) in _watching.code
