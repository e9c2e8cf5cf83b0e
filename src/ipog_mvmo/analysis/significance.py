"""Tests between two algorithms: in each case, and over the functions."""

import math
from collections.abc import Sequence
from functools import cache
from itertools import count, pairwise

import numpy as np
import pandas as pd
from scipy import stats

from ipog_mvmo.analysis.summary import (
    CASE,
    DIGITS,
    ROW,
    USUAL_THRESHOLDS,
    Thresholds,
    infeasible,
    order_by_mean,
    round_as_printed,
    round_for_portability,
    thresholds_of,
    zero_small_errors,
)
from ipog_mvmo.evaluation.checkpoints import ZERO_BELOW

ALPHA = 0.05
RELATIVE_TOLERANCE = 1e-8
OUTCOMES = ("win", "tie", "loss")
TOO_FEW_RUNS = "too few runs"
BEATS, NO_DIFFERENCE, LOSES = "beats", "no significant difference", "loses"
NOT_TESTED, NOT_COMPARABLE = "not tested", "not comparable"
_BEYOND_ANY_COST = 1e150  # Infeasible runs rank last, in the order of their violations.
_MAX_FOR_EXACT = 8  # As in SciPy: a sample this small, without ties, gets the exact distribution.

Pair = tuple[np.ndarray, np.ndarray]


def merge_near_equal(errors: np.ndarray, rival_errors: np.ndarray, tolerance: float) -> Pair:
    """Replace the errors by dense ranks, which are equal for errors that differ by rounding.

    No group of equal ranks spans more than the tolerance. A chain of close errors that does is
    split at its widest gap, which keeps the closest errors together.
    """
    distinct, places = np.unique(np.concatenate([errors, rival_errors]), return_inverse=True)
    tolerances = np.maximum(tolerance, RELATIVE_TOLERANCE * np.abs(distinct))
    gaps = np.diff(distinct)
    is_split = gaps >= tolerances[:-1]
    starts = [0, *(np.flatnonzero(is_split) + 1).tolist(), len(distinct)]
    groups = [(first, end - 1) for first, end in pairwise(starts) if end - first > 2]
    while groups:
        first, last = groups.pop()
        if first < last and distinct[last] - distinct[first] >= tolerances[first]:
            widest = first + int(np.argmax(gaps[first:last]))
            is_split[widest] = True
            groups += [(first, widest), (widest + 1, last)]
    ranks = np.concatenate([[0], np.cumsum(is_split)])[places]
    return ranks[: len(errors)], ranks[len(errors) :]


def rank_sums(pairs: Sequence[Pair]) -> list[tuple[float, float]]:
    """Return the two-sided p-values, and A12: the chance of a lower error, ties counting half."""
    results = [(1.0, 0.5)] * len(pairs)
    batches: dict[tuple[int, int, bool], list[int]] = {}  # One call of SciPy tests a whole batch.
    for place, (ours, theirs) in enumerate(pairs):
        if (distinct := len({*ours.tolist(), *theirs.tolist()})) > 1:
            m, n = len(ours), len(theirs)
            is_exact = min(m, n) <= _MAX_FOR_EXACT and distinct == m + n
            batches.setdefault((m, n, is_exact), []).append(place)
    for (m, n, is_exact), places in batches.items():
        ours, theirs = (np.array([pairs[place][side] for place in places]) for side in (0, 1))
        method = "exact" if is_exact else "asymptotic"
        test = stats.mannwhitneyu(theirs, ours, axis=1, method=method)
        for place, p, statistic in zip(places, test.pvalue, test.statistic, strict=True):
            results[place] = round_for_portability(p), float(statistic) / (m * n)
    return results


def holm(p: Sequence[float]) -> np.ndarray:
    """Apply Holm's step-down correction. CONTRIBUTING.md says why statsmodels' is not used."""
    order, adjusted = np.argsort(np.asarray(p)), np.empty(len(p))
    adjusted[order] = np.maximum.accumulate(np.sort(p) * np.arange(len(p), 0, -1))
    return np.minimum(adjusted, 1.0)


