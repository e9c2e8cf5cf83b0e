"""Set the printed rows beside results that others have published for the same cases.

The outcome names cases and statistics, and holds none of the others' values.
"""

from pathlib import Path

import pandas as pd

from ipog_mvmo.analysis.summary import CASE, ROW, STATISTICS, round_as_printed, zero_small_errors
from ipog_mvmo.exchange.importing.statistics import read_statistics
from ipog_mvmo.paper.printed import METHOD

FACTORS = (2, 10)
_PLATEAUS = (0, 100, 200, 300, 400)  # Where many algorithms end.
_COMMON_AMONG = 3  # A value that this many published algorithms share says nothing either.


def read_published(source: Path) -> pd.DataFrame:
    """Read a CSV, or every CSV of a folder that is named cec2013_published*.csv."""
    paths = sorted(source.glob("cec2013_published*.csv")) if source.is_dir() else [source]
    if not paths:
        raise ValueError(f"{source} holds no file named cec2013_published*.csv.")
    table = pd.DataFrame([row for path in paths for row in read_statistics(path, STATISTICS)])
    return table.astype(dict.fromkeys(STATISTICS, float))


def far_below(printed: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """Return the largest of FACTORS by which each printed mean is below all published ones."""
    lowest = published.assign(
        mean=zero_small_errors(published["mean"]).where(published["mean"].notna())
    )
    lowest = lowest.groupby(CASE, as_index=False).agg(
        lowest=("mean", "min"), published=("mean", "count")
    )
    rows = printed.merge(lowest, on=CASE)
    factor = pd.Series(0, rows.index)
    for each in FACTORS:
        factor = factor.mask(rows["lowest"] > each * rows["mean"], each)
    return rows[[*ROW, "published"]].assign(times_lower=factor)


def equal_rows(printed: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """Return the printed rivals' rows with two or more values equal to a publication's."""

    def cells(table: pd.DataFrame) -> pd.DataFrame:
        long = table.melt(ROW, list(STATISTICS), "statistic").dropna()
        long = long.assign(value=round_as_printed(long["value"]))
        return long[~long["value"].isin(_PLATEAUS)]

    key = [*CASE, "statistic", "value"]
    theirs = cells(published).rename(columns={"algorithm": "published_as"})
    sharing = theirs.groupby([*CASE, "value"])["published_as"].transform("nunique")
    rivals = cells(printed[printed["algorithm"] != METHOD])
    equal = rivals.merge(theirs[sharing < _COMMON_AMONG], on=key)
    rows = equal.groupby([*ROW, "published_as"], as_index=False).agg(
        count=("statistic", "size"), equal=("statistic", ", ".join)
    )
    # One set of results may be in the collection twice, first-hand and quoted.
    nearest = rows.groupby(ROW)["count"].idxmax()
    return rows.loc[nearest].query("count > 1")
