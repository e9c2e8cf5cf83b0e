"""The statistics of each algorithm in each case."""

from collections.abc import Collection

import pandas as pd

from ipog_mvmo.evaluation.checkpoints import ZERO_BELOW

STATISTICS = ("best", "worst", "mean", "std")
DIGITS = 3
DIGITS_OF_VALUES = 8  # Plain values may share many leading digits.
CASE = ["function", "dim"]
ROW = ["algorithm", *CASE]


def zeroed(errors: pd.Series) -> pd.Series:
    return errors.where(errors >= ZERO_BELOW, 0.0)


def as_printed(values: pd.Series, digits: int = DIGITS) -> pd.Series:
    """Round to the digits that tables show, so that what looks tied is tied."""
    return values.map(lambda value: float(f"{value:.{digits - 1}e}")).astype(float)


def portable(value: float) -> float:
    """Round a result of logarithms or special functions, whose last bits depend on the CPU."""
    return float(f"{value:.7g}")


def summarise(runs: pd.DataFrame, plain: Collection[int] = ()) -> pd.DataFrame:
    """One row for each algorithm and case. The deviation of a single run is missing.

    The functions in `plain` have values in place of errors, and nothing of theirs counts as 0.
    """
    errors = zeroed(runs["error"]).mask(runs["function"].isin(plain), runs["error"])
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
    summary["std"] = summary["std"].mask(
        summary["std"].lt(ZERO_BELOW) & ~summary["function"].isin(plain), 0.0
    )
    return summary


def rank_within_cases(summary: pd.DataFrame, digits: int = DIGITS) -> pd.DataFrame:
    """Add `<statistic>_rank`: 1 plus the number of algorithms that print a lower value."""
    cases = [summary[key] for key in CASE]
    return summary.assign(
        **{
            f"{s}_rank": as_printed(summary[s], digits).groupby(cases).rank(method="min")
            for s in STATISTICS
        }
    )


def evaluations_used(summary: pd.DataFrame) -> pd.DataFrame:
    """Mean evaluations of a run, by algorithm (rows) and dimension (columns)."""
    return summary.groupby(["algorithm", "dim"])["evaluations"].mean().unstack()
