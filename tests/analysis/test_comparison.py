"""Any subject against any rivals, on made-up runs whose answers can be worked by hand."""

import json
import math

import pandas as pd
import pytest

from ipog_mvmo import load_results
from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.benchmarks.suite import Suite
from ipog_mvmo.reporting.comparison.error_table import errors_with_marks

# By function: F1 is unimodal, F9 multimodal and F21 a composition.
LEVELS = {
    "rival": {1: 0, 9: 20, 21: 10},
    "subject": {1: 0, 9: 10, 21: 20},
    "weak": {1: 5, 9: 30, 21: 30},
}


@pytest.fixture
def compare(make_results):
    def build(seeds=6, dims=(10,), means=None):
        grid = {"entries": list(LEVELS), "functions": (1, 9, 21), "seeds": seeds, "dims": dims}
        folder = make_results(grid, level=lambda _s, name, function, _d: LEVELS[name][function])
        described = json.loads((folder / "experiment.json").read_text()) | {"subject": "subject"}
        if means:
            entry = {"name": "printed", "label": "printed", "imported": True, "summaries": means}
            described["entries"].append(described["entries"][0] | entry)
            described["studies"][0]["entries"].append("printed")
        (folder / "experiment.json").write_text(json.dumps(described))
        return Comparison(load_results(folder))

    return build


def test_the_subject_leads_and_is_tested_against_each_rival(compare):
    comparison = compare()
    assert (comparison.subjects, comparison.rivals) == (["subject"], ["rival", "weak"])
    shown = comparison.outcomes[["rival", "function", "outcome", "by_mean", "function_class"]]
    assert shown.values.tolist()[:4] == [
        ["rival", 1, "tie", "equal", "unimodal"],
        ["rival", 9, "win", "lower", "multimodal"],
        ["rival", 21, "loss", "higher", "composition"],
        ["weak", 1, "win", "lower", "unimodal"],
    ]
    record = comparison.record("rival")[["win", "tie", "loss", "lower", "equal", "higher", "a12"]]
    assert record.values.tolist() == [[1, 1, 1, 1, 1, 1, 0.5], [3, 0, 0, 3, 0, 0, 1]]
    assert comparison.untested == {}
    assert comparison.ranks.mean().to_dict() == {"subject": 1.5, "rival": 1.5, "weak": 3}
    assert comparison.sources.values.tolist() == [
        [n, 18, 0, 0] for n in ("subject", "rival", "weak")
    ]


def test_samples_too_small_for_any_test_give_no_outcome(compare):
    comparison = compare(seeds=4)  # 3 cases x 2 / C(8, 4) = 0.086
    assert comparison.untested == {"rival": "too few runs", "weak": "too few runs"}
    assert comparison.record("rival")["tie"].isna().all()
    assert comparison.record("rival")["lower"].tolist() == [1, 3]


def test_published_means_are_ranked_but_not_tested(compare):
    means = [["cec2013", f, 10, mean, None] for f, mean in {1: 1e-9, 9: 1, 21: 99, 2: 0}.items()]
    comparison = compare(means=[*means, ["cec2017", 9, 10, 7, 1]])
    assert comparison.untested == {"printed": "means only"}
    assert comparison.ranks["printed"].tolist() == [2, 1, 4]
    assert comparison.label("printed") == "printed (imported)"


def test_ranks_are_given_in_each_dimension_and_over_all(compare):
    cases = {name: test.cases for name, test in compare(dims=(10, 30)).rankings.items()}
    assert cases == {"D = 10": 3, "D = 30": 3, "All dimensions": 6}
    assert list(compare().rankings) == ["D = 10"]


def test_values_without_an_optimum_keep_their_sign_and_eight_digits(make_results, monkeypatch):
    monkeypatch.setattr(Suite, "without_optimum", property(lambda _: frozenset([9])))
    monkeypatch.setattr(Suite, "thresholds", property(lambda _: {9: None}))
    folder = make_results({"entries": ["a", "b"], "functions": (9,), "seeds": 5})
    runs = pd.read_csv(folder / "runs.csv")
    values = -1000 - runs["seed"] * 1e-4 - runs["algorithm"].eq("a") * 1e-2
    runs.assign(error=values).to_csv(folder / "runs.csv", index=False)
    comparison = Comparison(load_results(folder))
    assert comparison.summary["mean"].tolist() == pytest.approx([-1000.0103, -1000.0003], abs=1e-9)
    assert comparison.summary["mean_rank"].tolist() == comparison.ranks.mean().tolist() == [1, 2]
    assert comparison.outcomes[["outcome", "by_mean"]].values.tolist() == [["win", "lower"]]
    pair = comparison.rankings["D = 10"]
    assert (pair.ranks["mean_rank"].tolist(), math.isnan(pair.p), comparison.measure) == (
        [1, 2],
        True,
        "value",
    )
    above = comparison.above_the_best(comparison.runs, "error")["error"]
    assert (above.min(), above.max()) == pytest.approx((0, 0.0104))


def test_entries_that_share_a_label_go_by_their_names(make_results):
    folder = make_results({"entries": ["a", "b", "c"]}, labels={"a": "X", "b": "X", "c": "Y"})
    assert list(map(Comparison(load_results(folder)).label, "abc")) == ["a", "b", "Y"]


def test_where_a_mark_contradicts_the_means_the_table_gives_the_medians(make_results):
    folder = make_results({"entries": ["a", "b"], "functions": (9, 11), "seeds": 20})
    runs = pd.read_csv(folder / "runs.csv")
    is_outlier = runs.eval("algorithm == 'a' and function == 9 and seed == 1")
    errors = runs["algorithm"].map({"a": 1.0, "b": 2.0}).mask(is_outlier, 1000.0)
    runs.assign(error=errors).to_csv(folder / "runs.csv", index=False)
    rows = errors_with_marks(Comparison(load_results(folder))).rows
    assert rows["b_outcome"].tolist() == ["win", "win"]
    assert rows[["a_median", "b_median"]].fillna(0).values.tolist() == [[1, 2], [0, 0]]