@cache
def can_be_significant(runs: int, rival_runs: int, cases: int) -> bool:
    """Return whether samples that do not overlap would pass the first step of Holm's correction."""
    ((p, _),) = rank_sums([(np.arange(runs), runs + np.arange(rival_runs))])
    return p * cases < ALPHA


def fewest_runs(cases: int) -> int:
    """Return the smallest sample size for which a corrected rank-sum test can be significant."""
    return next(runs for runs in count(2) if can_be_significant(runs, runs, cases))


def rank_sum_tests(
    runs: pd.DataFrame,
    pairs: Sequence[tuple[str, str]],
    thresholds: Thresholds = USUAL_THRESHOLDS,
    *,
    corrected: bool = True,
) -> pd.DataFrame:
    """Test each (algorithm, rival) in each case they share, Holm-corrected over those cases.

    A case whose samples are too small for a test to succeed is no tie.
    """
    zeroed = zero_small_errors(runs["error"], thresholds_of(runs, thresholds))
    errors = zeroed.mask(infeasible(runs), _BEYOND_ANY_COST * runs.get("violation", 0)).to_numpy()
    samples = {key: errors[rows] for key, rows in runs.groupby(ROW).indices.items()}
    keys, compared = [], []
    for name, rival in pairs:
        for owner, function, dim in sorted(samples):
            if owner == name and (rival, function, dim) in samples:
                both = samples[name, function, dim], samples[rival, function, dim]
                keys.append((name, rival, function, dim))
                compared.append(
                    merge_near_equal(*both, thresholds.get(function, ZERO_BELOW) or 0.0)
                )
    rows = [(*key, *result) for key, result in zip(keys, rank_sums(compared), strict=True)]
    tests = pd.DataFrame(rows, columns=["algorithm", "rival", *CASE, "p", "a12"])
    by_pair = tests.groupby(["algorithm", "rival"])["p"]
    tests["p_holm"] = by_pair.transform(holm)
    cases = by_pair.transform("size") if corrected else [1] * len(tests)
    is_testable = [
        can_be_significant(len(ours), len(theirs), k)
        for (ours, theirs), k in zip(compared, cases, strict=True)
    ]
    differs = tests["p_holm" if corrected else "p"] < ALPHA
    conditions = [differs & (tests["a12"] > 0.5), differs, np.array(is_testable, bool)]
    return tests.assign(outcome=np.select(conditions, ["win", "loss", "tie"], TOO_FEW_RUNS))


def win_tie_loss(tests: pd.DataFrame, by: Sequence[str] = ()) -> pd.DataFrame:
    """Count each pair's outcomes, and average its effect size. Untested cases count nowhere."""
    return (
        tests.assign(**{outcome: tests["outcome"] == outcome for outcome in OUTCOMES})
        .groupby(["algorithm", "rival", *by], as_index=False, sort=False)
        .agg(**{outcome: (outcome, "sum") for outcome in OUTCOMES}, a12=("a12", "mean"))
    )


def sign_test(ahead: int, behind: int, ties: int = 0) -> float:
    """Return the exact two-sided p-value. Ties are split evenly, less an odd one (Demsar, 2006)."""
    ahead, behind = ahead + ties // 2, behind + ties // 2
    tosses = ahead + behind
    tail = sum(math.comb(tosses, k) for k in range(min(ahead, behind) + 1))
    return min(1.0, 2 * tail / 2**tosses)


def mean_table(summary: pd.DataFrame, digits: int = DIGITS) -> pd.DataFrame:
    """Return `order_by_mean`, with a row for each case and a column for each algorithm."""
    means = summary.assign(mean=order_by_mean(summary, digits))
    return means.pivot(index=CASE, columns="algorithm", values="mean")


def functions_ahead(means: pd.DataFrame) -> pd.DataFrame:
    """Count the functions on which each algorithm (row) is ahead of each other one (column).

    One function in several dimensions is one piece of evidence: an algorithm is ahead on it if its
    mean is the lower in more of them than it is the higher.
    """
    ahead = np.zeros((means.shape[1],) * 2, int)
    for rows in means.groupby("function").indices.values():
        values = means.to_numpy()[rows]
        lower = (values[:, :, None] < values[:, None, :]).sum(axis=0)
        ahead += lower > lower.T
    return pd.DataFrame(ahead, means.columns, means.columns)


