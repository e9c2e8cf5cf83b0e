"""The suites that libraries compute, and those that users write."""

import json
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from ipog_mvmo import load_results
from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.benchmarks.registry import built_in_suites, load_suite, parse_functions
from ipog_mvmo.exchange import export_results, import_results
from ipog_mvmo.experiment.aggregate import aggregate
from ipog_mvmo.experiment.config import load_experiment
from ipog_mvmo.experiment.reuse import plan_reuse
from ipog_mvmo.experiment.run import execute
from ipog_mvmo.reports.choice import write_outputs
from ipog_mvmo.results.files import checksum
from ipog_mvmo.results.record import write_record
from ipog_mvmo.verify.folder import verify

OUT = Path("out")
OWN = """
import numba

@numba.njit
def low(x):
    return -1e6 + (x[0] - 3) ** 2

EVALUATIONS_PER_DIM = 150
PROBLEMS = {
    "low & <wide>": {"function": low, "bounds": [(0, 1000)]},
    "tiny": {"function": lambda x: 1e-12 * (1 + x @ x), "bounds": [(-1, 2)] * 3},
    "known": {"function": lambda x: 5 + max(x @ x - 1, 0), "bounds": [(-1, 2)] * 2, "optimum": 5},
}
"""


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def plan(settings=None, **study):
    Path("c.yaml").write_text(json.dumps({"studies": {"main": study}} | (settings or {})))
    return load_experiment("c.yaml")


def run(experiment, imports=None):
    for each in experiment.runs:
        write_record(execute(each), Path("records", each.record_name))
    aggregate(experiment, Path("records"), OUT, imports)
    return load_results(OUT)


def test_each_suite_brings_its_numbering_budget_and_runs():
    assert parse_functions(load_suite("cec2017"), "1-4") == (1, 3, 4)
    runs = plan(suite="cec2022", algorithms="shade").runs
    assert (len(runs), {run.budget for run in runs}) == (12 * 2 * 30, {200_000, 1_000_000})
    steps = load_suite("cec2022").protocol.competition_checkpoints(None, 10)
    assert (steps[0], steps[1], steps[5], steps[10], steps[15]) == (200, 316, 2000, 20_000, 200_000)
    instances = [load_suite("bbob").case(1, 10, seed).instance for seed in (1, 5, 6, 15, 16)]
    assert instances == [1, 5, 71, 80, 1]


def test_a_bbob_run_is_measured_on_its_own_instance():
    import cocoex

    record = execute(
        plan(
            {"evaluations_per_dim": 50},
            suite="bbob",
            algorithms="yypo",
            functions=8,
            dims=5,
            seeds=[6],
        ).runs[0]
    )
    f = cocoex.BareProblem("bbob", 8, 5, 71)
    assert record["error"] == f(np.array(record["x"])) - f.best_value()


def test_without_the_library_the_extra_is_named(monkeypatch):
    def absent(name):
        raise metadata.PackageNotFoundError(name)

    monkeypatch.setattr(metadata, "version", absent)
    with pytest.raises(ValueError, match=r"needs coco.*\[suites\]"):
        built_in_suites()["bbob"].require_library()


@pytest.mark.parametrize(("suite", "rows"), [("cec2017", 14), ("cec2022", 17)])
def test_a_competitions_own_files_go_out_and_come_back(suite, rows):
    results = run(
        plan(
            {"evaluations_per_dim": 100},
            suite=suite,
            algorithms="shade",
            functions=4,
            dims=10,
            seeds=2,
        )
    )
    (path,) = export_results(OUT, Path("files"))
    assert np.loadtxt(path).shape == (rows, 2)
    back = import_results("files", "back", "back", suite=suite, say=print)
    assert [each.error for each in back] == results.runs["error"].tolist()
    if suite == "cec2017":
        assert list(back[0].checkpoints) == results.checkpoints.filter(like="at_").iloc[0].tolist()
    else:
        assert [each.evaluations for each in back] == [1000, 1000]


