"""A results folder as pandas tables. One that lacks a run is refused."""

import io
import warnings
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ipog_mvmo.results.description import Description, Study, read_description
from ipog_mvmo.results.files import find_stored, read_json, read_stored, shipped
from ipog_mvmo.results.reference import REFERENCE
from ipog_mvmo.results.tables import (
    CHECKPOINT_COLUMNS,
    KEY_COLUMNS,
    altered_files,
    name_run,
    refuse_cut_short,
)

# Before version 3.1 pandas needs asking, or it misreads the last bit.
_IS_EXACT = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
_EVERY_DIGIT: dict[str, Any] = {} if _IS_EXACT else {"float_precision": "round_trip"}
_CASE_TYPES = {"suite": "str", "algorithm": "str", "function": "int64", "dim": "int64"}
_KEY_TYPES = _CASE_TYPES | {"seed": "int64"}
_RUN_TYPES = _KEY_TYPES | {"error": "float64", "evaluations": "float64"}
_TYPES = {
    "runs.csv": _RUN_TYPES,
    "phases.csv": _RUN_TYPES | {"phase": "str"},
    "checkpoints.csv": _KEY_TYPES | dict.fromkeys(CHECKPOINT_COLUMNS, "float64"),
    "curves.csv": _CASE_TYPES
    | {"axis": "str", "step": "int64", "mean": "float64", "targets_hit": "float64"},
}


@dataclass(frozen=True)
class Results(Description):
    """The tidy tables of one experiment, and the `entries` and `studies` behind them."""

    folder: Path

    def table(self, name: str) -> pd.DataFrame:
        """Any CSV of the folder, with every digit. An absent file is an empty table."""
        path, types = self.folder / name, _TYPES.get(name, {})
        if not find_stored(path):
            return pd.DataFrame(columns=list(types)).astype(types)
        content = io.BytesIO(read_stored(path))
        try:
            table = pd.read_csv(
                content, dtype=types, keep_default_na=False, na_values=[""], **_EVERY_DIGIT
            )
        except (ValueError, OverflowError) as error:
            raise ValueError(f"Cannot read {path}: {error}") from error
        if missing := [column for column in types if column not in table]:
            raise ValueError(f"{path} has no column {', '.join(missing)}.")
        if name in self.provenance.get("sha256", ()) and altered_files(self.folder, [name]):
            refuse_cut_short(path)
            warnings.warn(f"{path} changed after aggregation.", stacklevel=2)
        return table

    def _covering(self, name: str) -> pd.DataFrame:
        """A table that, if it is there, must have every run that was made, or its case."""
        table = self.table(name)
        if find_stored(self.folder / name):
            keys = [key for key in KEY_COLUMNS if key in table]
            own = self.runs[self.runs["algorithm"].isin(self._own_entries)]
            wanted = pd.MultiIndex.from_frame(own[keys])
            if not (found := wanted.isin(pd.MultiIndex.from_frame(table[keys]))).all():
                run = name_run(*own[~found].iloc[0][list(KEY_COLUMNS)])
                raise ValueError(f"{self.folder / name} lacks {run}.")
        return table

    @property
    def _own_entries(self) -> list[str]:
        return [name for name, entry in self.entries.items() if not entry.imported]

    @cached_property
    def runs(self) -> pd.DataFrame:
        """One row a run, with its final `error` and the `evaluations` that it used."""
        return self.table("runs.csv")

    @cached_property
    def checkpoints(self) -> pd.DataFrame:
        """One row a run, with its error after 1, 10, 20, ..., 100 % of the budget."""
        return self._covering("checkpoints.csv")

    @cached_property
    def phases(self) -> pd.DataFrame:
        """One row for each phase of a run, with the `evaluations` and `error` at its end."""
        return self.table("phases.csv")

    @cached_property
    def curves(self) -> pd.DataFrame:
        """The `mean` error over the seeds at each `step` of an `axis`."""
        return self._covering("curves.csv")

    @cached_property
    def provenance(self) -> dict[str, Any]:
        """Where and with what the runs were computed. Empty if the folder does not say."""
        if not (self.folder / "provenance.json").exists():
            return {}
        with read_json(self.folder / "provenance.json") as content:
            return content

    def select(self, table: pd.DataFrame, *studies: Study) -> pd.DataFrame:
        """The rows of one of these tables that belong to any of the studies."""
        imported = [name for name, entry in self.entries.items() if entry.imported]
        keep = pd.Series(False, table.index)
        for study in studies:
            keep |= (
                table["suite"].eq(study.suite)
                & table["algorithm"].isin(study.entries)
                & table["function"].isin(study.functions)
                & table["dim"].isin(study.dims)
                & (
                    "seed" not in table
                    or table["seed"].isin(study.seeds) | table["algorithm"].isin(imported)
                )
            )
        return table[keep]


def load_results(folder: Path | str | None = None) -> Results:
    """Read the results of an experiment as tidy pandas DataFrames.

    Args:
        folder: the output of `ipog-mvmo compare` or of the workflow. Default: the stored runs
            that come with the package.

    Returns:
        An object with the DataFrames `runs`, `checkpoints`, `phases` and `curves`. Each starts
        with the columns suite, algorithm, function and dim. Errors are f - f_opt, unrounded.
        `entries` gives each algorithm's label, options and budget, and `studies` the grids.

    Raises:
        ValueError: the folder holds no results, or lacks or repeats a run.
    """
    folder = shipped(REFERENCE) if folder is None else Path(folder)
    results = Results(**vars(read_description(folder)), folder=folder)
    if not find_stored(folder / "runs.csv"):
        raise ValueError(f"{folder} is not a results folder: it has no runs.csv.")
    _check_runs(results, folder / "runs.csv")
    return results


def _check_runs(results: Results, path: Path) -> None:
    def refuse(problem: str, keys: pd.MultiIndex) -> None:
        if not keys.empty:
            raise ValueError(f"{path} {problem} {name_run(*keys[0])} ({len(keys)} such in all).")

    runs = results.runs
    present = pd.MultiIndex.from_frame(runs[list(KEY_COLUMNS)])
    refuse("repeats the run of", present[present.duplicated()])
    refuse("has no finite error for", present[~np.isfinite(runs["error"])])
    for study in results.studies.values():
        own = [name for name in study.entries if not results.entries[name].imported]
        keys = [(study.suite, n, *case, s) for n, case, s in product(own, study.cases, study.seeds)]
        grid = pd.MultiIndex.from_tuples(keys, names=KEY_COLUMNS)
        refuse("lacks the run of", grid[~grid.isin(present)])
    if results.select(runs, results.main).empty:
        raise ValueError(f"{path} has no run of the study {results.main.name!r}.")
