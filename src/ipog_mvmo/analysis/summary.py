"""The statistics of each algorithm in each case."""

from collections.abc import Mapping
from types import MappingProxyType

import numpy as np
import pandas as pd

from ipog_mvmo.evaluation.checkpoints import ZERO_BELOW

STATISTICS = ("best", "worst", "mean", "std")
DIGITS = 3
DIGITS_OF_VALUES = 8  # Plain values may share many leading digits.
CASE = ["function", "dim"]
ROW = ["algorithm", *CASE]

# `Suite.thresholds`: by function, an error of its own that counts as 0, or None for plain values.
Thresholds = Mapping[int, float | None]
USUAL_THRESHOLDS: Thresholds = MappingProxyType({})


def zero_small_errors(errors: pd.Series, threshold: float | pd.Series = ZERO_BELOW) -> pd.Series:
    """Set errors at or below the threshold to zero.

    The threshold itself is solved too: CEC 2022 writes a solved run so. NaN zeroes nothing.
    """
    return errors.mask(errors <= threshold, 0.0)


def thresholds_of(rows: pd.DataFrame, thresholds: Thresholds) -> pd.Series:
    """Return each row's threshold of zero, which is NaN where no optimum is known."""
    subset = rows["function"].map(dict(thresholds)).astype(float)
    return subset.where(rows["function"].isin(list(thresholds)), ZERO_BELOW)


def round_as_printed(values: pd.Series, digits: int = DIGITS) -> pd.Series:
    """Round to the digits that tables show, so that what looks tied is tied."""
    return values.map(lambda value: float(f"{value:.{digits - 1}e}")).astype(float)


def round_for_portability(value: float) -> float:
    """Round a result of logarithms or special functions, whose last bits depend on the CPU."""
    return float(f"{value:.7g}")


def summarise(runs: pd.DataFrame, thresholds: Thresholds = USUAL_THRESHOLDS) -> pd.DataFrame:
    """Return the statistics of each algorithm in each case. A single run has no deviation."""
    errors = zero_small_errors(runs["error"], thresholds_of(runs, thresholds))
    summary = (
        runs.assign(error=errors, solved=errors == 0)
        .sort_values("seed")  # Sums depend on their order in the last bit.
        .groupby(ROW, as_index=False)
        .agg(
            best=("error", "min"),
            worst=("error", "max"),
            mean=("error", "mean"),
            std=("error", "std"),
            median=("error", "median"),
            runs=("error", "size"),
            solved=("solved", "sum"),
            evaluations=("evaluations", "mean"),
        )
    )
    # Runs that end on the same plateau differ by rounding alone, which must not decide a win.
    summary["std"] = zero_small_errors(summary["std"], thresholds_of(summary, thresholds))
    summary["mean"] = summary["mean"].mask(summary["worst"] == np.inf, np.inf)
    return summary


def rank_within_cases(summary: pd.DataFrame, digits: int = DIGITS) -> pd.DataFrame:
    """Add `<statistic>_rank`: 1 plus the number of algorithms that print a lower value."""
    cases = [summary[key] for key in CASE]
    return summary.assign(
        **{
            f"{s}_rank": round_as_printed(summary[s], digits).groupby(cases).rank(method="min")
            for s in STATISTICS
        }
    )


def evaluations_used(summary: pd.DataFrame) -> pd.DataFrame:
    """Return the mean evaluations of a run, by algorithm (rows) and dimension (columns)."""
    return summary.groupby(["algorithm", "dim"])["evaluations"].mean().unstack()
