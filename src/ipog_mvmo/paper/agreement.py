"""Set each printed row beside the reproduced runs, and judge whether they agree."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from ipog_mvmo.analysis.summary import ROW, STATISTICS, summarise, zeroed
from ipog_mvmo.paper.printed import CLASS_OF, CLASSES, METHOD, TRIALS
from ipog_mvmo.results.threshold import ZERO_BELOW

AGREES, BETTER, WORSE, UNCLEAR = "agrees", "better", "worse", "unclear"
NOT_RUN, TOO_FEW_RUNS = "not run", "too few runs"
VERDICTS = (AGREES, BETTER, UNCLEAR, WORSE)
REACHED = (AGREES, BETTER)
ROW_LEVEL = 0.01
_TEST_LEVEL = ROW_LEVEL / 4  # Two tests, each in two directions.


def judge_row(printed: Mapping[str, float], errors: np.ndarray) -> str:
    """Could these errors and the 50 printed trials come from one distribution?"""
    low = printed["best"] - printed["best_digit"] - ZERO_BELOW
    high = printed["worst"] + printed["worst_digit"] + ZERO_BELOW
    # Many printed deviations exceed half the range, and would let any mean pass.
    margin = _margin_of_mean(min(printed["std"], abs(high - low) / 2), errors)
    margin += printed["mean_digit"] + ZERO_BELOW
    excess = errors.mean() - printed["mean"]

    has_range = low < high
    worse = excess > margin or (has_range and _too_many_outside(errors > high))
    better = excess < -margin or (has_range and _too_many_outside(errors < low))
    if worse:
        return UNCLEAR if better else WORSE
    if better:
        return BETTER
    # Few or widely scattered runs pass both tests even when far off, which is no agreement.
    return AGREES if are_close(errors.mean(), printed["mean"]) else UNCLEAR


def _margin_of_mean(printed_std: float, errors: np.ndarray) -> float:
    """Welch's bound on the difference of two means from sampling alone."""
    n = len(errors)
    theirs, ours = printed_std**2 / TRIALS, errors.var(ddof=1) / n
    if theirs + ours == 0:
        return 0.0
    share = ours / (theirs + ours)
    freedom = 1 / ((1 - share) ** 2 / (TRIALS - 1) + share**2 / (n - 1))
    return float(special.stdtrit(freedom, 1 - _TEST_LEVEL) * math.sqrt(theirs + ours))


def _too_many_outside(outside: np.ndarray) -> bool:
    """The exceedance test: the chance that the k most extreme of all runs are all ours."""
    n, k = len(outside), int(outside.sum())
    return math.comb(n, k) / math.comb(n + TRIALS, k) < _TEST_LEVEL


def are_close(a: Any, b: Any) -> Any:
    """Whether (a + 1)/(b + 1) lies between 1/2 and 2, for numbers or columns."""
    return (a + 1 <= 2 * (b + 1)) & (b + 1 <= 2 * (a + 1))


def compare_rows(printed: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """Each printed row with the reproduced statistics, a `verdict` and whether it is `close`."""
    samples = {
        key: errors.to_numpy()
        for key, errors in zeroed(runs["error"]).groupby([runs[column] for column in ROW])
    }

    def verdict(row: Mapping[str, float]) -> str:
        errors = samples.get(tuple(row[column] for column in ROW))
        if errors is None:
            return NOT_RUN
        # One run can never fail either test, so its agreement would mean nothing.
        return judge_row(row, errors) if len(errors) > 1 else TOO_FEW_RUNS

    rows = (
        printed[[*ROW, *STATISTICS]]
        .rename(columns={s: f"printed_{s}" for s in STATISTICS})
        .assign(verdict=[verdict(row) for row in printed.to_dict("records")])
        .merge(summarise(runs), on=ROW, how="left")
    )
    return rows.assign(close=are_close(rows["mean"], rows["printed_mean"]))


def compare_with_method(printed: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """Judge every entry of `runs` against IPOG-MVMO's printed rows."""
    own = printed[printed["algorithm"] == METHOD]
    names = runs["algorithm"].unique() if len(runs) else [METHOD]
    rows = compare_rows(pd.concat(own.assign(algorithm=name) for name in names), runs)
    return rows[rows["verdict"] != NOT_RUN]


def count_verdicts(rows: pd.DataFrame) -> pd.DataFrame:
    """For each algorithm, how many judged rows got each verdict."""
    judged = rows[rows["verdict"].isin(VERDICTS)]
    flags = pd.DataFrame({verdict: judged["verdict"] == verdict for verdict in VERDICTS})
    flags["far_worse"] = flags[WORSE] & ~judged["close"] & (judged["mean"] > judged["printed_mean"])
    flags["reached"] = flags[AGREES] | flags[BETTER]
    flags["close"] = judged["close"]
    return flags.assign(cases=1).groupby(judged["algorithm"], sort=False).sum()


def zero_error_shares(summary: pd.DataFrame) -> pd.DataFrame:
    """Table 9: the percentage of a class's functions with at least one zero-error run."""
    shares = (
        summary.assign(
            function_class=summary["function"].map(CLASS_OF),
            ever=summary["solved"] > 0,
            often=10 * summary["solved"] >= summary["runs"],
        )
        .groupby(["algorithm", "function_class", "dim"], as_index=False)
        .agg(
            functions=("ever", "size"),
            ever_solved=("ever", "sum"),
            often_solved=("often", "sum"),
            runs=("runs", "min"),
            evaluations=("evaluations", "mean"),
        )
    )
    return shares.assign(percent=100 * shares["ever_solved"] / shares["functions"])


def compare_zero_error(printed: pd.DataFrame, shares: pd.DataFrame) -> pd.DataFrame:
    """Each cell of Table 9 with the reproduced percentage and a `verdict`."""
    cells = printed.rename(columns={"percent": "printed_percent"}).merge(
        shares, on=["algorithm", "function_class", "dim"], how="left"
    )
    size = cells["function_class"].map(lambda name: len(CLASSES[name]))
    printed_count = (cells["printed_percent"] * size / 100).round()
    # Fifty trials hardly miss a function that one run in ten solves, and may add one by luck.
    fewer = printed_count > cells["ever_solved"] + 1
    far_fewer = printed_count > cells["ever_solved"] + np.ceil(TRIALS / cells["runs"])
    more = printed_count < cells["often_solved"]
    incomplete = cells["functions"] != size
    return cells.assign(
        percent=cells["percent"].mask(incomplete),
        verdict=np.select(
            [incomplete, more, far_fewer, fewer],
            [NOT_RUN, BETTER, WORSE, TOO_FEW_RUNS],
            AGREES,
        ),
    )
