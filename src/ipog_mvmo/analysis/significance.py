"""Tests between pairs, in each case and over the functions, and Friedman ranks over all."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count

import numpy as np
import pandas as pd
from scipy import stats

from ipog_mvmo.analysis.summary import (
    CASE,
    DIGITS,
    DIGITS_OF_VALUES,
    ROW,
    as_printed,
    portable,
    zeroed,
)
from ipog_mvmo.evaluation.checkpoints import ZERO_BELOW

LEVEL = 0.05
OUTCOMES = ("win", "tie", "loss")
BEATS, IS_LEVEL, LOSES = "beats", "level", "loses"


def rank_sum(errors: np.ndarray, rival_errors: np.ndarray) -> tuple[float, float]:
    """The two-sided p-value, and A12: the chance of a lower error, with ties counting half."""
    if np.ptp(np.concatenate([errors, rival_errors])) == 0:
        return 1.0, 0.5
    test = stats.mannwhitneyu(rival_errors, errors)
    return portable(test.pvalue), float(test.statistic) / (len(errors) * len(rival_errors))


def holm(p: Sequence[float]) -> np.ndarray:
    """Holm's step-down correction. See docs/architecture.md for why it is not statsmodels'."""
    order, adjusted = np.argsort(np.asarray(p)), np.empty(len(p))
    adjusted[order] = np.maximum.accumulate(np.sort(p) * np.arange(len(p), 0, -1))
    return np.minimum(adjusted, 1.0)


@cache
def can_be_significant(runs: int, rival_runs: int, cases: int) -> bool:
    """Whether samples that do not overlap at all would pass the first step of Holm's correction."""
    return rank_sum(np.arange(runs), runs + np.arange(rival_runs))[0] * cases < LEVEL


def fewest_runs(cases: int) -> int:
    return next(runs for runs in count(2) if can_be_significant(runs, runs, cases))


def rank_sum_tests(
    runs: pd.DataFrame, pairs: Sequence[tuple[str, str]], plain: Collection[int] = ()
) -> pd.DataFrame:
    """Test each (algorithm, rival) in each case they share, Holm-corrected over those cases."""
    # Ranks would otherwise tell apart runs that differ only by rounding on one plateau.
    errors = zeroed(runs["error"]).round(-round(math.log10(ZERO_BELOW)))
    is_plain = runs["function"].isin(plain)
    errors = errors.mask(is_plain, as_printed(runs.loc[is_plain, "error"], DIGITS_OF_VALUES))
    samples = {key: part.to_numpy() for key, part in errors.groupby([runs[c] for c in ROW])}
    tests = pd.DataFrame(
        [
            (name, rival, function, dim, *rank_sum(sample, samples[rival, function, dim]))
            for name, rival in pairs
            for (owner, function, dim), sample in samples.items()
            if owner == name and (rival, function, dim) in samples
        ],
        columns=["algorithm", "rival", *CASE, "p", "a12"],
    )
    tests["p_holm"] = tests.groupby(["algorithm", "rival"])["p"].transform(holm)
    tests["outcome"] = np.select(
        [tests["p_holm"] >= LEVEL, tests["a12"] > 0.5], ["tie", "win"], "loss"
    )
    return tests


def win_tie_loss(tests: pd.DataFrame, by: Sequence[str] = ()) -> pd.DataFrame:
    """Count each pair's outcomes, and average its effect size."""
    return (
        tests.assign(**{outcome: tests["outcome"] == outcome for outcome in OUTCOMES})
        .groupby(["algorithm", "rival", *by], as_index=False, sort=False)
        .agg(**{outcome: (outcome, "sum") for outcome in OUTCOMES}, a12=("a12", "mean"))
    )


def sign_test(ahead: int, behind: int) -> float:
    """The exact two-sided p-value."""
    tosses = ahead + behind
    tail = sum(math.comb(tosses, k) for k in range(min(ahead, behind) + 1))
    return min(1.0, 2 * tail / 2**tosses)


