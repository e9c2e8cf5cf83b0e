import pandas as pd
import pytest

from ipog_mvmo.paper.checks.validation import read_outside, validate


def cases(statistic, value, dims=(10, 30, 50)):
    rows = [(f, dim, value(f, dim)) for f in range(1, 29) for dim in dims]
    return pd.DataFrame(rows, columns=["function", "dim", statistic])


def test_close_functions_are_counted_in_each_dimension():
    ours = cases("median", lambda f, dim: 9.0).assign(algorithm="pvade")
    far = {(1, 10): 1e6, (8, 10): 19.0, (8, 30): 19.1, (9, 30): 3.9}  # F1-F7 do not count
    table = validate("pvade", ours, cases("median", lambda f, dim: far.get((f, dim), 4.0)))
    assert table[["dim", "close", "functions", "required"]].to_numpy().tolist() == [
        [10, 21, 21, 18],
        [30, 19, 21, 18],
        [50, 21, 21, 18],
    ]


def test_a_missing_or_repeated_case_is_named():
    outside = cases("mean", lambda f, dim: 1.0, dims=[10])
    ours = outside.assign(algorithm="nbipop-acma")
    with pytest.raises(ValueError, match=r"The outside .* one mean for F28, D = 10"):
        validate("nbipop-acma", ours, outside[:-1])
    with pytest.raises(ValueError, match=r"The outside .* one mean for F1, D = 10"):
        validate("nbipop-acma", ours, pd.concat([outside, outside[:1]]))
    with pytest.raises(ValueError, match=r"Our .* one mean for F1, D = 10"):
        validate("nbipop-acma", ours[1:], outside)


def test_competition_files_give_the_statistic_of_their_last_row(tmp_path):
    (tmp_path / "PVADE_9_30.txt").write_text("9 9 9\n" * 10 + "1 2 6\n")
    assert read_outside("pvade", tmp_path).to_dict("records") == [
        {"function": 9, "dim": 30, "median": 2.0}
    ]


def test_a_spreadsheets_table_gives_the_rows_of_that_algorithm(tmp_path):
    path = tmp_path / "means.csv"
    text = "Results\r\nAlgorithm;D;Function;Mean\r\nother;10;F9;7\r\nNBIPOPaCMA;10;F9;0,25\r\n"
    path.write_bytes(text.encode("utf-16"))
    assert read_outside("nbipop-acma", path).to_dict("records") == [
        {"function": 9, "dim": 10, "mean": 0.25}
    ]
    with pytest.raises(ValueError, match="no column 'median'"):
        read_outside("shade", path)
