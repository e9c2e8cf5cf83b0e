"""Check other people's results and store them where the workflow finds them."""

import re
import tempfile
from pathlib import Path

from ipog_mvmo.exchange.competition import FILE_NAME, find_files, read_result_file
from ipog_mvmo.exchange.runs import ImportedRun
from ipog_mvmo.exchange.tidy import read_tidy_csv
from ipog_mvmo.results.files import read_json, write_json
from ipog_mvmo.results.tables import CHECKPOINT_COLUMNS, KEY_COLUMNS, write_rows
from ipog_mvmo.text.values import NAME_PATTERN

MAX_RUNS = 50_000


def import_results(
    source: Path,
    name: str,
    destination: Path,
    *,
    algorithm: str | None = None,
    replace: bool = False,
) -> list[ImportedRun]:
    """Store the runs of `source` under `name` in the folder `destination`, and return them.

    `source` is a folder of competition files, one such file, or a tidy CSV. `algorithm` chooses
    among several in it. Bad input raises ValueError, and then nothing is written.
    """
    source, destination = Path(source), Path(destination)
    if not re.fullmatch(NAME_PATTERN, name):
        raise ValueError(
            f"The name {name!r} is not allowed, because it becomes a folder's name. Use up to 64 "
            "ASCII letters, digits and . _ -, starting with a letter or digit."
        )
    _check_destination(destination, replace)
    runs, files = _read_source(source, algorithm)
    runs.sort(key=lambda run: run[:4])

    destination.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=destination.parent, prefix=".importing-") as scratch:
        staged, replaced = Path(scratch, "new"), Path(scratch, "old")
        _write_folder(staged, name, runs, files)
        try:
            if destination.exists():
                destination.rename(replaced)
            staged.rename(destination)
        finally:  # or a failure here would delete the earlier import with the scratch folder
            if replaced.exists() and not destination.exists():
                replaced.rename(destination)
    return runs


def read_imported(folder: Path) -> list[ImportedRun]:
    """Return the runs of a folder that `import_results` wrote."""
    folder = Path(folder)
    try:
        with read_json(folder / "import.json") as manifest:
            expected = manifest["runs"]
        runs = read_tidy_csv(folder / "runs.csv")
        if len(runs) != expected:
            raise ValueError(f"it holds {len(runs)} of its {expected} runs")
    except (OSError, ValueError) as error:
        raise ValueError(f"Cannot read the import {folder} ({error}). Import it again.") from None
    return runs


def _check_destination(destination: Path, replace: bool) -> None:
    if not destination.exists() or not any(destination.iterdir()):
        return
    if not (destination / "import.json").exists():
        raise ValueError(f"{destination} exists and is not an import. Choose another name.")
    if not replace:
        raise ValueError(f"{destination} exists. Choose another name, or pass --replace.")


def _read_source(source: Path, algorithm: str | None) -> tuple[list[ImportedRun], list[Path]]:
    if source.is_dir():
        paths = sorted(p for p in source.iterdir() if p.is_file() and not p.name.startswith("."))
        tables = [path for path in paths if path.suffix.lower() in (".csv", ".tsv")]
    elif source.is_file():
        is_result_file = FILE_NAME.fullmatch(source.name) and source.suffix.lower() != ".csv"
        paths, tables = [source] if is_result_file else [], [source]
    else:
        raise ValueError(f"There is no file or folder {source}.")

    if files := find_files(paths, algorithm):
        runs: list[ImportedRun] = []
        for (function, dim), path in files.items():
            runs += read_result_file(path, function, dim)
            _check_size(runs, source)
        return runs, list(files.values())
    if len(tables) != 1:
        raise ValueError(
            f"{source} holds no files named <algorithm>_<function>_<D>.txt. "
            "To import a CSV of runs, name that file."
        )
    runs = read_tidy_csv(tables[0], algorithm)
    _check_size(runs, source)
    return runs, tables


def _check_size(runs: list[ImportedRun], source: Path) -> None:
    if len(runs) > MAX_RUNS:
        raise ValueError(f"{source} exceeds the limit of {MAX_RUNS:,} runs.")


def _write_folder(folder: Path, name: str, runs: list[ImportedRun], files: list[Path]) -> None:
    columns = (*KEY_COLUMNS, "error", "evaluations", *CHECKPOINT_COLUMNS)
    with write_rows(folder / "runs.csv", columns) as writer:
        for run in runs:
            checkpoints = dict(zip(CHECKPOINT_COLUMNS, run.checkpoints or (), strict=False))
            writer.writerow(run._asdict() | {"algorithm": name} | checkpoints)
    sources = [path.name for path in files]
    write_json(folder / "import.json", {"name": name, "runs": len(runs), "sources": sources})
