"""Check other people's results and store them where the workflow finds them."""

import re
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path

from ipog_mvmo.benchmarks.registry import DEFAULT_SUITE, load_suite, parse_dim
from ipog_mvmo.exchange.runs import LAYOUTS, ImportedRun, ImportedSummary, Reading
from ipog_mvmo.exchange.sources import Result, read_source
from ipog_mvmo.exchange.tidy import read_tidy_csv
from ipog_mvmo.results.files import read_json, write_json
from ipog_mvmo.results.rows import CHECKPOINT_COLUMNS, KEY_COLUMNS, write_rows
from ipog_mvmo.text.names import match_name
from ipog_mvmo.text.values import NAME_PATTERN


def import_results(
    source: Path,
    name: str,
    destination: Path,
    *,
    algorithm: str | None = None,
    replace: bool = False,
    suite: str = DEFAULT_SUITE,
    dim: int | str | None = None,
    layout: str | None = None,
    values: bool = False,
    renumbered: bool = False,
    say: Callable[[str], None] = warnings.warn,
) -> list[Result]:
    """Store the results of `source` under `name` in the folder `destination`, and return them.

    `source` is a file, folder or archive in any layout of docs/exchange.md. The keywords are the
    flags of `ipog-mvmo import`, and `say` gets its notes. The results are runs, or else the means
    and deviations of cases. Bad input raises ValueError, and then nothing is written.
    """
    source, destination = Path(source), Path(destination)
    if not re.fullmatch(NAME_PATTERN, name):
        raise ValueError(
            f"The name {name!r} is not allowed, because it becomes a folder's name. Use up to 64 "
            "ASCII letters, digits and . _ -, starting with a letter or digit."
        )
    _check_destination(destination, replace)
    chosen = load_suite(suite)
    stated = (
        parse_dim(chosen, dim) if dim else None,
        layout and match_name(layout, LAYOUTS, "layout"),
    )
    runs, files = read_source(source, Reading(chosen, algorithm, *stated, values, renumbered), say)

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
        runs = read_tidy_csv(folder / "runs.csv") if expected else []
        if len(runs) != expected:
            raise ValueError(f"it holds {len(runs)} of its {expected} runs")
    except (OSError, ValueError) as error:
        raise ValueError(f"Cannot read the import {folder} ({error}). Import it again.") from None
    return runs


def read_summaries(folder: Path) -> list[ImportedSummary]:
    """Return the means and deviations of an import that has no runs."""
    with read_json(Path(folder, "import.json")) as manifest:
        return [ImportedSummary(*row) for row in manifest.get("summaries", [])]


def _check_destination(destination: Path, replace: bool) -> None:
    if not destination.exists() or not any(destination.iterdir()):
        return
    if not (destination / "import.json").exists():
        raise ValueError(f"{destination} exists and is not an import. Choose another name.")
    if not replace:
        raise ValueError(f"{destination} exists. Choose another name, or pass --replace.")


def _write_folder(folder: Path, name: str, results: list[Result], files: list[Path]) -> None:
    runs = [result for result in results if isinstance(result, ImportedRun)]
    columns = (*KEY_COLUMNS, "error", "evaluations", *CHECKPOINT_COLUMNS)
    with write_rows(folder / "runs.csv", columns) as writer:
        for run in runs:
            checkpoints = dict(zip(CHECKPOINT_COLUMNS, run.checkpoints or (), strict=False))
            writer.writerow(run._asdict() | {"algorithm": name} | checkpoints)
    sources = [path.name for path in files]
    manifest = {"name": name, "runs": len(runs), "sources": sources}
    write_json(folder / "import.json", manifest | ({} if runs else {"summaries": results}))
