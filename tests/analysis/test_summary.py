import pytest

from ipog_mvmo.analysis.summary import rank_within_cases, summarise


def test_statistics_count_tiny_and_negative_errors_as_zero(runs_of):
    row = summarise(runs_of({("a", 1, 10): [9e-9, -1e-13, 3, 5]})).iloc[0]
    assert row[["best", "worst", "mean", "median", "runs", "solved"]].tolist() == [
        0,
        5,
        2,
        1.5,
        4,
        2,
    ]
    assert row["std"] == pytest.approx((18 / 3) ** 0.5)


def test_an_error_of_exactly_the_threshold_is_solved(runs_of):
    assert summarise(runs_of({("a", 1, 10): [1e-8, 1.1e-8]}))[
        ["best", "worst"]
    ].values.tolist() == [[0, 1.1e-8]]


def test_rounding_on_a_plateau_is_no_deviation(runs_of):
    assert summarise(runs_of({("a", 21, 10): [400, 400 + 1e-12]}))["std"].item() == 0


def test_values_that_print_alike_tie(runs_of):
    runs = runs_of(
        {("a", 1, 10): [200.1], ("b", 1, 10): [200.4], ("c", 1, 10): [201], ("c", 2, 10): [900]}
    )
    assert rank_within_cases(summarise(runs))["mean_rank"].tolist() == [1, 1, 3, 1]
