"""A folder that version 0.1.0 laid out and ran, with its own Snakefile, under today's package."""

import importlib
import json
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

from ipog_mvmo import load_results, released
from ipog_mvmo.cli import main
from ipog_mvmo.results.records import load_record

RESULTS = Path("data/results/mine")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    with tarfile.open(Path(__file__).with_name("folder_of_0.1.0.tar.gz")) as archive:
        archive.extractall(tmp_path, filter="data")
    monkeypatch.chdir(tmp_path)


def contents(path):
    return {file.name: file.read_bytes() for file in Path(path).iterdir()}


def records():
    return {path: load_record(path) for path in RESULTS.glob("records/*/*/*/*.json")}


def test_it_verifies_and_exports_as_it_is(folder):
    assert main(["verify", "--reference", str(RESULTS), "--sample", "100"]) == 0
    assert main(["export", "again", "--results", str(RESULTS)]) == 0
    assert contents("again") == contents("exported")


def test_its_snakefile_reruns_to_the_same_errors_and_reports(folder):
    before, old_records = load_results(RESULTS).runs.drop(columns="seconds"), records()
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "--cores",
        "2",
        "--configfile",
        "config/mine.yaml",
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr

    assert load_results(RESULTS).runs.drop(columns="seconds").equals(before)
    fresh = [record for path, record in records().items() if path not in old_records]

    def points(some):
        return sorted(json.dumps([r["algorithm"], r["x"], r["by_iteration"]]) for r in some)

    assert len(fresh) == 28
    assert points(fresh) == points(old_records.values())
    assert "theirs (imported)" in (RESULTS / "report.html").read_text(encoding="utf-8")
    assert Path("figures/mine/figure_1.pdf").exists()
    assert "falls back" in (RESULTS / "tables/table_2.md").read_text()


@pytest.mark.parametrize(
    "name",
    [
        *released.NAMES,
        "ipog_mvmo.analysis.gaps.compare_settings",
        "ipog_mvmo.analysis.validation.read_outside",
        "ipog_mvmo.evaluators.PythonEvaluator",
        "ipog_mvmo.exchange.import_results",
        "ipog_mvmo.experiment.plan.digest_of",
        "ipog_mvmo.objective.Objective",
        "ipog_mvmo.tally.evaluate",
        "ipog_mvmo.verification.verify",
    ],
)
def test_a_released_name_is_where_it_was(name):
    module, _, attribute = name.rpartition(".")
    assert callable(getattr(importlib.import_module(module), attribute))
