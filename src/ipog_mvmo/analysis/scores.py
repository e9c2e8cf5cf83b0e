"""The competitions' official scores. Each depends on who is in the pool."""

import numpy as np
import pandas as pd

from ipog_mvmo.analysis.summary import CASE, ROW, zero_small_errors

_WEIGHTS = {10: 0.1, 30: 0.2, 50: 0.3, 100: 0.4}  # Of CEC 2017's dimensions.
_HALF = 50  # Of its 100 points.


def score_of_means(summary: pd.DataFrame) -> pd.DataFrame:
    """Return CEC 2017's score, 50 SEmin / SE + 50 SRmin / SR, of the algorithms with every case."""
    means = summary.pivot(index=CASE, columns="algorithm", values="mean").dropna(axis=1)
    weights = means.index.get_level_values("dim").map(_WEIGHTS)
    table = pd.DataFrame(index=means.columns)
    for name, values in ("errors", means), ("ranks", means.rank(axis=1)):
        sums = values.mul(weights, axis=0).sum()
        table[f"score_of_{name}"] = (_HALF * sums.min() / sums).mask(sums == sums.min(), _HALF)
    return _best_first(table.assign(score=table.sum(axis=1)))


def score_of_trials(runs: pd.DataFrame) -> pd.DataFrame:
    """Return CEC 2022's score: a point for each rival's run that a run precedes, a half for a tie.

    Runs are ordered by error and then by evaluations. An unsolved run counts with the whole budget,
    and so does one whose evaluations are unknown. More runs would win more points, so all
    algorithms get as many as the one with the fewest.
    """
    counts = runs.groupby(ROW).size().unstack("algorithm").dropna(axis=1)
    runs = runs[runs["algorithm"].isin(counts.columns)].sort_values("seed")
    runs = runs.join(counts.min(axis=1).rename("kept"), on=CASE)
    runs = runs[runs.groupby(ROW).cumcount() < runs["kept"]]
    points = pd.Series(0.0, counts.columns)
    for _, case in runs.groupby(CASE):
        errors = zero_small_errors(case["error"])
        spent = case["evaluations"].where(errors == 0).fillna(np.inf)
        _, places = np.unique(np.c_[errors, spent], axis=0, return_inverse=True)
        ranks = pd.Series(places.ravel(), case["algorithm"]).rank(ascending=False)
        runs_each = case["kept"].iloc[0]
        points += (
            ranks.groupby("algorithm").sum() - runs_each * (runs_each + 1) / 2
        )  # Less those of its own.
    return _best_first(points.to_frame("score").assign(runs=counts.min(axis=None)))


def _best_first(table: pd.DataFrame) -> pd.DataFrame:
    ordered = table.sort_values("score", ascending=False, kind="stable")
    return ordered[["score", *table.columns.drop("score")]].reset_index(names="algorithm")
