"""code/ in a results folder: the users' files that made its runs, for `verify` to run again."""

import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ipog_mvmo.evaluation.plugin import Plugin
from ipog_mvmo.results.files import read_json, write_atomically, write_json

CODE = "code"
_MANIFEST = "copied.json"
_MOST_DATA_BYTES = 50 * 2**20  # Of one file.


class CodeCopy(NamedTuple):
    files: dict[Path, bytes]  # By their paths within code/.
    plugins: list[str]
    not_copied: list[str]


def read_code(plugins: Sequence[Plugin]) -> CodeCopy:
    """Files keep their places within the working directory, or else beside their plug-in."""
    copy, here = CodeCopy({}, [], []), Path.cwd()
    for number, plugin in enumerate(plugins, start=1):
        folder = plugin.path.parent.resolve()
        homes = {folder: Path(f"elsewhere-{number}"), here: Path()}
        homes = {here: Path()} if folder.is_relative_to(here) else homes
        for path in (*plugin.code_files, *plugin.data_files):
            path = path.parent.resolve() / path.name
            home = next(filter(path.is_relative_to, homes), None)
            if home is None or path.stat().st_size > _MOST_DATA_BYTES:
                copy.not_copied.append(path.name)
                continue
            place = homes[home] / path.relative_to(home)
            copy.files[place] = path.read_bytes()
            if path == folder / plugin.path.name:
                copy.plugins.append(place.as_posix())
    return copy


def write_code(copy: CodeCopy, results: Path) -> None:
    folder = results / CODE
    if (folder / _MANIFEST).exists():
        shutil.rmtree(folder)
    if copy.files:
        refuse_foreign_code(results)
        write_json(folder / _MANIFEST, {"plugins": copy.plugins, "not_copied": copy.not_copied})
    for place, content in copy.files.items():
        with write_atomically(folder / place, "wb") as stream:
            stream.write(content)


def refuse_foreign_code(results: Path) -> None:
    if (results / CODE).exists() and not (results / CODE / _MANIFEST).exists():
        raise ValueError(f"{results / CODE} is needed for copies of the plug-ins. Rename it.")


def copied_plugins(results: Path) -> list[Path]:
    folder = (results / CODE).resolve()
    if not (folder / _MANIFEST).exists():
        return []
    with read_json(folder / _MANIFEST) as manifest:
        paths = [(folder / name).resolve() for name in manifest["plugins"]]
    if not all(path.is_relative_to(folder) and path.is_file() for path in paths):
        raise ValueError(f"{folder / _MANIFEST} names a file that the folder does not hold.")
    return paths
