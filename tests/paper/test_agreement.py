import numpy as np
import pandas as pd
import pytest

from ipog_mvmo.analysis.summary import summarise
from ipog_mvmo.paper.agreement import (
    compare_rows,
    compare_zero_error,
    count_verdicts,
    judge_row,
    zero_error_shares,
)
from ipog_mvmo.paper.printed import printed_errors

AROUND_TEN = np.linspace(8, 12, 50)


@pytest.mark.parametrize(
    ("printed", "errors", "verdict"),
    [
        ((0, 0, 0, 0), np.zeros(50), "agrees"),
        ((8, 12, 10, 1.19), AROUND_TEN + 0.77, "worse"),  # 9 runs above the range
        ((6, 14, 10, 1.19), AROUND_TEN + 0.7, "agrees"),  # 2.87 x 0.238 + 0.1 = 0.78 is allowed
        ((6, 14, 10, 1.19), AROUND_TEN + 0.9, "worse"),
        ((6, 14, 10, 1.19), AROUND_TEN - 0.9, "better"),
        ((400, 400, 400, 0), np.full(50, 400.19), "agrees"),  # The same to three digits.
        ((400, 400, 400, 0), np.full(50, 402.0), "worse"),
        ((9.9, 10.1, 10, 0.05), AROUND_TEN, "unclear"),
        ((0, 0, 0, 0), np.array([1.0] * 49 + [1e9]), "worse"),  # An outlier hides nothing.
        ((20.8, 21, 20.9, 237), AROUND_TEN + 20, "worse"),  # Nor does an impossible deviation.
        ((1e-4, 2e-3, 1e5, 1e-3), AROUND_TEN, "unclear"),  # A misprinted mean is no success.
        ((0, 0, 0, 0), np.array([0, 0, 1e5]), "unclear"),  # Too few to fail, too far to agree.
        ((835, 12, 10, 1.19), AROUND_TEN, "agrees"),  # Without a range, the mean decides.
    ],
)
def test_verdicts(printed_row, printed, errors, verdict):
    assert judge_row(printed_row(*printed), errors) == verdict


@pytest.mark.parametrize("runs", [10, 50])
@pytest.mark.parametrize("distribution", ["normal", "lognormal", "mostly zero"])
def test_samples_of_one_distribution_rarely_disagree(printed_row, distribution, runs):
    rng = np.random.default_rng(1)
    shape = (1000, 50 + runs)
    samples = {
        "normal": rng.normal(50, 5, shape),
        "lognormal": rng.lognormal(0, 1, shape),
        "mostly zero": rng.exponential(1, shape) * (rng.random(shape) < 0.2),
    }[distribution]
    verdicts = [
        judge_row(printed_row(s[:50].min(), s[:50].max(), s[:50].mean(), s[:50].std()), s[50:])
        for s in samples
    ]
    # With 10 runs of skewed errors Welch's test exceeds its level, which docs/outputs.md states.
    limit = 0.015 if runs == 50 or distribution == "normal" else 0.04
    assert np.mean(np.isin(verdicts, ["better", "worse"])) < limit


def test_every_printed_row_is_listed_but_only_those_run_are_counted(runs_of):
    runs = runs_of(
        {
            ("mvmo", 1, 10): [0] * 5,
            ("mvmo", 1, 30): [0.5] * 5,
            ("mvmo", 1, 50): [9] * 5,
            ("mvmo", 2, 10): [9],
            ("shade", 1, 10): [0] * 5,
        }
    )
    rows = compare_rows(printed_errors(), runs)
    assert rows["verdict"].value_counts().to_dict() == {
        "not run": 332, "worse": 2, "agrees": 1, "too few runs": 1
    }  # fmt: skip
    counts = count_verdicts(rows).loc["mvmo"]
    assert counts[["cases", "reached", "worse", "far_worse"]].tolist() == [3, 1, 2, 1]


@pytest.mark.parametrize(
    ("zeros", "runs", "verdict"),
    [
        ([50, 50, 50, 0, 0], 50, "agrees"),
        ([50, 50, 0, 0, 0], 50, "agrees"),
        ([50, 0, 0, 0, 0], 50, "worse"),
        ([3, 0, 0, 0, 0], 3, "too few runs"),
        ([25, 0, 0, 0, 0], 25, "too few runs"),
        ([0, 0, 0, 0, 0], 25, "worse"),
        ([50, 50, 50, 4, 4], 50, "agrees"),
        ([50, 50, 50, 5, 0], 50, "better"),
        ([50, 50, 50], 50, "not run"),
    ],
)
def test_verdict_on_three_of_five_functions_solved(runs_of, zeros, runs, verdict):
    samples = {("a", f, 10): [0] * k + [1] * (runs - k) for f, k in enumerate(zeros, 1)}
    printed = pd.DataFrame(
        [{"algorithm": "a", "function_class": "unimodal", "dim": 10, "percent": 60}]
    )
    shares = zero_error_shares(summarise(runs_of(samples)))
    assert compare_zero_error(printed, shares)["verdict"].item() == verdict


def test_one_zero_run_makes_a_function_count_in_its_class(runs_of):
    runs = runs_of({("a", 4, 10): [0, 7], ("a", 5, 10): [1, 1], ("a", 6, 10): [0, 0]})
    shares = zero_error_shares(summarise(runs)).set_index("function_class")["percent"]
    assert shares.to_dict() == {"unimodal": 50, "multimodal": 100}