def test_iohinspector_reads_the_export():
    import iohinspector

    results = run(
        plan(
            {"evaluations_per_dim": 100},
            suite="bbob",
            algorithms="shade,yypo",
            functions="3,8",
            dims="2,5",
            seeds="5-6",
        )
    )
    export_results(OUT, Path("ioh"), format="iohprofiler")
    manager = iohinspector.DataManager()
    manager.add_folder("ioh")
    keys = ["algorithm_name", "function_id", "dimension", "instance"]
    read = (
        manager.load(monotonic=True, include_meta_data=True)
        .to_pandas()
        .groupby(keys)["raw_y"]
        .min()
    )
    assert read.tolist() == results.runs["error"].tolist()
    assert read.index[:2].tolist() == [("shade", 3, 2, 5), ("shade", 3, 2, 71)]
    one = manager.select(function_ids=[3], dimensions=[2]).load(True, True)
    reached = iohinspector.metrics.aggregate_running_time(one, eval_max=200)
    assert reached["success_ratio"].max() == 1


def test_other_rounding_is_said_by_verify_and_reuse_and_is_no_failure():
    study = {"suite": "bbob", "algorithms": "shade", "functions": 15, "dims": 10, "seeds": 1}
    error = run(plan({"evaluations_per_dim": 20}, **study)).runs["error"].item()
    runs, provenance = OUT / "runs.csv", json.loads((OUT / "provenance.json").read_text())
    runs.write_text(runs.read_text().replace(repr(error), repr(error + 1)))
    provenance["sha256"]["runs.csv"] = checksum(runs.read_bytes())
    (OUT / "provenance.json").write_text(json.dumps(provenance))
    assert "error is stored as" in verify(OUT, tables=False)[0]

    (OUT / "provenance.json").write_text(json.dumps(provenance | {"probes": {"bbob": "other"}}))
    said = []
    assert verify(OUT, tables=False, say=said.append) == []
    assert "cannot be confirmed" in said[-1]
    reuse = plan_reuse(plan({"evaluations_per_dim": 20, "reuse": "out"}, **study))
    assert (len(reuse.sources), reuse.rounded_otherwise()) == (1, {"bbob"})


def test_runs_that_a_library_computed_for_an_earlier_release_are_not_called_wrong():
    study = {"suite": "cec2017", "algorithms": "shade", "functions": 5, "dims": 10, "seeds": 1}
    error = run(plan({"evaluations_per_dim": 20}, **study)).runs["error"].item()
    runs, provenance = OUT / "runs.csv", json.loads((OUT / "provenance.json").read_text())
    runs.write_text(runs.read_text().replace(repr(error), repr(error + 1)))
    provenance["sha256"]["runs.csv"] = checksum(runs.read_bytes())
    (OUT / "provenance.json").write_text(json.dumps(provenance | {"probes": {"cec2017": "any"}}))
    said = []
    assert verify(OUT, tables=False, say=said.append) == []
    assert "cannot be confirmed" in said[-1]


def test_a_changed_data_file_outdates_the_runs_that_rest_on_it():
    Path("mine.py").write_text(
        "import numpy as np\nC = np.loadtxt('c.txt')\n"
        "PROBLEMS = {'a': {'function': lambda x: abs(x[0] - C), 'bounds': [(0, 9)]}}"
    )
    script = (
        "from ipog_mvmo.experiment.config import load_experiment\n"
        "print(load_experiment('c.yaml').runs[0].record_name)"
    )
    study = {"suite": "mine", "algorithms": "de"}
    Path("c.yaml").write_text(json.dumps({"studies": {"main": study}, "plugins": "mine.py"}))
    names = []
    for content in "112":
        Path("c.txt").write_text(content)
        names.append(subprocess.check_output([sys.executable, "-c", script]))
    assert names[0] == names[1] != names[2]


