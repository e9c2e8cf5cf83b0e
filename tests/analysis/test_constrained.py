"""Infeasible runs in the statistics, and the signed-rank test."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from ipog_mvmo.analysis.profiles import targets_for
from ipog_mvmo.analysis.significance import mean_table, rank_sum_tests, signed_rank_tests
from ipog_mvmo.analysis.summary import summarise


def runs_of(**algorithms):
    """Negative numbers stand for infeasible runs with that violation."""
    rows = [
        (name, seed, np.inf if value < 0 else value, max(-value, 0))
        for name, values in algorithms.items()
        for seed, value in enumerate(values)
    ]
    runs = pd.DataFrame(rows, columns=["algorithm", "seed", "error", "violation"])
    return runs.assign(function=1, dim=2, evaluations=10)


def test_an_infeasible_run_enters_no_mean():
    summary = summarise(runs_of(a=[1.0, 3.0, -5.0, -1.0], b=[-1.0, -2.0]))
    assert summary[["mean", "feasible"]].values.tolist() == [[2, 0.5], [np.inf, 0]]


def test_feasibility_comes_before_the_mean_and_then_the_violation():
    runs = runs_of(sure=[9.0, 9.0], lucky=[1.0, -1.0], near=[-1.0, -1.0], far=[-2.0, -2.0])
    order = mean_table(summarise(runs)).iloc[0].sort_values()
    assert (order.index.tolist(), order.nunique()) == (["sure", "lucky", "near", "far"], 4)


def test_rank_sum_tests_order_infeasible_runs_by_violation():
    spread = np.arange(1.0, 9.0)
    runs = runs_of(costly=1e20 * spread, near=-1e-12 * spread, far=-spread)
    tests = rank_sum_tests(runs, [("costly", "near"), ("near", "far")])
    assert tests["outcome"].tolist() == ["win", "win"]


@pytest.mark.parametrize("gaps", [[1, -2, 3, 4, 5, 6, 7, 8], [1, 1, -1, 2, 2, 0, 3, -3, 5]])
def test_the_signed_rank_test_is_scipys_exact_one(gaps):
    means = {"ours": [20] * len(gaps), "theirs": np.add(20, gaps)}
    summary = pd.DataFrame(means).melt(var_name="algorithm", value_name="mean", ignore_index=False)
    summary = summary.reset_index(names="function").assign(dim=2)
    row = signed_rank_tests(summary, "ours", ["theirs"]).iloc[0]
    expected = stats.wilcoxon(gaps, method=stats.PermutationMethod())
    assert (row["r_minus"], row["p"]) == pytest.approx((expected.statistic, expected.pvalue))


@pytest.mark.parametrize(("errors", "top"), [([0, 1, 5], 100), ([3e3, 5e4, np.inf], 1e5)])
def test_the_targets_reach_above_most_final_errors(errors, top):
    assert targets_for(pd.Series(errors), 2)[[0, -1]] == pytest.approx([1e-8, top])
