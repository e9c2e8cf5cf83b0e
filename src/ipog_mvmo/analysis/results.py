"""Read an experiment's results folder, and refuse one that lacks a run."""

import json
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ipog_mvmo.analysis.paper import ROW

FORMAT_VERSION = 1
RUN = [*ROW, "seed"]
_KEY_TYPES = {"suite": "str", "algorithm": "str", "function": "int64", "dim": "int64"}
_RUN_TYPES = _KEY_TYPES | {"seed": "int64", "error": "float64", "evaluations": "float64"}
_PHASE_TYPES = _RUN_TYPES | {"phase": "str"}
_CURVE_TYPES = _KEY_TYPES | {
    "axis": "str",
    "step": "int64",
    "mean": "float64",
    "targets_hit": "float64",
}


@dataclass(frozen=True)
class Entry:
    name: str
    label: str
    options: dict[str, Any]
    evaluations_per_dim: float | None
    imported: bool


@dataclass(frozen=True)
class Study:
    name: str
    suite: str
    entries: list[str]
    functions: list[int]
    dims: list[int]
    seeds: list[int]

    @property
    def cases(self) -> int:
        return len(self.functions) * len(self.dims)


@dataclass(frozen=True)
class Results:
    name: str
    subset: bool
    config_file: str | None
    entries: dict[str, Entry]
    studies: dict[str, Study]
    runs: pd.DataFrame
    phases: pd.DataFrame
    curves: pd.DataFrame
    gaps: pd.DataFrame
    validation: pd.DataFrame

    @property
    def main(self) -> Study:
        """The study that the paper's tables are made from."""
        return self.studies.get("main") or next(iter(self.studies.values()))

    def select(self, table: pd.DataFrame, study: Study) -> pd.DataFrame:
        """The rows of runs, phases or curves that belong to a study."""
        keep = (
            table["suite"].eq(study.suite)
            & table["algorithm"].isin(study.entries)
            & table["function"].isin(study.functions)
            & table["dim"].isin(study.dims)
        )
        if "seed" in table:
            imported = [name for name, entry in self.entries.items() if entry.imported]
            keep &= table["seed"].isin(study.seeds) | table["algorithm"].isin(imported)
        return table[keep]


def load_results(folder: Path) -> Results:
    """Read `experiment.json` and the tidy CSVs beside it."""
    for name in ("experiment.json", "runs.csv"):
        if not (folder / name).is_file():
            raise ValueError(f"{folder} is not a results folder: it has no {name}.")
    results = Results(
        **_read_experiment(folder / "experiment.json"),
        runs=_read_table(folder / "runs.csv", _RUN_TYPES),
        phases=_read_table(folder / "phases.csv", _PHASE_TYPES),
        curves=_read_table(folder / "curves.csv", _CURVE_TYPES),
        gaps=_read_table(folder / "gaps.csv", {}),
        validation=_read_table(folder / "validation.csv", {}),
    )
    _check_runs(results, folder / "runs.csv")
    return results


def _read_experiment(path: Path) -> dict[str, Any]:
    try:
        stored = json.loads(path.read_bytes())
        if stored["format_version"] != FORMAT_VERSION:
            raise ValueError(f"its format is {stored['format_version']}, not {FORMAT_VERSION}")
        entries = {
            e["name"]: Entry(
                e["name"], e["label"], e["options"], e["evaluations_per_dim"], e["imported"]
            )
            for e in stored["entries"]
        }
        studies = {
            s["name"]: Study(
                s["name"],
                s["suite"],
                [entries[name].name for name in s["entries"]],
                *(sorted(s[key]) for key in ("functions", "dims", "seeds")),
            )
            for s in stored["studies"]
        }
        if not studies:
            raise ValueError("it lists no study")
        return {
            "name": stored["name"],
            "subset": stored["subset"],
            "config_file": stored.get("config_file"),
            "entries": entries,
            "studies": studies,
        }
    except KeyError as error:
        raise ValueError(f"Cannot read {path}: {error} is missing.") from error
    except (ValueError, TypeError) as error:
        raise ValueError(f"Cannot read {path}: {error}.") from error


def _read_table(path: Path, types: dict[str, str]) -> pd.DataFrame:
    """Read a CSV or its gzipped twin, with every digit. An absent file is an empty table."""
    if not path.exists():
        path = path.with_suffix(".csv.gz")
    if not path.exists():
        return pd.DataFrame(columns=list(types)).astype(types)
    try:
        table = pd.read_csv(path, dtype=types, keep_default_na=False, na_values=[""])
    except (ValueError, OSError, EOFError, zlib.error) as error:
        raise ValueError(f"Cannot read {path}: {error}") from error
    if missing := [column for column in types if column not in table]:
        raise ValueError(f"{path} has no column {', '.join(missing)}.")
    return table


def _check_runs(results: Results, path: Path) -> None:
    def refuse(problem: str, runs: pd.DataFrame) -> None:
        if not runs.empty:
            run = runs.iloc[0]
            raise ValueError(
                f"{path} {problem} {run['algorithm']} on {run['suite']} F{run['function']}, "
                f"D = {run['dim']}, seed {run['seed']} ({len(runs)} such in all)."
            )

    runs = results.runs
    refuse("repeats the run of", runs[runs.duplicated(["suite", *RUN])])
    refuse("has no finite error for", runs[~np.isfinite(runs["error"])])
    present = pd.MultiIndex.from_frame(runs[["suite", *RUN]])
    for study in results.studies.values():
        own = [name for name in study.entries if not results.entries[name].imported]
        grid = pd.MultiIndex.from_product(
            [[study.suite], own, study.functions, study.dims, study.seeds], names=present.names
        )
        refuse("lacks the run of", grid[~grid.isin(present)].to_frame())
    if results.select(runs, results.main).empty:
        raise ValueError(f"{path} has no run of the study {results.main.name!r}.")
