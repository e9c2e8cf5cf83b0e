"""A plug-in's run that comes out otherwise is a problem only on the machine that made it."""

import json
from pathlib import Path

import pytest

from ipog_mvmo.experiment.aggregate import aggregate
from ipog_mvmo.experiment.config import load_experiment
from ipog_mvmo.experiment.run import execute
from ipog_mvmo.results.record import write_record
from ipog_mvmo.verify.folder import verify

PLUGIN = """import os
def solve(problem, rng):
    problem(problem.bounds[:, 0] + float(os.environ["ROUNDING"]))
"""
CONFIG = "studies: {main: {algorithms: mine, functions: 1, dims: 10, seeds: 1}}"


@pytest.mark.parametrize(
    ("made_elsewhere", "reused", "is_problem"),
    [
        (None, "mine", True),
        ("computed_on", "other", False),
        ("reused_computed_on", "mine", False),  # A stored experiment has no column `source`.
        ("reused_computed_on", "other", True),
    ],
)
def test_only_the_machines_that_may_have_made_a_run_excuse_it(
    made_elsewhere, reused, is_problem, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ROUNDING", "1")
    Path("plugins").mkdir()
    Path("plugins/mine.py").write_text(PLUGIN)
    Path("mine.yaml").write_text(CONFIG)
    plan = load_experiment("mine.yaml")
    for run in plan.runs:
        write_record(execute(run), tmp_path / "records" / run.record_name)
    aggregate(plan, tmp_path / "records", tmp_path / "results")

    path = Path("results/provenance.json")
    provenance = json.loads(path.read_text())
    here = provenance["computed_on"][0]
    provenance |= {"reused": {reused: 1}, "reused_computed_on": [here]}
    if made_elsewhere:
        provenance[made_elsewhere] = [here | {"cpu": "another"}]
    path.write_text(json.dumps(provenance))

    assert verify("results", tables=False, may_run_code=lambda: True) == []
    monkeypatch.setenv("ROUNDING", "2")
    assert bool(verify("results", tables=False, may_run_code=lambda: True)) == is_problem