def compare_over_functions(
    summary: pd.DataFrame, pairs: Sequence[tuple[str, str]], digits: int = DIGITS
) -> pd.DataFrame:
    """Sign tests of each (algorithm, rival) that share a case, Holm-corrected over the pairs.

    One function in several dimensions is one piece of evidence: the algorithm is ahead on it if its
    mean is the lower in more of them than it is the higher.
    """
    means = summary.assign(mean=as_printed(summary["mean"], digits))
    means = means.pivot(index=CASE, columns="algorithm", values="mean")
    rows = []
    for name, rival in pairs:
        both = means.reindex(columns=[name, rival]).dropna()
        is_lower, is_higher = both[name] < both[rival], both[name] > both[rival]
        lead = (is_lower.astype(int) - is_higher).groupby("function").sum()
        ahead, behind = int((lead > 0).sum()), int((lead < 0).sum())
        if len(lead):
            rows.append((name, rival, len(lead), ahead, behind))
    counts = pd.DataFrame(rows, columns=["algorithm", "rival", "functions", "ahead", "behind"])
    return with_sign_tests(counts)


def with_sign_tests(counts: pd.DataFrame) -> pd.DataFrame:
    """Judge each row's functions `ahead` against those `behind`, Holm-corrected over the rows."""
    p = list(map(sign_test, counts["ahead"].tolist(), counts["behind"].tolist()))
    tests = counts.assign(p=p, p_holm=holm(p))
    is_level, is_ahead = tests["p_holm"] >= LEVEL, tests["ahead"] > tests["behind"]
    return tests.assign(overall=np.select([is_level, is_ahead], [IS_LEVEL, BEATS], LOSES))


@dataclass(frozen=True)
class Friedman:
    ranks: pd.Series
    cases: int
    p: float  # Missing for two algorithms: Friedman's test needs three.
    critical_difference: float
    pairwise_p: pd.DataFrame

    def p_against(self, subject: str) -> pd.Series:
        """Each other algorithm's mean rank against the subject's: z tests, Holm-corrected."""
        if subject not in self.ranks:
            return pd.Series(dtype=float)
        k, others = len(self.ranks), self.ranks.drop(subject)
        z = (others - self.ranks[subject]) / math.sqrt(k * (k + 1) / (6 * self.cases))
        return pd.Series(holm(2 * stats.norm.sf(z.abs())), others.index).map(portable)


def mean_error_ranks(summary: pd.DataFrame, digits: int = DIGITS) -> pd.DataFrame:
    """Rank the algorithms (columns) that have every case (rows) by their printed mean error."""
    means = summary.assign(mean=as_printed(summary["mean"], digits))
    return means.pivot(index=CASE, columns="algorithm", values="mean").dropna(axis=1).rank(axis=1)


def friedman(summary: pd.DataFrame, digits: int = DIGITS) -> Friedman | None:
    """Friedman's test with Nemenyi's post-hoc test, or None without two algorithms to rank."""
    from scikit_posthocs import posthoc_nemenyi_friedman  # Slow to import.

    ranks = mean_error_ranks(summary, digits)
    cases, k = ranks.shape
    if k < 2:
        return None
    if (ranks.nunique(axis=1) == 1).all():
        p = 1.0
    else:
        p = stats.friedmanchisquare(*ranks.to_numpy().T).pvalue if k > 2 else math.nan
    studentized = stats.studentized_range.ppf(1 - LEVEL, k, np.inf)
    pairwise = np.asarray(posthoc_nemenyi_friedman(ranks.to_numpy()))
    return Friedman(
        ranks=ranks.mean().sort_values(kind="stable"),
        cases=cases,
        p=portable(p),
        critical_difference=portable(studentized * math.sqrt(k * (k + 1) / (12 * cases))),
        pairwise_p=pd.DataFrame(pairwise, index=ranks.columns, columns=ranks.columns),
    )
