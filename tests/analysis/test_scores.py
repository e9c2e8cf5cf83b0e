import pandas as pd
import pytest

from ipog_mvmo.analysis.scores import score_of_means, score_of_trials
from ipog_mvmo.analysis.summary import summarise


def scores(table):
    return dict(zip(table["algorithm"], table["score"], strict=True))


def test_2017_weighs_errors_and_ranks_by_dimension(runs_of):
    samples = {("a", 1, 10): [10], ("a", 1, 100): [1], ("b", 1, 10): [2], ("b", 1, 100): [4]}
    # SE is 1.4 and 1.8; SR is 0.6 and 0.9.
    assert scores(score_of_means(summarise(runs_of(samples | {("partial", 1, 10): [0]})))) == (
        pytest.approx({"a": 100, "b": 50 * 1.4 / 1.8 + 50 * 0.6 / 0.9})
    )


def test_2022_gives_the_example_of_the_competitions_report(runs_of):
    order = "prqqrpqprqpr"
    samples = {(n, 1, 10): [k for k, each in enumerate(order, 1) if each == n] for n in "pqr"}
    assert scores(score_of_trials(runs_of(samples))) == {"q": 18, "p": 16, "r": 14}


def test_2022_orders_solved_runs_by_their_evaluations(runs_of):
    runs = runs_of({("a", 1, 10): [1e-8, 0], ("b", 1, 10): [0, 0]})
    runs["evaluations"] = pd.Series([10.0, 30, 30, 40])
    assert scores(score_of_trials(runs)) == {"a": 3.5, "b": 0.5}
