import json
from itertools import product
from pathlib import Path

import pytest

from ipog_mvmo import load_results
from ipog_mvmo.algorithms import load_algorithm
from ipog_mvmo.experiment.config import load_experiment
from ipog_mvmo.paper.audit import CLOSEST, LITERAL, Audit
from ipog_mvmo.paper.checks import readings
from ipog_mvmo.paper.checks.outcomes import MARGIN

CONFIG = Path(__file__).parents[3] / "config"
DEFAULTS = load_algorithm("ipog-mvmo").defaults


def test_the_config_crosses_every_choice_on_seeds_of_its_own():
    planned = load_experiment(CONFIG / "readings.yaml")
    run = {
        (s.suite, *readings.choices(planned.entries[name].options).values())
        for s in planned.studies.values()
        for name in s.entries
    }
    phase3 = ["as printed", "default", "default, 15 x the children", "swarm, NP children"]
    suites = ["cec2013", "cec2013-origin"]
    assert run > set(product(suites, phase3, ["1e-06", "1", "10000"], ["on", "off"], ["skipping"]))
    others = [load_experiment(CONFIG / f"{name}.yaml") for name in ("paper", "gaps", "closest")]
    taken = {seed for each in others for study in each.studies.values() for seed in study.seeds}
    assert not taken & {seed for study in planned.studies.values() for seed in study.seeds}


@pytest.mark.parametrize(
    ("options", "level"),
    [
        ({"selection": "all", "statistics": "all", "polished": 0, "ogm_schedule": "literal"}, 0),
        ({}, 1),
        ({"children": 15}, 2),
        ({"phase3": "swarm"}, 3),
    ],
)
def test_each_reading_says_how_far_it_departs(options, level):
    assert readings.departures(DEFAULTS | options)["departs"] == readings.LEVELS[level]


@pytest.fixture
def audit_with(make_results, tmp_path):
    """At D = 10 the printed means are near 0 on F1 and F12, and 1.95 on F20."""

    def store(name, studies, errors, options):
        folder = make_results(*studies, level=lambda s, n, f, d: errors[s, n][f])
        described = json.loads((folder / "experiment.json").read_text())
        for entry in described["entries"]:
            entry |= {
                "algorithm": "ipog-mvmo",
                "options": DEFAULTS | options.get(entry["name"], {}),
            }
        (folder / "experiment.json").write_text(json.dumps(described))
        return folder.rename(tmp_path / name)

    def make(closest_options):
        grid = {"functions": [1, 12, 20], "seeds": 10}
        poor, near, far = {1: 0, 12: 50, 20: 50}, {1: 0, 12: 0.5, 20: 0}, {1: 0, 12: 50, 20: 0}
        errors = {("cec2013", "a"): poor, ("cec2013", "b"): far, ("cec2013", "c"): near}
        errors["cec2013-origin", "a"] = {1: 0, 12: 0, 20: 0}
        studies = [
            grid | {"entries": "abc"},
            grid | {"name": "o", "entries": "a", "suite": "cec2013-origin"},
        ]
        tried = store("readings", studies, errors, {"b": {"t0": 2.0}, "c": {"t0": 3.0}})
        errors = {("cec2013", CLOSEST): near, ("cec2013", LITERAL): poor}
        picked = store(
            "closest", [grid | {"entries": [LITERAL, CLOSEST]}], errors, {CLOSEST: closest_options}
        )
        folder = make_results(grid | {"entries": ["ipog-mvmo"]}, level=lambda s, n, f, d: poor[f])
        for each in tried, picked:
            each.rename(folder / each.name)
        return Audit(load_results(folder))

    return make


def test_the_closest_is_picked_on_the_official_suite_and_the_two_measures_differ(audit_with):
    audit = audit_with({"t0": 3.0})
    scores = audit.reading_scores[["reading", "optimum", "reached", "matches", "closest"]]
    assert scores.values.tolist() == [
        ["a", "origin", 3, 2, False],  # Far better on F20, which is no match.
        ["c", "official", 3, 2, True],
        ["b", "official", 2, 1, False],
        ["a", "official", 1, 1, False],
    ]
    reached = audit.trial_counts["reached"].to_dict()
    assert reached == {"literal": 1, "default": 1, "closest": 3}


def test_runs_of_another_reading_never_pass_for_the_closest(audit_with):
    with pytest.raises(ValueError, match="The closest reading is c"):
        audit_with({"t0": 2.0}).judge_trials(MARGIN)
