"""The numbers in the README and the docs are those of the code and of the reference."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest

from ipog_mvmo.algorithms import load_algorithm
from ipog_mvmo.experiment.config import load_experiment

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT / "data" / "reference"


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def runs():
    return pd.read_csv(REFERENCE / "runs.csv")


@pytest.fixture(scope="module")
def stored():
    return json.loads(page("data/reference/experiment.json"))


@pytest.mark.parametrize(
    ("name", "algorithms"),
    [
        ("docs/method.md", ["ipog-mvmo"]),
        ("docs/baselines.md", ["mvmo-sh", "nbipop-acma", "yypo", "shade"]),
    ],
)
def test_option_tables_show_the_defaults(name, algorithms):
    shown = re.findall(r"^\| `(\w+)` \| `([^`]+)` \|", page(name), re.MULTILINE)
    defaults = [item for each in algorithms for item in load_algorithm(each).defaults.items()]
    assert shown == [(option, str(value)) for option, value in defaults]


def test_the_reference_is_the_whole_default_experiment(stored):
    planned = load_experiment(ROOT / "config" / "paper.yaml").describe()
    assert not stored["subset"]
    for key in "entries", "studies":
        assert stored[key] == json.loads(json.dumps(planned[key]))


def test_the_table_of_studies_is_the_references(stored):
    suites = {"cec2013": "official", "cec2013-origin": "origin"}
    row = r"^\| `([\w-]+)` \| (official|origin) \| .* \| ([\d, ]+) \| (\d+) \|$"
    assert re.findall(row, page("docs/config.md"), re.MULTILINE) == [
        (s["name"], suites[s["suite"]], ", ".join(map(str, s["dims"])), str(len(s["seeds"])))
        for s in stored["studies"]
    ]


def test_the_study_of_settings_uses_the_stated_seeds_and_none_of_the_tables(prose):
    tables, gaps = (
        {run.seed for run in load_experiment(ROOT / "config" / name).runs}
        for name in ("paper.yaml", "gaps.yaml")
    )
    assert not tables & gaps
    assert f"The tables use seeds {min(tables)} to {max(tables)}." in prose("docs/method.md")
    assert f"with {len(gaps)} seeds." in prose("docs/method.md")


def test_what_the_docs_say_of_typical_and_stray_runs(prose, runs):
    assert "Most runs take under a second" in prose("docs/clusters.md")
    assert runs["seconds"].median() < 1
    assert "The mean run takes a fraction of a second" in prose("docs/workflow.md")
    assert runs["seconds"].mean() < 1

    f3 = runs.query("suite == 'cec2013' and algorithm == 'ipog-mvmo' and function == 3")
    far = sorted(set(f3.loc[f3["error"] > 100, "dim"]))
    assert f"some runs on F3 at D = {' and '.join(map(str, far))} stay far" in prose(
        "docs/method.md"
    )


def test_mvmo_sh_matches_the_printed_mvmo_as_the_inference_needs():
    counts = pd.read_csv(REFERENCE / "tables/audit_summary.csv", index_col="algorithm")
    assert counts.at["mvmo-sh", "close"] >= 68


def test_the_defaults_rank_best_in_the_study_of_settings_but_for_the_stated_exceptions(prose):
    table = pd.read_csv(REFERENCE / "gaps.csv")
    for choice, rows in table[table["suite"] == "cec2013"].groupby("choice"):
        default, best = rows[rows["default"]].iloc[0], rows.loc[rows["mean_rank"].idxmin()]
        if choice == "mvmo":
            assert "selection = all" in best["setting"]
            assert best["mean_log_error"] > default["mean_log_error"]
            assert best["solved"] < default["solved"]
        else:
            margin = re.search(r"mean rank by less than (0\.\d+)", prose("docs/method.md"))[1]
            assert default["mean_rank"] - best["mean_rank"] < float(margin), choice


def test_the_baselines_pass_their_validation():
    table = pd.read_csv(REFERENCE / "validation.csv")
    assert len(table) == 7
    assert (table["close"] >= table["required"]).all()
