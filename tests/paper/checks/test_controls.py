import pandas as pd
import pytest

from ipog_mvmo.paper.checks.controls import equal_rows, far_below, read_published

COLUMNS = ["algorithm", "function", "dim", "best", "worst", "mean", "std"]


def table(*rows):
    return pd.DataFrame(rows, columns=COLUMNS).astype(dict.fromkeys(COLUMNS[3:], float))


def test_a_mean_is_far_below_only_if_it_is_below_every_published_one():
    means = {1: 0, 2: 5, 3: 4.9, 4: 0.9, 5: 0}
    printed = table(*(("ipog-mvmo", f, 10, None, None, mean, None) for f, mean in means.items()))
    lowest = {1: 1e-9, 2: 10, 3: 10, 4: 10, 5: 10}
    published = table(
        *(
            (name, f, 10, None, None, k * low, None)
            for f, low in lowest.items()
            for name, k in [("a", 1), ("b", 1e9)]
        ),
        ("no mean", 5, 10, 0, None, None, None),
    )
    assert far_below(printed, published)["times_lower"].tolist() == [0, 0, 2, 10, 10]


def test_rows_are_equal_on_two_values_that_are_no_plateau():
    printed = table(("pvade", 9, 30, 22.7, 30.9, 27.4, 1.77), ("mvmo", 21, 30, 200, 400, 291, 50))
    published = table(("x", 9, 30, 22.71, 30.89, 27.47, 1.769), ("x", 21, 30, 200, 400, 291, 9))
    rows = equal_rows(printed, published)
    assert rows[["algorithm", "published_as", "equal"]].values.tolist() == [
        ["pvade", "x", "best, worst, std"]
    ]


def test_a_spreadsheets_table_is_read_and_a_folder_without_one_is_named(tmp_path):
    with pytest.raises(ValueError, match="holds no file named"):
        read_published(tmp_path)
    text = "Algorithm;Function;D;Best;Mean\r\nx;F9;10;;2,5\r\n"
    (tmp_path / "cec2013_published.csv").write_bytes(text.encode("utf-16"))
    row = read_published(tmp_path).iloc[0]
    assert (row["algorithm"], row["function"], row["mean"], pd.isna(row["best"])) == (
        "x",
        9,
        2.5,
        True,
    )
