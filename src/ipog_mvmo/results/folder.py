"""A folder of results, whether it was just made, is stored in the package or came from elsewhere.

This is its one reader and writer. pandas is imported only when a DataFrame is asked for.
"""

import base64
import html
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ipog_mvmo.locations import package_path
from ipog_mvmo.results.columns import CHECKSUMMED_FILES, SUMMARY, TABLES, required_columns
from ipog_mvmo.results.files import (
    REFERENCE,
    checksum,
    find_stored,
    read_json,
    read_stored,
    write_json,
)
from ipog_mvmo.results.rows import Row, Rows, check_not_truncated, write_rows
from ipog_mvmo.results.schema import Experiment, Key, Study, experiment_from_json
from ipog_mvmo.results.stored import find_results
from ipog_mvmo.text.names import match_name

if TYPE_CHECKING:
    from pandas import DataFrame

_FIRST_FIGURES = ("ranks", "critical_difference", "sweep", "ecdf")
_BEFORE_AUTO_V2 = ("0.1.", "0.2.", "0.3.")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Results(Experiment):
    """The tidy tables of one experiment, and the `entries` and `studies` behind them."""

    folder: Path

    @cached_property
    def provenance(self) -> dict[str, Any]:
        """Where and with what the runs were computed. Empty if the folder does not say."""
        if not (self.folder / "provenance.json").exists():
            return {}
        with read_json(self.folder / "provenance.json") as content:
            return content

    def is_altered(self, name: str, content: bytes | None = None) -> bool:
        """Return whether a file differs from its checksum, if it has one."""
        known = self.provenance.get("sha256", {})
        return name in known and known[name] != checksum(content or read_stored(self.folder / name))

    def check_unaltered(self, *names: str) -> None:
        """Raise ValueError if any of these files differs from its checksum."""
        if altered := list(filter(self.is_altered, names)):
            raise ValueError(f"{', '.join(altered)} in {self.folder} changed after aggregation.")

    def rows(self, name: str) -> Rows:
        """Return a CSV's rows as text, by key, so that runs can be copied and compared exactly."""
        if name not in self._rows:
            self._rows[name] = Rows(self.folder / name)
        return self._rows[name]

    @cached_property
    def _rows(self) -> dict[str, Rows]:
        return {}

    def table(self, name: str) -> "DataFrame":
        """Return a table of the report, such as "errors", or a CSV, such as "runs.csv".

        Numbers have every digit. A CSV that the folder lacks gives an empty table.
        """
        from ipog_mvmo.results import frames

        path = self.folder / name
        if not name.endswith(".csv"):
            known = {table.stem: table for table in sorted(self.folder.glob("tables/*.csv"))}
            path = known[match_name(name, known, "table")]
        content = read_stored(path) if find_stored(path) else None
        table = frames.parse(path, content)
        if content is not None and self.is_altered(name, content):
            check_not_truncated(path)
            warnings.warn(f"{path} changed after aggregation.", stacklevel=2)
        return table

    def __repr__(self) -> str:
        return f"load_results({str(self.folder)!r})"

    def __str__(self) -> str:
        """Return the verdict, if the folder has its report."""
        files = filter(Path.is_file, (self.folder / "tables" / n for n in (SUMMARY, "verdict.md")))
        return next((file.read_text("utf-8").strip() for file in files), repr(self))

    def _repr_html_(self) -> str:
        """Show the verdict and a figure in Jupyter."""
        figures = (self.folder / "figures" / f"{name}.png" for name in _FIRST_FIGURES)
        parts = [f'<pre style="white-space: pre-wrap">{html.escape(str(self))}</pre>']
        if figure := next(filter(Path.is_file, figures), None):
            png = base64.b64encode(figure.read_bytes()).decode()
            parts.append(f'<img src="data:image/png;base64,{png}" width="480" alt="{figure.stem}">')
        return "\n".join(parts)

    @cached_property
    def runs(self) -> "DataFrame":
        """One row a run, with its final `error` and the `evaluations` that it used."""
        from ipog_mvmo.results import frames

        if not find_stored(self.folder / "runs.csv"):
            raise ValueError(f"{self.folder} is not a results folder: it has no runs.csv.")
        runs = self.table("runs.csv")
        counts = Counter(frames.keys_of(runs))
        self._refuse("runs.csv", "repeats the run of", [k for k, n in counts.items() if n > 1])
        is_number = runs["error"] > float("-inf")
        self._refuse("runs.csv", "has no finite error for", frames.keys_of(runs[~is_number]))
        self._refuse("runs.csv", "lacks the run of", [k for k in self.keys if k not in counts])
        return runs

    @cached_property
    def checkpoints(self) -> "DataFrame":
        """One row a run, with its error after 1, 10, 20, ..., 100 % of the budget."""
        return self._covering("checkpoints.csv", self.keys)

    @cached_property
    def phases(self) -> "DataFrame":
        """One row for each phase of a run, with the `evaluations` and `error` at its end."""
        return self.table("phases.csv")

    @cached_property
    def curves(self) -> "DataFrame":
        """The `mean` error over the seeds at each `step` of an `axis`."""
        return self._covering("curves.csv", dict.fromkeys(key.case for key in self.keys))

    def select(self, table: "DataFrame", *studies: Study) -> "DataFrame":
        """Return the rows of a table that belong to any of the studies."""
        from ipog_mvmo.results import frames

        imported = [name for name, entry in self.entries.items() if entry.imported]
        return frames.select(table, studies, imported)

    def _covering(self, name: str, wanted: Iterable[Key]) -> "DataFrame":
        """Return a table, or raise ValueError if it exists and lacks any of these keys."""
        from ipog_mvmo.results import frames

        table = self.table(name)
        if find_stored(self.folder / name):
            present = set(frames.keys_of(table))
            self._refuse(name, "lacks", [key for key in wanted if key not in present])
        return table

    def _refuse(self, name: str, problem: str, keys: Sequence[Key]) -> None:
        if keys:
            raise ValueError(f"{self.folder / name} {problem} {keys[0]} ({len(keys)} such in all).")