def compare_over_functions(
    summary: pd.DataFrame, pairs: Sequence[tuple[str, str]], digits: int = DIGITS
) -> pd.DataFrame:
    """Run a sign test for each (algorithm, rival) that share a case, with Holm's correction."""
    means = mean_table(summary, digits)
    ahead = functions_ahead(means)
    rows = []
    for name, rival in pairs:
        if name in means and rival in means:
            shared = means[[name, rival]].dropna().index.unique("function")
            rows.append((name, rival, ahead.at[name, rival], ahead.at[rival, name], len(shared)))
    counts = pd.DataFrame(rows, columns=["algorithm", "rival", "ahead", "behind", "functions"])
    counts = counts[counts["functions"] > 0].reset_index(drop=True)
    return with_sign_tests(counts.drop(columns="functions"), counts["functions"].tolist())


def signed_rank_tests(
    summary: pd.DataFrame, subject: str, rivals: Sequence[str], digits: int = DIGITS
) -> pd.DataFrame:
    """Run Wilcoxon's signed-rank test on the rounded means, Holm-corrected over the rivals.

    R+ sums the ranks of the cases in which the subject is better. Equal means are left out.
    """
    shown = summary.assign(mean=round_as_printed(summary["mean"], digits))
    means, order = (
        shown.pivot(index=CASE, columns="algorithm", values="mean"),
        mean_table(summary, digits),
    )
    rows = []
    for rival in (name for name in rivals if name in means and subject in means):
        signs = np.sign(order[rival] - order[subject]).fillna(0.0)
        gaps = (means[rival] - means[subject]).abs().fillna(math.inf)
        # A lead by feasibility, against the means, counts as the largest difference.
        gaps = gaps.where(np.sign(means[rival] - means[subject]) == signs, math.inf)
        signed = (round_as_printed(gaps[signs != 0], 12).rank() * signs[signs != 0]).to_numpy()
        r_plus, r_minus = signed[signed > 0].sum(), abs(signed[signed < 0].sum())
        rows.append((rival, r_plus, r_minus, _signed_rank_p(signed)))
    tests = pd.DataFrame(rows, columns=["rival", "r_plus", "r_minus", "p"])
    return tests.assign(p_holm=holm(tests["p"].tolist()))


def _signed_rank_p(signed_ranks: np.ndarray) -> float:
    """Return the exact two-sided p-value. With tied ranks, SciPy's is slow or approximate."""
    doubled = np.rint(2 * signed_ranks).astype(int)
    chances = np.ones(1)  # Of each sum of the positive ranks, doubled.
    for rank in np.abs(doubled):
        chances = 0.5 * (np.pad(chances, (0, rank)) + np.pad(chances, (rank, 0)))
    smaller = min(doubled[doubled > 0].sum(), -doubled[doubled < 0].sum())
    return round_for_portability(min(1.0, 2 * chances[: smaller + 1].sum()))


def with_sign_tests(counts: pd.DataFrame, functions: Sequence[int]) -> pd.DataFrame:
    """Test each row's functions `ahead` against those `behind`, Holm-corrected over the rows.

    `functions` has the number that each row compares. With so few that even a lead on all of them
    would not be significant, the row is NOT_TESTED.
    """
    leads = zip(counts["ahead"].tolist(), counts["behind"].tolist(), functions, strict=True)
    p = [sign_test(ahead, behind, n - ahead - behind) for ahead, behind, n in leads]
    tests = counts.assign(p=p, p_holm=holm(p))
    differs, is_ahead = tests["p_holm"] < ALPHA, tests["ahead"] > tests["behind"]
    is_testable = np.array([sign_test(n, 0) * len(tests) < ALPHA for n in functions], bool)
    conditions = [differs & is_ahead, differs, is_testable]
    return tests.assign(overall=np.select(conditions, [BEATS, LOSES, NO_DIFFERENCE], NOT_TESTED))
