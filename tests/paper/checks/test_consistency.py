import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ipog_mvmo.paper.checks.consistency import (
    contradiction,
    impossible_rows,
    lost_sign,
    repeated_rows,
    with_signs_restored,
)
from ipog_mvmo.paper.printed import last_digit, printed_errors


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ((3.54, 3.14, 3.3, 0.1), "best exceeds the worst"),
        ((2, 4, 1, 0.5), "mean is below the best"),
        ((2, 4, 5, 0.5), "mean is above the worst"),
        ((0, 500, 1, 70), "mean of at least 9.98"),  # 499 / 50
        ((0, 500, 499, 70), "mean of at most 491"),  # 49 x 501 / 50
        ((0, 999, 500, 600), "deviation of at most 505"),  # 500 sqrt(50 / 49)
        ((0, 999, 500, 50), "deviation of at least 99.8"),  # sqrt((499^2 + 499^2) / 50)
    ],
)
def test_each_kind_of_contradiction_is_named(printed_row, values, reason):
    assert reason in contradiction(printed_row(*values))


@settings(max_examples=200)
@given(
    levels=st.lists(st.floats(0, 1), min_size=1, max_size=4),
    counts=st.lists(st.integers(1, 16), min_size=3, max_size=3),
    scale=st.sampled_from([3e-8, 1e-3, 1.0, 7e6]),
    offset=st.sampled_from([0, 200]),
    ddof=st.sampled_from([0, 1]),
)
def test_real_samples_are_never_called_impossible(printed_row, levels, counts, scale, offset, ddof):
    # A few repeated values make the samples that come nearest to each bound.
    errors = offset + scale * np.repeat(np.resize(levels, 4), [*counts, 50 - sum(counts)])
    row = printed_row(errors.min(), errors.max(), errors.mean(), errors.std(ddof=ddof))
    assert contradiction(row) == ""


def test_uncertainty_follows_the_digits_printed():
    assert [last_digit(t) for t in ("1.35e+03", "9.7e-05", "0")] == pytest.approx(
        [10, 1e-6, 1e-8], abs=0
    )


def test_twenty_printed_rows_are_out_of_order():
    printed = printed_errors()
    reasons = impossible_rows(printed)["reason"]
    disordered = printed.query("best > 1.01 * worst or mean > 1.01 * worst or best > 1.01 * mean")
    assert len(printed) == 336
    assert len(disordered) == 20
    assert set(disordered.index) <= set(reasons.index)


def test_a_lost_sign_is_offered_only_where_it_mends_the_row(printed_row):
    assert lost_sign(printed_row(0, 2e-3, 4e4, 5e-4)) == "mean"  # 4e-4
    assert lost_sign(printed_row(2, 4, 5e4, 0.5)) == ""
    rows = impossible_rows(printed_errors()).set_index(["algorithm", "function", "dim"])
    assert rows.at[("ipog-mvmo", 12, 50), "lost_sign"] == "mean"  # 9.99e+04, below 2.45e-03


def test_only_a_mean_that_a_sign_brings_into_its_range_is_restored():
    rows = pd.DataFrame({"best": [0, 2, 0], "worst": [2e-3, 4, 1e5], "mean": [4e4, 5e4, 4e4]})
    assert with_signs_restored(rows)["mean"].tolist() == pytest.approx([4e-4, 5e4, 4e4])


def test_the_best_and_the_worst_run_are_measured_from_one_mean():
    # Best 248, worst 288, mean 260: at the most favourable mean, sqrt((12^2 + 26^2) / 50) = 4.05.
    rows = impossible_rows(printed_errors()).set_index(["algorithm", "function", "dim"])
    assert "4.05" in rows.at[("mvmo", 27, 10), "reason"]


def test_rows_that_repeat_another_dimension():
    rows = repeated_rows(printed_errors())
    assert rows.groupby("function").size().to_dict() == {2: 1, 4: 4, 24: 1}
