"""Find users' files: algorithms, which define `solve`, and suites, with `PROBLEMS`."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from types import ModuleType

from ipog_mvmo.plugins.loader import BrokenPlugin
from ipog_mvmo.text.names import squash

Places = Iterable[Path | str]  # Folders of plug-ins, or single files.


def name_of(path: Path) -> str:
    """Return the name of the algorithm in a file."""
    return path.stem.replace("_", "-")


def files_in(places: Places) -> Iterator[Path]:
    """Yield each Python file once, however many of the places hold it."""
    seen = set()
    for place in map(Path, places):
        for path in [place] if place.is_file() else sorted(place.glob("[!._]*.py")):
            if path.is_file() and path.resolve() not in seen:
                seen.add(path.resolve())
                yield path


def algorithm_files(places: Places) -> list[tuple[str, Path]]:
    """Return each algorithm's name and file."""
    return [(name_of(path), path) for path in files_in(places) if not defines_suite(path)]


def file_named(
    name: str, files: Iterable[tuple[str, Path]], reserved: Sequence[str]
) -> Path | None:
    """Return the file of that name, if any. A clash of names stops only what asks for that name."""
    found = [path for each, path in files if squash(each) == squash(name)]
    if len(found) > 1 or (found and squash(name) in map(squash, reserved)):
        raise BrokenPlugin(f"The plug-in {found[-1]} has a name that is taken. Rename it.")
    return found[0] if found else None


def defines_suite(path: Path) -> bool:
    """Return whether a file defines problems, judged by its text so that no code runs."""
    try:
        text = path.read_bytes()
    except OSError:  # Loading the file reports the error.
        return False
    return bool(
        re.search(rb"^\W{0,3}PROBLEMS\b", text, re.M) and not re.search(rb"def solve\b", text)
    )


def summary_of(module: ModuleType) -> str:
    """Return the first line of a module's docstring."""
    return (module.__doc__ or "").strip().partition("\n")[0]
