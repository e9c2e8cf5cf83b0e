import pandas as pd

from ipog_mvmo.paper.checks.centre_bias import fit


def test_the_fit_is_two_sided_and_the_printed_worst_caps_the_mean():
    columns = ["function", "best", "mean", "printed_mean", "printed_worst"]
    rows = [(1, 5, 9, 5, 9), (2, 1, 1, 9, 9), (3, 9, 99, 99, 9), (21, 0, 300, 400, 400)]
    counts = fit(pd.DataFrame(rows, columns=columns).assign(role="a")).loc["a"]
    assert counts.tolist() == [2, 1, 1, 1, 1, 1]
