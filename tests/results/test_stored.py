"""The stored experiments are those of their configs, and bear out what was decided from them."""

import json
from pathlib import Path

import pandas as pd
import pytest

from ipog_mvmo import load_results
from ipog_mvmo.algorithms import load_algorithm
from ipog_mvmo.experiment.config import load_experiment
from ipog_mvmo.paper.audit import Audit
from ipog_mvmo.results.stored import stored_by_name

ROOT = Path(__file__).parents[2]
REFERENCE = ROOT / "data/reference"


@pytest.mark.parametrize("name", stored_by_name())
def test_a_stored_experiment_is_the_whole_of_its_config(name, monkeypatch):
    monkeypatch.chdir(ROOT)
    folder = stored_by_name()[name]
    stored = json.loads((folder / "experiment.json").read_text())
    planned = json.loads(json.dumps(load_experiment(f"config/{name}.yaml").describe()))
    for key in "entries", "studies", "subset":
        assert stored[key] == planned[key]


def test_the_study_of_settings_uses_none_of_the_reported_seeds():
    tables, gaps = (
        {
            s
            for study in load_experiment(ROOT / "config" / name).studies.values()
            for s in study.seeds
        }
        for name in ("paper.yaml", "gaps.yaml")
    )
    assert not tables & gaps


def test_mvmo_sh_matches_the_printed_mvmo_as_the_inference_needs():
    assert Audit(load_results()).verdict_counts.at["mvmo-sh", "close"] >= 68


def test_todays_defaults_rank_best_in_the_study_of_settings_but_for_the_stated_exception():
    table = pd.read_csv(REFERENCE / "gaps.csv").query("suite == 'cec2013'")
    plan = load_experiment(ROOT / "config/gaps.yaml")
    for choice, rows in table.groupby("choice"):
        defaults = load_algorithm(plan.entries[rows["algorithm"].iloc[0]].algorithm).defaults
        settings = {f"{name} = {value}" for name, value in defaults.items()}
        is_default = [set(setting.split(", ")) <= settings for setting in rows["setting"]]
        (default,), best = rows[is_default].to_dict("records"), rows.loc[rows["mean_rank"].idxmin()]
        if choice == "mvmo":
            assert "selection = all" in best["setting"]
            assert best["mean_log_error"] > default["mean_log_error"]
            assert best["solved"] < default["solved"]
        else:
            assert default["mean_rank"] - best["mean_rank"] < 0.03, choice


def test_a_stored_experiment_loads_by_its_name_unless_a_folder_has_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "l-shade" in load_results("rivals").entries
    with pytest.raises(ValueError, match="Did you mean 'rivals'"):
        load_results("rivls")
    Path("rivals").mkdir()
    with pytest.raises(ValueError, match="not a results folder"):
        load_results("rivals")
