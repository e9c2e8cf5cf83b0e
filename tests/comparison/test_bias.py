from pathlib import Path

import pytest

from ipog_mvmo.algorithms import load_algorithm
from ipog_mvmo.experiment.bias import check_bias
from ipog_mvmo.experiment.config import load_experiment
from ipog_mvmo.experiment.subject_bias import write_bias
from ipog_mvmo.experiment.workers import WorkerPool
from ipog_mvmo.results.bias_file import read_bias


@pytest.mark.parametrize(
    ("name", "options", "flagged"),
    [
        ("gwo", {}, {"centre"}),
        ("woa", {}, {"centre", "diagonal"}),
        ("ipog-mvmo", {"t0": 1e-6}, {"centre"}),
        pytest.param("auto", {}, set(), marks=pytest.mark.slow),  # Its model takes minutes.
        ("de", {}, set()),
        ("pso", {}, set()),
        ("l-shade", {}, set()),
        ("nbipop-acma", {}, set()),
    ],
)
def test_the_known_biases_are_found_and_no_others(name, options, flagged):
    algorithm = load_algorithm(name)
    bias = check_bias(algorithm, algorithm.resolve_options(options))
    assert {check for check in ("centre", "diagonal") if bias[check]["flagged"]} == flagged
    if name in ("pso", "nbipop-acma"):
        assert bias["axes"]["flagged"] == (name == "pso")


def test_a_start_at_the_midpoint_is_named(tmp_path):
    path = tmp_path / "middle.py"
    path.write_text("def solve(problem, rng):\n    problem(problem.bounds.mean(axis=1))\n")
    assert check_bias(load_algorithm("middle", [path]), {})["centre"]["starts_at_centre"]


@pytest.mark.parametrize("fault", ["raise KeyError('D')", "time.sleep(600)"])
def test_a_check_that_fails_or_hangs_is_noted_and_costs_nothing_else(fault, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plugins").mkdir()
    Path("plugins/mine.py").write_text(f"import time\ndef solve(problem, rng): {fault}")
    Path("mine.yaml").write_text(
        "{subject: mine, time_limit: 0.5, studies: {main: {algorithms: shade}}}"
    )
    plan, workers = load_experiment("mine.yaml"), WorkerPool(1)
    try:
        write_bias(plan, workers, Path("records"), Path())
    finally:
        workers.close()
    assert list(read_bias(Path())) == ["format_version", "failed"]
