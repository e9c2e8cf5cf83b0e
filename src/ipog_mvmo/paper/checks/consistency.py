"""Find printed rows that no 50 numbers can have produced."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ipog_mvmo.analysis.summary import ROW, STATISTICS
from ipog_mvmo.paper.printed import TRIALS

MEAN_BELOW, MEAN_ABOVE = "the mean is below the best", "the mean is above the worst"


def contradiction(row: Mapping[str, float], n: int = TRIALS) -> str:
    """Say why a row is impossible, or return "". Every doubt is settled in the row's favour."""
    low = {s: max(row[s] - row[f"{s}_digit"], 0.0) for s in STATISTICS}
    high = {s: row[s] + row[f"{s}_digit"] for s in STATISTICS}

    if low["best"] > high["worst"]:
        return "the best exceeds the worst"
    if high["mean"] < low["best"]:
        return MEAN_BELOW
    if low["mean"] > high["worst"]:
        return MEAN_ABOVE

    # One run is the best and one the worst, which keeps the mean away from both.
    least_mean = ((n - 1) * low["best"] + low["worst"]) / n
    greatest_mean = (high["best"] + (n - 1) * high["worst"]) / n
    if high["mean"] < least_mean:
        return f"this best and worst need a mean of at least {least_mean:.3g}"
    if low["mean"] > greatest_mean:
        return f"this best and worst allow a mean of at most {greatest_mean:.3g}"

    # The Bhatia-Davis inequality, at the mean that allows the most.
    mean = min(max((low["best"] + high["worst"]) / 2, low["mean"]), high["mean"])
    greatest_std = math.sqrt((mean - low["best"]) * (high["worst"] - mean) * n / (n - 1))
    if low["std"] > greatest_std:
        return f"the other three values allow a deviation of at most {greatest_std:.3g}"

    # The best and the worst run alone contribute this much, at the mean that asks for the least.
    mean = min(max((high["best"] + low["worst"]) / 2, low["mean"]), high["mean"])
    below, above = max(mean - high["best"], 0.0), max(low["worst"] - mean, 0.0)
    least_std = math.hypot(below, above) / math.sqrt(n)
    if high["std"] < least_std:
        return f"the other three values need a deviation of at least {least_std:.3g}"
    return ""


def lost_sign(row: Mapping[str, float]) -> str:
    """Return the statistic that a lost minus sign in its exponent would explain, if any."""
    for statistic in STATISTICS:
        if row[statistic] >= 10:
            factor = 10.0 ** (-2 * math.floor(math.log10(row[statistic])))
            mended = {key: row[key] * factor for key in (statistic, f"{statistic}_digit")}
            if not contradiction({**row, **mended}):
                return statistic
    return ""


def impossible_rows(printed: pd.DataFrame) -> pd.DataFrame:
    """Return the printed rows that contradict themselves, each with the first reason found."""
    rows = printed.assign(reason=[contradiction(row) for row in printed.to_dict("records")])
    rows = rows[rows["reason"] != ""]
    signs = [lost_sign(row) or None for row in rows.to_dict("records")]
    return rows[["table", *ROW, *STATISTICS, "reason"]].assign(lost_sign=signs)


def with_signs_restored(printed: pd.DataFrame) -> pd.DataFrame:
    """Give a minus sign to the exponent of each mean that only then lies within its own range."""
    large = printed["mean"].where(printed["mean"] >= 10)
    restored = large * 10.0 ** (-2 * np.floor(np.log10(large)))
    is_mended = (large > printed["worst"]) & restored.between(printed["best"], printed["worst"])
    return printed.assign(mean=restored.where(is_mended, printed["mean"]))


def repeated_rows(printed: pd.DataFrame) -> pd.DataFrame:
    """Return the rows at D = 50 that have the digits of D = 30, whatever their exponents.

    Rows of zeros, and of a plateau that every run reaches, repeat by nature and are left out.
    """
    digits = printed[list(STATISTICS)].map(lambda value: f"{value:.2e}".partition("e")[0])
    varied = printed[ROW].join(digits)[printed["std"] > 0]
    low, high = (varied[varied["dim"] == dim].drop(columns="dim") for dim in (30, 50))
    return high.merge(low)[["algorithm", "function"]]


def spread_ratios(rows: pd.DataFrame) -> pd.Series:
    """Return each algorithm's median of (worst - best) / deviation, which grows with the runs."""
    rows = rows[rows["std"] > 0]
    return ((rows["worst"] - rows["best"]) / rows["std"]).groupby(rows["algorithm"]).median()
