"""Do the baselines' errors match those published for them elsewhere? (docs/algorithms.md)"""

from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ipog_mvmo.analysis.summary import CASE, zero_small_errors
from ipog_mvmo.exchange.importing.options import ImportOptions
from ipog_mvmo.exchange.importing.sources import read_source
from ipog_mvmo.exchange.importing.statistics import read_statistic
from ipog_mvmo.paper.checks.outcomes import are_close
from ipog_mvmo.paper.printed import CLASS_OF, DIMS


class Check(NamedTuple):
    """What is compared with outside results, and on how many functions it must be close."""

    statistic: str
    functions: list[int]
    dims: tuple[int, ...]
    required: int


CHECKS = {
    "pvade": Check("median", list(range(8, 29)), DIMS, 18),
    "shade": Check("median", list(CLASS_OF), DIMS, 25),
    "nbipop-acma": Check("mean", list(CLASS_OF), (10,), 23),
}


def read_outside(algorithm: str, source: Path) -> pd.DataFrame:
    """Read the check's statistic for each case, from a folder of competition files or a CSV."""
    statistic = CHECKS[algorithm].statistic
    if not source.is_dir():
        rows = read_statistic(source, statistic, algorithm)
        return pd.DataFrame(rows, columns=[*CASE, statistic])
    runs = pd.DataFrame(read_source(source, ImportOptions(algorithm=algorithm), log=print)[0])
    by_case = zero_small_errors(runs["error"]).groupby([runs[key] for key in CASE]).agg(statistic)
    return by_case.rename(statistic).reset_index()


def validate(algorithm: str, summary: pd.DataFrame, outside: pd.DataFrame) -> pd.DataFrame:
    """Count, in each dimension, the functions on which our statistic is close to the outside one.

    Both tables have a row for each case, with the columns function, dim and the check's statistic.
    """
    check = CHECKS[algorithm]
    cases = pd.MultiIndex.from_product([check.functions, check.dims], names=CASE)

    def values(table: pd.DataFrame, whose: str) -> pd.Series:
        found = table.set_index(CASE)[check.statistic]
        if unusable := [*found.index[found.index.duplicated()], *cases.difference(found.index)]:
            function, dim = unusable[0]
            raise ValueError(
                f"{whose} results of {algorithm} need exactly one {check.statistic} for "
                f"F{function}, D = {dim}."
            )
        return found.reindex(cases)

    ours = values(summary[summary["algorithm"] == algorithm], "Our")
    close = are_close(ours, values(outside, "The outside")).groupby("dim").sum()
    return pd.DataFrame(
        {
            "algorithm": algorithm,
            "dim": close.index,
            "statistic": check.statistic,
            "close": close.to_numpy(),
            "functions": len(check.functions),
            "required": check.required,
        }
    )
