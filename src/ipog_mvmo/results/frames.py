"""The CSVs of a results folder as pandas tables. Only `Results` calls this, on first need."""

import io
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from ipog_mvmo.results.columns import KEY_COLUMNS, TABLES, required_columns
from ipog_mvmo.results.schema import ALL_SEEDS, Key, Study

# Before version 3.1, pandas parses floats exactly only on request.
_IS_EXACT = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
_EVERY_DIGIT: dict[str, Any] = {} if _IS_EXACT else {"float_precision": "round_trip"}


def parse(path: Path, content: bytes | None) -> pd.DataFrame:
    """Keep every digit. Without content, the table is empty."""
    types = {column.name: column.dtype for column in TABLES.get(path.name, ()) if column.dtype}
    needed = {name: types[name] for name in required_columns(path.name) if name in types}
    if content is None:
        return pd.DataFrame(columns=list(needed)).astype(needed)
    try:
        table = pd.read_csv(
            io.BytesIO(content), dtype=types, keep_default_na=False, na_values=[""], **_EVERY_DIGIT
        )
    except (ValueError, OverflowError) as error:
        raise ValueError(f"Cannot read {path}: {error}") from error
    if missing := [column for column in needed if column not in table]:
        raise ValueError(f"{path} has no column {', '.join(missing)}.")
    return table


def keys_of(table: pd.DataFrame) -> list[Key]:
    """Return each row's key, which is that of a case if the table has no seeds."""
    columns = [table[name].tolist() for name in KEY_COLUMNS if name in table]
    if "seed" not in table:
        columns.append([ALL_SEEDS] * len(table))
    return list(map(Key._make, zip(*columns, strict=True)))


def select(
    table: pd.DataFrame, studies: Iterable[Study], imported: Collection[str]
) -> pd.DataFrame:
    """Return the rows that belong to any of the studies. An import counts with all its seeds."""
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
