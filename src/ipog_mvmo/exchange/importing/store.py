"""Check other people's results and store them where the workflow finds them."""

import csv
import re
import tempfile
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from ipog_mvmo.benchmarks.registry import DEFAULT_SUITE, find_suite
from ipog_mvmo.evaluation.tally import MAX_DIM
from ipog_mvmo.exchange.importing.headings import parse_stated
from ipog_mvmo.exchange.importing.options import (
    LAYOUTS,
    ImportedRun,
    ImportedSummary,
    ImportOptions,
    Result,
)
from ipog_mvmo.exchange.importing.sources import read_source
from ipog_mvmo.results.columns import CHECKPOINT_COLUMNS, KEY_COLUMNS
from ipog_mvmo.results.files import read_json, read_stored, write_json
from ipog_mvmo.results.rows import key_of, write_rows
from ipog_mvmo.text.names import match_name
from ipog_mvmo.text.values import NAME_PATTERN, parse_integer


def import_results(
    source: Path,
    name: str,
    destination: Path,
    *,
    algorithm: str | None = None,
    replace: bool = False,
    suite: str | None = None,
    dim: int | str | None = None,
    layout: str | None = None,
    values: bool = False,
    errors: bool = False,
    renumbered: bool = False,
    columns: str | Mapping[str, str] | None = None,
    ignore: str | Sequence[str] = (),
    default_suite: str = DEFAULT_SUITE,
    say: Callable[[str], None] = warnings.warn,
    describe: Callable[[str], None] = lambda _: None,
) -> list[Result]:
    """Read other people's results, and store them where a comparison can use them.

    Parameters
    ----------
    source : path
        A file, folder or archive, in any layout of docs/formats.md.
    name : str
        The name in the tables: letters, digits and ``. _ -``.
    destination : path
        The folder to write.
    algorithm, replace, suite, dim, layout, values, errors, renumbered, columns, ignore : optional
        The flags of ``ipog-mvmo import``.
    default_suite : str, optional
        Assumed if neither `suite` nor the source names one.
    say : callable, optional
        Gets the warnings, and what was not used.
    describe : callable, optional
        Gets an account of how the source was read.

    Returns
    -------
    list of ImportedRun, or list of ImportedSummary

    Raises
    ------
    ValueError
        For bad or ambiguous input. Nothing is written then.

    Examples
    --------
    >>> from pathlib import Path
    >>> from ipog_mvmo.exchange import import_results
    >>> _ = Path("theirs.csv").write_text("suite,function,dim,seed,error\\ncec2013,F9,10,1,3.25\\n")
    >>> len(import_results("theirs.csv", "theirs", "imported"))
    1
    """
    source, destination = Path(source), Path(destination)
    if not re.fullmatch(NAME_PATTERN, name):
        raise ValueError(
            f"The name {name!r} is not allowed, because it becomes a folder's name. Use up to 64 "
            "ASCII letters, digits and . _ -, starting with a letter or digit."
        )
    if values and errors:
        raise ValueError("The numbers are either --values or --errors.")
    _check_destination(destination, replace)
    options = ImportOptions(
        suite=find_suite(suite or default_suite),
        is_suite_stated=suite is not None,
        algorithm=algorithm,
        dim=parse_integer(dim, "A dimension", 1, MAX_DIM, prefix="D") if dim else None,
        layout=layout and match_name(layout, LAYOUTS, "layout"),
        values=values,
        errors=errors,
        renumbered=renumbered,
        columns=parse_stated(columns),
        ignored=(ignore,) if isinstance(ignore, str) else tuple(ignore),
    )
    runs, files = read_source(source, options, say, describe)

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
    """Return the runs of an import.

    Parameters
    ----------
    folder : path
        A folder that `import_results` wrote.

    Returns
    -------
    list of ImportedRun
        Empty if the import has none.

    Examples
    --------
    >>> from pathlib import Path
    >>> from ipog_mvmo.exchange import import_results, read_imported
    >>> _ = Path("theirs.csv").write_text("suite,function,dim,seed,error\\ncec2013,F9,10,1,3.25\\n")
    >>> _ = import_results("theirs.csv", "theirs", "imported")
    >>> read_imported("imported")[0].error
    3.25
    """
    folder = Path(folder)
    try:
        with read_json(folder / "import.json") as manifest:
            expected = manifest["runs"]
        runs = _read_runs(folder / "runs.csv") if expected else []
        if len(runs) != expected:
            raise ValueError(f"it holds {len(runs)} of its {expected} runs")
    except (OSError, ValueError, KeyError, TypeError, csv.Error) as error:
        raise ValueError(f"Cannot read the import {folder} ({error}). Import it again.") from None
    return runs


def _read_runs(path: Path) -> list[ImportedRun]:
    runs = []
    for row in csv.DictReader(read_stored(path).decode().splitlines()):
        key = key_of(row)
        evaluations = int(row["evaluations"]) if row["evaluations"] else None
        curve = tuple(float(row[column]) for column in CHECKPOINT_COLUMNS if row[column])
        place = key.suite, key.function, key.dim, key.seed
        runs.append(ImportedRun(*place, float(row["error"]), evaluations, curve or None))
    return runs


def read_summaries(folder: Path) -> list[ImportedSummary]:
    """Return the means and deviations of an import.

    Parameters
    ----------
    folder : path
        A folder that `import_results` wrote.

    Returns
    -------
    list of ImportedSummary
        Empty if the import has none.

    Examples
    --------
    >>> from pathlib import Path
    >>> from ipog_mvmo.exchange import import_results, read_summaries
    >>> _ = Path("theirs.csv").write_text("suite,function,dim,mean\\ncec2013,F9,10,3.25\\n")
    >>> _ = import_results("theirs.csv", "theirs", "imported")
    >>> read_summaries("imported")[0].mean
    3.25
    """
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
