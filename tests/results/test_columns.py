"""An optional column is declared in one place, and invalidates nothing."""

import pytest

from ipog_mvmo import load_results
from ipog_mvmo.experiment.aggregate import aggregate
from ipog_mvmo.experiment.config import load_experiment
from ipog_mvmo.experiment.run import execute
from ipog_mvmo.locations import package_path
from ipog_mvmo.results.columns import TABLES, ColumnSpec
from ipog_mvmo.results.record import write_record


@pytest.mark.parametrize("runs_with_it", [0, 1])
def test_a_new_column_is_written_only_if_some_record_has_it(runs_with_it, tmp_path, monkeypatch):
    grid = {"studies": "main", "algorithms": "de", "functions": 1}
    plan = load_experiment(package_path("config/tiny.yaml"), grid)
    for number, run in enumerate(plan.runs):
        more = {"restarts": 3} if number < runs_with_it else {}
        write_record(execute(run) | more, tmp_path / run.record_name)
    declared = (*TABLES["runs.csv"], ColumnSpec("restarts", "float64", is_optional=True))
    monkeypatch.setitem(TABLES, "runs.csv", declared)
    aggregate(plan, tmp_path, tmp_path / "results")
    runs = load_results(tmp_path / "results").runs
    assert runs.filter(["restarts"]).sum().tolist() == [3] * runs_with_it
    assert len(load_results("origin").runs) == 560
