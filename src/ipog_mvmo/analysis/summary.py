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
    """Return the statistics of each algorithm in each case. A single run has no deviation.

    With constraints, the mean and the deviation are of the feasible runs, whose share is added.
    """
    errors = zero_small_errors(runs["error"], thresholds_of(runs, thresholds))
    is_infeasible = infeasible(runs)
    summary = (
        runs.assign(error=errors, solved=errors == 0, averaged=errors.mask(is_infeasible))
        .sort_values("seed")  # Sums depend on their order in the last bit.
        .groupby(ROW, as_index=False)
        .agg(
            best=("error", "min"),
            worst=("error", "max"),
            mean=("averaged", "mean"),
            std=("averaged", "std"),
            median=("error", "median"),
            runs=("error", "size"),
            solved=("solved", "sum"),
            evaluations=("evaluations", "mean"),
        )
    )
    # Runs that end on the same plateau differ by rounding alone, which must not decide a win.
    summary["std"] = zero_small_errors(summary["std"], thresholds_of(summary, thresholds))
    is_infinite = summary["worst"] == np.inf
    if "violation" in runs:
        groups = runs.assign(feasible=~is_infeasible).sort_values("seed").groupby(ROW)
        summary["feasible"] = groups["feasible"].mean().to_numpy()
        summary["violation"] = groups["violation"].mean().fillna(0.0).to_numpy()
        is_infinite = (is_infinite & summary["feasible"].eq(1)) | summary["feasible"].eq(0)
    summary["mean"] = summary["mean"].mask(is_infinite, np.inf)
    return summary


def infeasible(runs: pd.DataFrame) -> pd.Series:
    """Return whether each run found no feasible point."""
    return runs["violation"].gt(0) if "violation" in runs else pd.Series(False, runs.index)


def order_by_mean(summary: pd.DataFrame, digits: int = DIGITS) -> pd.Series:
    """Return numbers that order the algorithms within a case: their rounded means.

    With constraints, the share of feasible runs comes before the mean, and the violation after it.
    """
    means = round_as_printed(summary["mean"], digits)
    if "feasible" not in summary:
        return means
    keys = [-summary["feasible"].fillna(1.0), means, summary["violation"].fillna(0.0)]
    return summary.groupby(keys).ngroup().astype(float)


def rank_within_cases(summary: pd.DataFrame, digits: int = DIGITS) -> pd.DataFrame:
    """Add `<statistic>_rank`: 1 plus the number of algorithms that print a lower value."""
    cases = [summary[key] for key in CASE]
    shown = {name: round_as_printed(summary[name], digits) for name in STATISTICS}
    shown["mean"] = order_by_mean(summary, digits)
    ranks = {f"{name}_rank": shown[name].groupby(cases).rank(method="min") for name in shown}
    return summary.assign(**ranks)


def evaluations_used(summary: pd.DataFrame) -> pd.DataFrame:
    """Return the mean evaluations of a run, by algorithm (rows) and dimension (columns)."""
    return summary.groupby(["algorithm", "dim"])["evaluations"].mean().unstack()
