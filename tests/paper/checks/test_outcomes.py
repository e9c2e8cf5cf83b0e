import numpy as np
import pandas as pd
import pytest

from ipog_mvmo.paper.checks.outcomes import (
    MIN_RUNS,
    Margin,
    are_close,
    compare_rows,
    count_outcomes,
    judge,
    leads,
    printed_level,
)
from ipog_mvmo.paper.printed import printed_errors

ALPHA, LIMIT = 10.0, 21.0
TRIALS = 4000


@pytest.mark.parametrize(
    ("errors", "outcome"),
    [
        ([0] * 4, "undecided"),  # 1/16 is no evidence.
        ([21] * 5, "reached"),
        ([21.001] * 5, "undecided"),
        ([0] * 9 + [100], "reached"),
        ([0] * 8 + [30] * 2, "undecided"),
        ([0] * 9 + [211], "undecided"),  # The mean is beyond the limit.
        ([440], "missed"),  # 441 / 22 is just over 20.
        ([438], "undecided"),
        ([43] * 5, "missed"),
        ([43] * 4, "undecided"),
    ],
)
def test_where_the_outcome_turns(errors, outcome):
    assert judge(np.array(errors, float), ALPHA) == outcome


def test_the_margin_moves_the_limit():
    errors = np.full(50, 0.5)
    margins = Margin(), Margin(factor=1.25), Margin(floor=1e-6)
    assert [judge(errors, 1e-8, margin) for margin in margins] == ["reached", "missed", "missed"]


def bad_cases(rng, shape):
    """Each is as near to good as a bad case can be: just half of its runs are within the limit."""
    yield LIMIT * 1.0001 * (rng.random(shape) < 0.5)
    yield LIMIT * rng.lognormal(0, 1, shape)
    yield rng.normal(LIMIT, 2, shape)


def good_cases(rng, shape):
    """Each has its true mean on the limit. The last is the worst that Ville's inequality allows."""
    yield rng.exponential(LIMIT, shape)
    yield LIMIT * rng.lognormal(-0.5, 1, shape)
    yield rng.normal(LIMIT, 2, shape)
    high = (LIMIT + 1) * 20.01 ** (1 / shape[1]) - 1
    yield high * (rng.random(shape) < LIMIT / high)


@pytest.mark.parametrize("runs", [3, 5, 10, 50])
@pytest.mark.parametrize(("cases", "wrong"), [(bad_cases, "reached"), (good_cases, "missed")])
def test_a_wrong_outcome_comes_at_most_once_in_twenty(runs, cases, wrong):
    for samples in cases(np.random.default_rng(runs), (TRIALS, runs)):
        assert np.mean([judge(errors, ALPHA) == wrong for errors in samples]) <= 0.05


def test_a_look_at_fewer_than_five_runs_cannot_pass_a_case():
    outcomes = [judge(np.zeros(runs), ALPHA) for runs in range(1, MIN_RUNS + 1)]
    assert outcomes == ["undecided"] * 4 + ["reached"]


def test_a_printed_level_allows_for_the_last_digit_and_for_a_lost_sign(printed_row):
    rows = [(1, 30, 12.3, 1), (0, 0, 0, 0), (0, 2.45e-3, 9.99e4, 1e-3)]
    levels = printed_level(pd.DataFrame([printed_row(*row) for row in rows]))
    assert levels.tolist() == pytest.approx([12.4, 1e-8, 2.46e-3], rel=1e-9, abs=0)


def test_the_paper_prints_seventeen_leads():
    found = leads(printed_errors())
    assert (found.sum(), len(found)) == (17, 84)
    assert found[14, 10] and not found[1, 10]


def test_close_means_within_a_factor_of_two_after_adding_one():
    assert are_close(np.array([3.999, 4, 19, 19.001]), 9).tolist() == [False, True, True, False]


def test_every_printed_row_is_listed_but_only_those_run_are_counted(runs_of):
    runs = runs_of(
        {
            ("mvmo", 1, 10): [0] * 5,
            ("mvmo", 1, 30): [0] * 4,
            ("mvmo", 1, 50): [9] * 5,
            ("shade", 1, 10): [0] * 5,
        }
    )
    rows = compare_rows(printed_errors(), runs)
    assert rows["verdict"].eq("not run").sum() == 333
    assert count_outcomes(rows).to_dict("index") == {
        "mvmo": {"reached": 1, "undecided": 1, "missed": 1, "close": 2, "cases": 3}
    }
