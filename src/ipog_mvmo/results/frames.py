"""The CSVs of a results folder as pandas tables. Only `Results` calls this, on first need."""

import io
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from ipog_mvmo.results.rows import CHECKPOINT_COLUMNS, KEY_COLUMNS
from ipog_mvmo.results.schema import ALL_SEEDS, Key, Study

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


def parse(path: Path, content: bytes | None) -> pd.DataFrame:
    """Keep every digit. Without content, the table is empty."""
    types = _TYPES.get(path.name, {})
    if content is None:
        return pd.DataFrame(columns=list(types)).astype(types)
    try:
        table = pd.read_csv(
            io.BytesIO(content), dtype=types, keep_default_na=False, na_values=[""], **_EVERY_DIGIT
        )
    except (ValueError, OverflowError) as error:
        raise ValueError(f"Cannot read {path}: {error}") from error
    if missing := [column for column in types if column not in table]:
        raise ValueError(f"{path} has no column {', '.join(missing)}.")
    return table


def keys_of(table: pd.DataFrame) -> list[Key]:
    """A table without seeds has a case's key in each row."""
    columns = [table[name].tolist() for name in KEY_COLUMNS if name in table]
    if "seed" not in table:
        columns.append([ALL_SEEDS] * len(table))
    return list(map(Key._make, zip(*columns, strict=True)))


def select(
    table: pd.DataFrame, studies: Iterable[Study], imported: Collection[str]
) -> pd.DataFrame:
    """An import has seeds of its own, which all count."""
    keep = pd.Series(False, table.index)
    for study in studies:
        is_in_grid = (
            table["suite"].eq(study.suite)
            & table["algorithm"].isin(study.entries)
            & table["function"].isin(study.functions)
            & table["dim"].isin(study.dims)
        )
        if "seed" in table:
            is_in_grid &= table["seed"].isin(study.seeds) | table["algorithm"].isin(imported)
        keep |= is_in_grid
    return table[keep]