def open_results(folder: Path) -> Results:
    """Read what the folder says that it holds, and as yet none of its tables."""
    if not (folder / "experiment.json").is_file():
        raise ValueError(f"{folder} is not a results folder: it has no experiment.json.")
    with read_json(folder / "experiment.json") as stored:
        results = Results(**vars(experiment_from_json(stored)), folder=folder)
    return _with_released_designs(results)


def _with_released_designs(results: Results) -> Results:
    """Give `auto` the name of the design that made this folder's runs."""
    entries = dict(results.entries)
    for name, entry in results.entries.items():
        is_auto = entry.algorithm in ("auto", "built-in:auto") and not entry.imported
        is_old = is_auto and str(results.provenance.get("ipog-mvmo")).startswith(_BEFORE_AUTO_V2)
        if is_old and name not in results.provenance.get("plugins", ()):
            entries[name] = replace(entry, algorithm=f"{entry.algorithm}-v1")
    return results if entries == results.entries else replace(results, entries=entries)


def load_results(folder: Path | str | None = None) -> Results:
    """Read the results of an experiment as tidy pandas DataFrames.

    Parameters
    ----------
    folder : path or str, optional
        The output of ``ipog-mvmo compare`` or of the workflow, or the name of a stored experiment
        from ``ipog-mvmo list``. Default: the paper's experiment.

    Returns
    -------
    Results
        With the DataFrames ``runs``, ``checkpoints``, ``phases`` and ``curves``. Each starts with
        the columns suite, algorithm, function and dim. Errors are f - f_opt, unrounded. ``entries``
        gives each algorithm's label, options and budget, and ``studies`` the grids.
        ``table(name)`` returns a table of the report. Printing it gives the verdict.

    Raises
    ------
    ValueError
        If the folder holds no results, or lacks or repeats a run.

    Examples
    --------
    >>> from ipog_mvmo import load_results
    >>> runs = load_results("rivals").runs.query("function == 9 and dim == 10")
    >>> runs.groupby("algorithm").size().to_dict()
    {'jso': 50, 'l-shade': 50, 'l-srtde': 50}
    """
    results = open_results(package_path(REFERENCE) if folder is None else find_results(folder))
    has_means = any(results.entries[name].summaries for name in results.main.entries)
    if results.select(results.runs, results.main).empty and not has_means:
        path = results.folder / "runs.csv"
        raise ValueError(f"{path} has no run of the study {results.main.name!r}.")
    return results


def write_csvs(folder: Path, files: Iterable[str], rows: Iterable[tuple[str, Row]]) -> None:
    """Write each row to the CSV that it names. If `rows` raises, nothing is written."""
    declared = {file: {column.name for column in TABLES[file]} for file in files}
    # Which optional columns a file has is known only after its last row.
    held: dict[str, list[Row]] = {
        file: [] for file in declared if len(declared[file]) > len(required_columns(file))
    }
    with ExitStack() as stack:
        writers = {
            file: stack.enter_context(write_rows(folder / file, required_columns(file)))
            for file in declared.keys() - held.keys()
        }
        for file, row in rows:
            if file in held:
                held[file].append({name: row[name] for name in declared[file].intersection(row)})
            else:
                writers[file].writerow(row)
        for file, kept in held.items():
            present = set(required_columns(file)).union(*kept)
            columns = [column.name for column in TABLES[file] if column.name in present]
            stack.enter_context(write_rows(folder / file, columns)).writerows(kept)


def write_provenance(folder: Path, provenance: Mapping[str, Any]) -> None:
    """Write provenance.json, with the checksums of the other files as they are now."""
    sums = {name: checksum(read_stored(folder / name)) for name in CHECKSUMMED_FILES}
    write_json(folder / "provenance.json", {**provenance, "sha256": sums})
