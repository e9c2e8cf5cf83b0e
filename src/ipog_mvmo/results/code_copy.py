"""code/ in a results folder: the users' files that made its runs, for `verify` to run again."""

import shutil
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import NamedTuple

from ipog_mvmo.plugins.loader import Plugin
from ipog_mvmo.results.files import read_json, write_atomically, write_json

CODE = "code"
_MANIFEST = "copied.json"
_MAX_DATA_BYTES = 50 * 2**20  # Of one file.


class CodeCopy(NamedTuple):
    """The content of code/. Its paths are relative to that folder."""

    files: dict[Path, tuple[bytes, int]]  # The content and the mode, which may let it run.
    plugins: list[str]
    import_roots: list[str]
    not_copied: list[str]


def read_code(plugins: Sequence[Plugin], inputs: Mapping[Path, Iterable[Path]]) -> CodeCopy:
    """Read the plug-ins' files, and by each one's folder the `inputs` of its runs.

    Those in the working directory keep their relative paths.
    """
    copy = CodeCopy({}, [], [], [])
    for number, plugin in enumerate(plugins, start=1):
        folder = plugin.folder
        if getattr(plugin.module, "NO_SOURCE", False):
            copy.not_copied.append(f"the source of {plugin.path.stem}")
        targets = _targets([folder, *plugin.import_roots], number)
        for path in (*plugin.code_files, *plugin.data_files, *inputs.get(folder, ())):
            path = path.parent.resolve() / path.name
            place = _place_in_copy(path, targets)
            if place is None or not path.is_file() or path.stat().st_size > _MAX_DATA_BYTES:
                copy.not_copied.append(path.name)
                continue
            copy.files[place] = path.read_bytes(), path.stat().st_mode
            if path == folder / plugin.path.name:
                copy.plugins.append(place.as_posix())
        places = (_place_in_copy(root, targets) for root in plugin.import_roots)
        copy.import_roots.extend(place.as_posix() for place in places if place)
    return copy


def _targets(folders: Sequence[Path], number: int) -> dict[Path, Path]:
    """Map the working directory, and those folders that lie outside it, to their copies."""
    here = Path.cwd()
    outside = [folder for folder in folders if not folder.is_relative_to(here)]
    names = [
        f"elsewhere-{number}",
        *(f"elsewhere-{number}-{k}" for k in range(2, len(folders) + 1)),
    ]
    targets = dict(zip(outside, map(Path, names), strict=False))
    return targets | {here: Path()} if folders[0] in outside else {here: Path()} | targets


def _place_in_copy(path: Path, targets: dict[Path, Path]) -> Path | None:
    source = next(filter(path.is_relative_to, targets), None)
    return None if source is None else targets[source] / path.relative_to(source)


def write_code(copy: CodeCopy, results: Path) -> None:
    """Replace code/ in a results folder."""
    folder = results / CODE
    if (folder / _MANIFEST).exists():
        shutil.rmtree(folder)
    if copy.files:
        check_code_folder(results)
        keys = ("plugins", "import_roots", "not_copied")
        write_json(folder / _MANIFEST, {key: getattr(copy, key) for key in keys})
    for place, (content, mode) in copy.files.items():
        with write_atomically(folder / place, "wb") as stream:
            stream.write(content)
        (folder / place).chmod(mode & 0o777 | 0o600)


def check_code_folder(results: Path) -> None:
    """Raise ValueError if the folder has a code/ that this package did not write."""
    if (results / CODE).exists() and not (results / CODE / _MANIFEST).exists():
        raise ValueError(f"{results / CODE} is needed for copies of the plug-ins. Rename it.")


def copied_plugins(results: Path) -> list[Path]:
    """Return the copies of the plug-ins' files."""
    return _listed_paths(results, "plugins")


@contextmanager
def inside_the_copy(results: Path) -> Iterator[None]:
    """Let the copied code find its modules and data files while the block runs."""
    outer_path = sys.path[:]
    sys.path += map(str, _listed_paths(results, "import_roots"))
    try:
        with chdir((results / CODE).resolve() if copied_plugins(results) else Path.cwd()):
            yield
    finally:
        sys.path[:] = outer_path


def _listed_paths(results: Path, key: str) -> list[Path]:
    folder = (results / CODE).resolve()
    if not (folder / _MANIFEST).exists():
        return []
    with read_json(folder / _MANIFEST) as manifest:
        paths = [(folder / name).resolve() for name in manifest.get(key, ())]
    if not all(path.is_relative_to(folder) and path.exists() for path in paths):
        raise ValueError(f"{folder / _MANIFEST} names a file that the folder does not hold.")
    return paths
