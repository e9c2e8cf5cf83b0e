"""The statistics of each algorithm in each case."""

import pandas as pd

from ipog_mvmo.results.threshold import ZERO_BELOW

STATISTICS = ("best", "worst", "mean", "std")
CASE = ["function", "dim"]
ROW = ["algorithm", *CASE]


def zeroed(errors: pd.Series) -> pd.Series:
    return errors.where(errors >= ZERO_BELOW, 0.0)


def as_printed(values: pd.Series) -> pd.Series:
    """Round to the three digits that tables show, so that what looks tied is tied."""
    return values.map(lambda value: float(f"{value:.2e}")).astype(float)


def portable(value: float) -> float:
    """Round a result of logarithms or special functions, whose last bits depend on the CPU."""
    return float(f"{value:.7g}")


def summarise(runs: pd.DataFrame) -> pd.DataFrame:
    """One row for each algorithm and case. The deviation of a single run is missing."""
    errors = zeroed(runs["error"])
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
    summary["std"] = summary["std"].mask(summary["std"] < ZERO_BELOW, 0.0)
    return summary


def rank_within_cases(summary: pd.DataFrame) -> pd.DataFrame:
    """Add `<statistic>_rank`: 1 plus the number of algorithms that print a lower value."""
    cases = [summary[key] for key in CASE]
    return summary.assign(
        **{
            f"{s}_rank": as_printed(summary[s]).groupby(cases).rank(method="min")
            for s in STATISTICS
        }
    )


def evaluations_used(summary: pd.DataFrame) -> pd.DataFrame:
    """Mean evaluations of a run, by algorithm (rows) and dimension (columns)."""
    return summary.groupby(["algorithm", "dim"])["evaluations"].mean().unstack()
