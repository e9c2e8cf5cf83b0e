from pathlib import Path

from ipog_mvmo.experiment.forecast import forecast
from ipog_mvmo.experiment.run import execute
from ipog_mvmo.results.record import write_record


def test_a_plug_in_is_timed_by_its_finished_runs_and_scaled_to_other_dimensions(load):
    Path("plugins/once.py").write_text("def solve(problem, rng): problem([0] * problem.dim)")
    plan = load("{studies: main, algorithms: once, functions: 1, dims: [10, 30], seeds: 3}")
    (unknown,) = forecast(plan, plan.keys, Path("records"), cores=2)
    assert "No timing data" in unknown
    first, *pending = plan.runs
    write_record(execute(first) | {"seconds": 120}, Path("records", first.record_name))
    (known,) = forecast(plan, [run.key for run in pending], Path("records"), cores=2)
    assert "about 11 min" in known  # (2 x 120 + 3 x 360) / 2 seconds


def test_a_built_in_algorithm_is_timed_by_its_stored_runs(load):
    plan = load("{studies: main, algorithms: shade}")
    (known,) = forecast(plan, plan.keys, Path("records"), cores=1)
    assert "4,200 runs will take" in known
