import math

import numpy as np
import pytest
from scipy.stats import binomtest
from statsmodels.stats.multitest import multipletests

from ipog_mvmo.analysis.ranking import ranking
from ipog_mvmo.analysis.significance import (
    compare_over_functions,
    fewest_runs,
    holm,
    merge_near_equal,
    rank_sum_tests,
    rank_sums,
    sign_test,
    win_tie_loss,
)
from ipog_mvmo.analysis.summary import summarise

LOW, HIGH = [1, 2, 3, 4, 5], [6, 7, 8, 9, 10]


def test_separated_samples_have_the_exact_p_value():
    assert rank_sums([(np.array(LOW), np.array(HIGH))])[0] == pytest.approx(
        (2 / math.comb(10, 5), 1)
    )


def test_effect_size_counts_ties_half():
    assert rank_sums([(np.array([1, 2]), np.array([2, 3]))])[0][1] == 3.5 / 4


@pytest.mark.parametrize(("ours", "theirs"), [(0, 0), (1e-9, 9e-9), (400, 400 + 3e-7)])
def test_tied_samples_give_a_tie(runs_of, ours, theirs):
    runs = runs_of({("a", 1, 10): [ours] * 50, ("b", 1, 10): [theirs] * 51})
    test = rank_sum_tests(runs, [("a", "b")]).iloc[0]
    assert test[["p", "p_holm", "a12", "outcome"]].tolist() == [1, 1, 0.5, "tie"]


def test_holm_corrects_over_the_cases_of_each_pair(runs_of):
    samples = {("a", f, 10): LOW for f in range(1, 8)} | {("a", 8, 10): HIGH}
    samples |= {("b", f, 10): HIGH for f in range(1, 8)}
    samples |= {("c", 1, 10): HIGH, ("c", 8, 10): LOW}
    tests = rank_sum_tests(runs_of(samples), [("a", "b"), ("a", "c")])
    assert tests["p_holm"].tolist() == pytest.approx([7 / 126] * 7 + [2 / 126] * 2)
    assert win_tie_loss(tests)[["win", "tie", "loss"]].values.tolist() == [[0, 0, 0], [1, 0, 1]]
    assert win_tie_loss(tests)["a12"].tolist() == [1, 0.5]


def test_friedman_on_a_constant_order(runs_of):
    samples = {(name, f, 10): [f * k] for k, name in enumerate("cab", 1) for f in range(1, 11)}
    test = ranking(summarise(runs_of(samples | {("lacks-cases", 1, 10): [0]})))
    assert list(test.ranks["mean_rank"].items()) == [("c", 1), ("a", 2), ("b", 3)]
    assert test.p == pytest.approx(math.exp(-20 / 2))  # Chi-squared is 20, with two degrees.
    assert test.tests("c")["p_holm"].tolist() == [2 * 2 / 2**10] * 2
    assert test.tie_groups("c") == []


def test_friedman_with_everything_tied_or_nothing_to_rank(runs_of):
    assert ranking(summarise(runs_of({(name, 1, 10): [0] for name in "abc"}))).p == 1
    assert ranking(summarise(runs_of({("a", 1, 10): [0]}))) is None


def test_holm_steps_down_where_bonferroni_would_not():
    assert holm([0.04, 0.01, 0.02]) == pytest.approx([0.04, 0.03, 0.04])


@pytest.mark.parametrize("size", [1, 28, 84])
def test_holm_equals_statsmodels_with_ties_and_at_the_cap(size):
    p = np.random.default_rng(size).choice([1.0, 0.3, 0.02, 1e-3, 7e-4, 1e-9], size)
    assert holm(p).tolist() == multipletests(p, method="holm")[1].tolist()


def test_a_pairs_p_value_does_not_depend_on_who_else_takes_part(runs_of):
    rng = np.random.default_rng(0)
    samples = {
        (name, f, 10): [rng.random() + (name == "b") / 3] for name in "abcde" for f in range(1, 21)
    }

    def p(pool):
        chosen = {key: errors for key, errors in samples.items() if key[0] in pool}
        return ranking(summarise(runs_of(chosen))).tests("a").at["b", "p_pair"]

    assert p("ab") == p("abc") == p("abcde") < 1


def test_a_mean_rank_has_students_interval_over_the_functions(runs_of):
    samples = {("a", f, d): [f % 2] for f in range(10) for d in (10, 30)}
    samples |= {("b", f, d): [0.5] for f in range(10) for d in (10, 30)}
    margin = 2.262157 / 6  # t with 9 degrees, times a standard error of 1/6.
    row = ranking(summarise(runs_of(samples))).ranks.loc["a"]
    assert row.tolist() == pytest.approx([1.5, 1.5 - margin, 1.5 + margin], abs=1e-6)


def test_uncorrected_marks_follow_the_plain_p_value(runs_of):
    samples = {(name, f, 10): e for name, e in [("a", LOW), ("b", HIGH)] for f in range(1, 9)}
    runs, pair = runs_of(samples), [("a", "b")]
    assert set(rank_sum_tests(runs, pair, corrected=False)["outcome"]) == {"win"}
    assert set(rank_sum_tests(runs, pair)["outcome"]) == {"too few runs"}


def test_the_fewest_runs_are_those_whose_least_p_value_survives_holm():
    # 2 / C(8, 4) = 0.029; 28 x 2 / C(12, 6) = 0.061; 28 x 2 / C(14, 7) = 0.016.
    assert [fewest_runs(cases) for cases in (1, 2, 28)] == [4, 5, 7]


def test_a_function_counts_once_however_many_dimensions_it_has(runs_of):
    def overall(functions, dims):
        samples = {(n, f, d): [n == "b"] for n in "ab" for f in range(functions) for d in dims}
        summary = summarise(runs_of(samples))
        return compare_over_functions(summary, [("a", "b")])[["ahead", "p", "overall"]].values[0]

    assert overall(5, [10, 30, 50]).tolist() == [5, 1 / 16, "not tested"]
    assert overall(6, [10]).tolist() == [6, 1 / 32, "beats"]


def test_the_sign_test_is_the_binomial_one():
    for ahead, behind in (44, 31), (3, 19), (7, 7):
        assert sign_test(ahead, behind) == pytest.approx(binomtest(ahead, ahead + behind).pvalue)


@pytest.mark.parametrize("runs", [20, 50, 1000])
def test_close_neighbours_do_not_chain_two_samples_into_a_tie(runs_of, runs):
    errors = 400 + 1e-6 * np.arange(2 * runs)  # The tolerance is 4e-6 here.
    samples = {("a", 1, 10): errors[:runs], ("b", 1, 10): errors[runs:]}
    assert rank_sum_tests(runs_of(samples), [("a", "b")])["outcome"].item() == "win"


def test_no_group_of_merged_errors_spans_more_than_the_tolerance():
    errors = np.random.default_rng(0).random(400)
    ranks = np.concatenate(merge_near_equal(errors[:200], errors[200:], 0.05))
    assert max(np.ptp(errors[ranks == rank]) for rank in set(ranks)) < 0.05
    assert len(set(ranks)) < 60


def test_too_few_functions_give_no_groups_of_ties(runs_of):
    samples = {(name, f, 10): [k] for k, name in enumerate("abc") for f in range(3)}
    test = ranking(summarise(runs_of(samples)))
    assert (test.is_testable, test.tie_groups("a")) == (False, [])
