import pandas as pd
import pytest

from ipog_mvmo.analysis.summary import summarise
from ipog_mvmo.paper.checks.zero_error import compare_zero_error, zero_error_shares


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
