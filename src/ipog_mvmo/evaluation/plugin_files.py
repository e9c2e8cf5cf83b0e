"""Find and load users' files: algorithms, which define `solve`, and suites, with `PROBLEMS`."""

import re
import sys
import traceback
from collections.abc import Iterable, Iterator
from pathlib import Path
from types import ModuleType

Places = Iterable[Path | str]  # Folders of plug-ins, or single files.


def name_of(path: Path) -> str:
    return path.stem.replace("_", "-")


def files_in(places: Places) -> Iterator[Path]:
    """Each file once, however many of the places hold it."""
    seen = set()
    for place in map(Path, places):
        for path in [place] if place.is_file() else sorted(place.glob("[!._]*.py")):
            if path.resolve() not in seen:
                seen.add(path.resolve())
                yield path


def defines_suite(path: Path) -> bool:
    """Told from the text, so that listing plug-ins runs none of them."""
    text = path.read_bytes()
    return bool(
        re.search(rb"^\W{0,3}PROBLEMS\b", text, re.M) and not re.search(rb"def solve\b", text)
    )


def run_file(path: Path) -> ModuleType:
    module = ModuleType(f"ipog_mvmo_plugin_{path.stem}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    try:
        # Not imported: Python's bytecode cache misses an edit of equal length within a second.
        exec(compile(path.read_bytes(), path, "exec"), module.__dict__)
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        line = "".join(f", line {f.lineno}" for f in frames[:2] if f.filename == str(path))
        raise ValueError(f"The plug-in {path}{line} failed to load: {error!r}") from error
    return module


def summary_of(module: ModuleType) -> str:
    return (module.__doc__ or "").strip().partition("\n")[0]