def test_a_problem_in_tiny_units_needs_a_tolerance_and_then_is_solved_to_it():
    problem = "'function': lambda x: 1e-12 * x @ x, 'bounds': [(-1, 2)], 'optimum': 0"
    settings = {"plugins": "mine.py", "subject": "de"}
    Path("mine.py").write_text(f"PROBLEMS = {{'a': {{{problem}}}}}")
    with pytest.raises(ValueError, match="`tolerance`"):
        run(plan(settings, suite="mine", algorithms="de,pso", seeds=2))
    Path("mine.py").write_text(f"PROBLEMS = {{'a': {{{problem}, 'tolerance': 1e-20}}}}")
    results = run(plan(settings, suite="mine", algorithms="de,pso", seeds=2))
    assert results.runs["error"].max() <= 1e-20


def test_own_problems_without_an_optimum_keep_their_values_and_their_budget():
    Path("my_problems.py").write_text(OWN)
    Path("blind.py").write_text("def solve(problem, rng):\n    problem(problem.initial_points(1))")
    settings = {"plugins": ["my_problems.py", "blind.py"], "subject": "yypo"}
    results = run(plan(settings, suite="my-problems", algorithms="yypo,blind", seeds=8))
    own = results.runs[results.runs["algorithm"] == "yypo"].groupby("function")
    assert own["evaluations"].min().tolist()[:2] == [150, 450]
    assert own["stop"].first().tolist() == ["budget", "budget", "target"]

    Path("my_problems.py").unlink()  # The report needs it no more.
    comparison = Comparison(load_results(OUT))
    means = comparison.summary.query("algorithm == 'yypo'")["mean"].tolist()
    assert (means[0] < -9e5, 1e-12 <= means[1] < 2e-12, means[2]) == (True, True, 0)
    assert comparison.outcomes["outcome"].tolist()[:2] == ["win", "win"]
    assert "low &amp; &lt;wide&gt;" in write_outputs(OUT, OUT / "figures").read_text("utf-8")
    assert pd.read_csv(OUT / "figures/box_plots.csv")["error"].min() == 0
    assert (results.curves.query("function == 1")["mean"] < 0).all()


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        ("{'bounds': [(0, 1)]}", "needs a `function`"),
        ("{'function': sum, 'bounds': [(1, 0)]}", "are reversed"),
        ("{'function': sum, 'bounds': [(0, 1)], 'optimum': [0]}", "must be the least value"),
        ("{'function': sum, 'bonds': [(0, 1)]}", "Did you mean 'bounds'"),
    ],
)
def test_a_mistake_in_a_problem_is_named(problem, message):
    Path("mine.py").write_text(f"PROBLEMS = {{'a': {problem}}}")
    with pytest.raises(ValueError, match=f"mine.py: problem 'a': .*{message}"):
        load_suite("mine", ["mine.py"])


def test_the_example_fits_reach_nists_certified_sums_of_squares():
    shutil.copy(Path(__file__).parents[2] / "plugins/curve_fits.py", ".")
    settings = {"plugins": "curve_fits.py", "evaluations_per_dim": 5000}
    runs = run(plan(settings, suite="curve-fits", algorithms="ipog-mvmo", seeds=1)).runs
    assert runs["error"][0] == pytest.approx(1168.0088766, abs=1e-6)
    assert runs["stop"][1] == "target"


def test_published_means_join_the_ranks_and_stay_out_of_the_tests():
    Path("paper.txt").write_text("F1 0±0\nF9 1e9±1\n", "utf-8")
    import_results("paper.txt", "theirs", "theirs", dim=10)
    settings = {"subject": "yypo"}
    results = run(
        plan(settings, algorithms="yypo,shade", functions="1,9", dims=10, seeds=6),
        {"theirs": Path("theirs")},
    )
    comparison = Comparison(results)
    assert comparison.ranks["theirs"].tolist() == [1.5, 3]  # SHADE solves F1 too.
    assert comparison.untested == {"theirs": "means only"}
    assert set(comparison.rank_sum_tests["rival"]) == {"shade"}
    assert "Only means are known of theirs" in write_outputs(OUT, OUT / "figures").read_text(
        "utf-8"
    )
