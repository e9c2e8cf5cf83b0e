import json
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from ipog_mvmo.experiment.reuse import plan_reuse
from ipog_mvmo.experiment.run import execute
from ipog_mvmo.experiment.stored_runs import choose_repeats
from ipog_mvmo.results.archive import store_reference
from ipog_mvmo.results.files import checksum, read_stored
from ipog_mvmo.results.record import write_record
from ipog_mvmo.results.rows import Rows
from ipog_mvmo.verify.reference import compare_with_reference
from ipog_mvmo.workflow.pipeline import Pipeline

GRID = {"studies": "main", "functions": [1, 11], "dims": 10, "seeds": 3, "evaluations_per_dim": 500}
STORED, OUT = Path("results"), Path("out")


@pytest.fixture
def reusing(finished, load):
    """Aggregate into out/ with results/ to draw on. Give the plan, and the runs that were made."""

    def run(**settings):
        experiment = load(json.dumps(GRID | {"algorithms": "shade", "reuse": "results"} | settings))
        pipeline = Pipeline(replace(experiment, out=OUT), cores=1)
        made = []

        def make(path):
            made.append(pipeline.runs[path])
            write_record(execute(made[-1]), Path(path))

        pipeline.run = make
        pipeline.scratch.mkdir(parents=True, exist_ok=True)
        for path in pipeline.pending:
            make(path)
        pipeline.aggregate(str(pipeline.stamp()))
        return plan_reuse(experiment).checked(pipeline.records), made

    return run


def edit_json(name, change):
    content = json.loads((STORED / name).read_text())
    change(content)
    (STORED / name).write_text(json.dumps(content))


def reseal(name):
    edit_json(
        "provenance.json",
        lambda p: p["sha256"].update({name: checksum(read_stored(STORED / name))}),
    )


def sources():
    return [row["source"] for row in Rows(OUT / "runs.csv")]


def test_a_wholly_stored_experiment_is_copied_to_the_byte_and_nothing_runs(reusing):
    assert reusing(algorithms="ipog-mvmo-equal, shade")[1] == []
    assert sources() == ["stored"] * 12
    store_reference(OUT, Path("again"))
    for name in "runs.csv", "phases.csv", "checkpoints.csv", "curves.csv":
        assert read_stored(Path("again", name)) == read_stored(STORED / name)
    assert "0 of 0 shared runs" in compare_with_reference(OUT, STORED)  # No check of itself.


def test_only_the_rest_is_made_and_a_curve_of_evaluations_has_its_own_seeds(reusing):
    _, made = reusing(seeds="2-4", functions=11)
    assert ([run.seed for run in made], sources()) == ([4], ["stored", "stored", "made"])
    errors = [float(row["error"]) for row in Rows(OUT / "runs.csv")]
    last = {row["axis"]: row for row in Rows(OUT / "curves.csv")}
    assert float(last["evaluations"]["mean"]) == pytest.approx(sum(errors) / 3)
    assert "iterations" in last  # The stored one, since checkpoints have none.


@pytest.mark.parametrize(
    ("entry", "source"),
    [({}, "stored"), ({"options": {"memory": 99}}, "made"), ({"evaluations_per_dim": 501}, "made")],
)
def test_settings_decide_and_names_do_not(reusing, load, entry, source):
    entries = {"mine": {"algorithm": "shade", "evaluations_per_dim": 500} | entry}
    grid = {"main": {"algorithms": "mine", "functions": 1, "dims": 10, "seeds": 1}}
    experiment = load(json.dumps({"entries": entries, "studies": grid, "reuse": "results"}))
    assert bool(plan_reuse(experiment).sources) == (source == "stored")


def test_an_option_added_since_counts_as_its_default(reusing):
    edit_json("experiment.json", lambda e: e["entries"][1]["options"].pop("memory"))
    reseal("experiment.json")
    assert reusing()[1] == []


@pytest.mark.parametrize("key", ["fingerprints", "suite_fingerprints"])
def test_other_code_is_checked_on_some_runs_first(reusing, key):
    edit_json("provenance.json", lambda provenance: provenance[key].clear())
    reuse, made = reusing()
    assert (len(made), reuse.refused, set(sources())) == (6, {}, {"stored"})
    assert json.loads((OUT / "provenance.json").read_text())["repeated"] == {"shade": 6}


def test_one_run_that_differs_has_its_whole_entry_made_afresh(reusing):
    text = (STORED / "runs.csv").read_text()
    *rows, last = text.splitlines()
    (STORED / "runs.csv").write_text("\n".join([*rows, last.replace(",5000,", ",4999,")]))
    with pytest.raises(ValueError, match=r"runs\.csv in results changed"):
        reusing()
    reseal("runs.csv")
    edit_json("provenance.json", lambda provenance: provenance["fingerprints"].clear())
    reuse, _ = reusing(algorithms="ipog-mvmo-equal, shade")
    assert sources() == ["stored"] * 6 + ["made"] * 6
    assert reuse.refused == {"shade": "shade on cec2013 F11, D = 10, seed 3"}


def test_the_repeats_cover_every_function_and_dimension(load):
    repeats = choose_repeats(load("{studies: main, algorithms: shade}").keys)
    assert sorted(run.function for run in repeats) == list(range(1, 29))
    assert {run.dim for run in repeats} == {10, 30, 50}


def test_the_default_reuses_nothing_and_the_shipped_runs_need_no_check(load):
    assert not load("seeds: 50").reuse
    experiment = load("reuse: true")
    reuse = plan_reuse(experiment)
    assert not reuse.repeats, "The code of a run has changed. If the bits have not, run `make pin`."
    assert len(reuse.sources) == len(experiment.keys)


def test_planning_starts_no_run_and_the_repeats_are_jobs(finished, load, monkeypatch):
    edit_json("provenance.json", lambda provenance: provenance["fingerprints"].clear())
    monkeypatch.setattr("subprocess.Popen", None)
    monkeypatch.setattr("ipog_mvmo.algorithms.registry.Algorithm.run", None)
    pipeline = Pipeline(load(json.dumps(GRID | {"algorithms": "shade", "reuse": "results"})), 1)
    assert len(pipeline.pending) == 6
    assert pipeline.forecast()
    assert not pipeline.records.exists()


def test_further_seeds_join_the_stored_curves_as_if_all_were_made_together(reusing):
    def curves():
        return pd.read_csv(OUT / "curves.csv")

    _, made = reusing(seeds=5, algorithms="ipog-mvmo-equal")
    pooled = curves()
    reusing(seeds=5, algorithms="ipog-mvmo-equal", reuse=False)
    assert {run.seed for run in made} == {4, 5}
    pd.testing.assert_frame_equal(pooled, curves(), rtol=1e-12, atol=1e-15)


def test_a_folder_is_never_reused_into_itself(finished, load):
    with pytest.raises(ValueError, match="would be overwritten"):
        Pipeline(load("reuse: results", out="results"), cores=1)
