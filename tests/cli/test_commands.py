import json
from pathlib import Path

import pytest

from ipog_mvmo.algorithms import BUILT_IN, load_algorithm
from ipog_mvmo.benchmarks.registry import load_suite
from ipog_mvmo.exchange import read_imported
from ipog_mvmo.experiment.trial import run_trial


def test_list_shows_algorithms_plug_ins_entries_and_studies(cli):
    cli("init .")
    lines = cli("list").out.splitlines()
    names = {line.split()[0] for line in lines if line}
    assert names >= {*BUILT_IN, "scipy-de", "ipog-mvmo-equal", "main", "ablation"}


def test_run_repeats_the_experiments_run_with_its_entrys_options(cli):
    line = "run --algorithm NBIPOPaCMA --function F11 --dim 2 --seed 3"
    record = json.loads(cli(f"{line} --json").out)
    cma = load_algorithm("nbipop-acma")
    options = cma.resolve_options({"bounded": False})
    outcome = run_trial(
        cma, options, suite=load_suite("cec2013"), function=11, dim=2, seed=3, budget=20_000
    )
    assert (record["error"], record["x"]) == (outcome.value, list(outcome.x))
    assert repr(record["error"]) in cli(line).out


def test_the_scipy_plug_in_runs_to_exactly_the_budget(cli):
    cli("init .")
    Path("mine.yaml").write_text("add: [scipy-de]\nevaluations_per_dim: 1001\n")
    line = "run --algorithm scipy-de --function 6 --dim 10 --seed 1 --config mine.yaml --json"
    record, again = (json.loads(cli(line).out) for _ in range(2))
    assert (record["evaluations"], record["stop"]) == (10_010, "budget")
    assert record["error"] == again["error"] < record["checkpoints"][0] / 10


def test_a_failing_plug_in_is_named_with_its_line(cli):
    Path("plugins").mkdir()
    Path("plugins/broken.py").write_text("def solve(problem, rng):\n    1 / 0\n")
    result = cli("run --algorithm broken --function 1 --dim 2 --seed 1")
    assert result.code == 1
    assert "ZeroDivisionError" in result.err
    assert "broken.py, line 2" in result.err


def test_init_overwrites_nothing(cli):
    assert cli("init study").code == 0
    Path("study/Snakefile").write_text("mine")
    assert cli("init study").code == 2
    assert Path("study/Snakefile").read_text() == "mine"


@pytest.fixture
def results(cli):
    folder = Path("data/reference")
    folder.mkdir(parents=True)
    header = "suite,algorithm,function,dim,seed,at_1," + ",".join(f"at_{p}0" for p in range(1, 11))
    rows = [f"cec2013,free,9,10,{seed}" + f",{seed}.5" * 11 for seed in (1, 2)]
    (folder / "checkpoints.csv").write_text("\n".join([header, *rows]))
    entry = {"name": "free", "label": "", "options": {}, "evaluations_per_dim": None}
    study = {"name": "main", "suite": "cec2013", "entries": ["free"]}
    study |= {"functions": [9], "dims": [10], "seeds": [1, 2]}
    described = {"format_version": 1, "name": "x", "subset": True, "studies": [study]}
    described["entries"] = [entry | {"imported": False}]
    (folder / "experiment.json").write_text(json.dumps(described))


def test_export_then_import(cli, results):
    assert "free has no cap" in cli("export out").out
    assert "D = 10: 1 of 28 functions, 2 runs each" in cli("import out --name back").out
    assert [run.error for run in read_imported(Path("data/imported/back"))] == [1.5, 2.5]
    assert "is taken" in cli("import out --name BACK").err
    assert cli("import out --name back --replace").code == 0


def test_a_chatty_plugin_leaves_the_json_whole_and_a_broken_one_the_list(cli):
    Path("plugins").mkdir()
    Path("plugins/draft.py").write_text("raise SystemExit('not yet')")
    Path("plugins/chatty.py").write_text("print(1)\ndef solve(f, rng): print(f([0, 0]))")
    done = cli("run --algorithm chatty --function 1 --dim 2 --seed 1 --json")
    assert json.loads(done.out)["evaluations"] == 1
    listed = cli("list")
    assert listed.code == 0
    assert "chatty" in listed.out
    assert "draft.py, line 1" in listed.err
