import shutil
from pathlib import Path

import pytest

from ipog_mvmo.experiment.aggregate import aggregate
from ipog_mvmo.experiment.config import load_experiment
from ipog_mvmo.experiment.run import execute
from ipog_mvmo.results.record import write_record

CHECKOUT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    """Work in a folder with the shipped configs and an empty plugins/."""
    shutil.copytree(CHECKOUT / "config", tmp_path / "config")
    (tmp_path / "plugins").mkdir()
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def load():
    """Load a config given as text or bytes."""

    def load(content, **overrides):
        path = Path("mine.yaml")
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_experiment(path, overrides)

    return load


@pytest.fixture
def finished(load):
    """Twelve real runs, with their records in records/ and their CSVs in results/."""
    experiment = load(
        "{studies: main, algorithms: [ipog-mvmo-equal, shade], functions: [1, 11], dims: 10,"
        " seeds: 3, evaluations_per_dim: 500}"
    )
    for run in experiment.runs:
        write_record(execute(run), Path("records", run.record_name))
    aggregate(experiment, Path("records"), Path("results"))
    return experiment
