"""Friedman's ranks over all algorithms, with their intervals, and which pairs differ."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from ipog_mvmo.analysis.significance import (
    ALPHA,
    NOT_TESTED,
    functions_ahead,
    mean_table,
    with_sign_tests,
)
from ipog_mvmo.analysis.summary import DIGITS, round_for_portability


@dataclass(frozen=True)
class Ranking:
    """The mean ranks of several algorithms, and their pairwise counts."""

    ranks: pd.DataFrame  # By algorithm, best first: mean_rank, and its interval from low to high.
    cases: int
    functions: int
    p: float  # Of Friedman's test, which needs three algorithms and two functions.
    ahead: pd.DataFrame  # From `functions_ahead`.

    def tests(self, name: str) -> pd.DataFrame:
        """Return the sign tests of one algorithm against each other one."""
        ahead, behind = self.ahead.loc[name].drop(name), self.ahead[name].drop(name)
        counts = pd.DataFrame({"ahead": ahead, "behind": behind})
        tests = with_sign_tests(counts, [self.functions] * len(counts))
        return tests.rename(columns={"p": "p_pair"})

    @property
    def is_testable(self) -> bool:
        """Whether there are enough functions for a sign test to be significant."""
        return bool(self.tests(self.ranks.index[0])["overall"].ne(NOT_TESTED).all())

    def tie_groups(self, subject: str) -> list[tuple[int, int]]:
        """Return the ends of each maximal group of algorithms without a significant difference.

        Each algorithm's tests are corrected together. A pair differs by the subject's tests if it
        is one of them, and otherwise if it does by the tests of both.
        """
        if not self.is_testable:
            return []
        names = list(self.ranks.index)
        p = pd.DataFrame({name: self.tests(name)["p_holm"] for name in names}).loc[names]
        differ = (p < ALPHA) & (p.T < ALPHA)
        if subject in names:
            differ.loc[subject] = differ[subject] = p[subject] < ALPHA
        groups: list[tuple[int, int]] = []
        for first in range(len(names)):
            last = first
            while last + 1 < len(names) and not differ.to_numpy()[first : last + 1, last + 1].any():
                last += 1
            if last > (groups[-1][1] if groups else 0) and last > first:
                groups.append((first, last))
        return groups


def mean_error_ranks(summary: pd.DataFrame, digits: int = DIGITS) -> pd.DataFrame:
    """Rank the algorithms (columns) that have every case (rows) by their printed mean error."""
    return mean_table(summary, digits).dropna(axis=1).rank(axis=1)


def ranking(summary: pd.DataFrame, digits: int = DIGITS) -> Ranking | None:
    """Rank the algorithms, or return None without two. Each function counts once in the tests."""
    means = mean_table(summary, digits).dropna(axis=1)
    if (count := means.shape[1]) < 2:
        return None
    ranks = means.rank(axis=1)
    by_function = ranks.groupby("function").mean()
    p = math.nan
    if (by_function.nunique(axis=1) == 1).all():
        p = 1.0
    elif count > 2 and len(by_function) > 1:
        p = round_for_portability(stats.friedmanchisquare(*by_function.to_numpy().T).pvalue)
    margin = by_function.sem() * stats.t.ppf(1 - ALPHA / 2, max(len(by_function) - 1, 1))
    table = pd.DataFrame({"mean_rank": ranks.mean()})
    for end, sign in ("low", -1), ("high", 1):
        table[end] = np.clip(table["mean_rank"] + sign * margin.fillna(count), 1, count).map(
            round_for_portability
        )
    best_first = table.sort_values("mean_rank", kind="stable")
    return Ranking(best_first, len(ranks), len(by_function), p, functions_ahead(means))
