"""Folders that earlier releases laid out and ran, with their Snakefiles, under today's package."""

import ast
import importlib
import json
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

from ipog_mvmo import _compat, load_results
from ipog_mvmo.cli import main
from ipog_mvmo.results.record import load_record

RESULTS = Path("data/results/mine")


@pytest.fixture(params=["0.1.0", "0.2.0", "0.3.0"])
def folder(request, tmp_path, monkeypatch):
    with tarfile.open(Path(__file__).with_name(f"folder_of_{request.param}.tar.gz")) as archive:
        archive.extractall(tmp_path, filter="data")
    monkeypatch.chdir(tmp_path)
    return request.param


def contents(path):
    return {file.name: file.read_bytes() for file in Path(path).iterdir()}


def records():
    return {path: load_record(path) for path in RESULTS.glob("records/*/*/*/*.json")}


def test_it_verifies_and_exports_as_it_is(folder):
    assert main(["verify", "--reference", str(RESULTS), "--sample", "100"]) == 0
    assert main(["export", "again", "--results", str(RESULTS)]) == 0
    assert contents("again") == contents("exported")


@pytest.mark.parametrize(
    "folder",
    [*(pytest.param(v, marks=pytest.mark.slow) for v in ("0.1.0", "0.2.0")), "0.3.0"],
    indirect=True,
)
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

    # Records have named a version of their code since 0.2.0, so those are not made again.
    assert points(fresh) == points(old_records.values() if folder == "0.1.0" else [])
    assert len(old_records) == 28
    assert "theirs (imported)" in (RESULTS / "report.html").read_text(encoding="utf-8")
    assert Path("figures/mine/figure_1.pdf").exists()
    assert "falls back" in (RESULTS / "tables/table_2.md").read_text()


@pytest.mark.parametrize("folder", ["0.2.0"], indirect=True)
def test_its_comparison_verifies_and_reruns(folder):
    before = load_results("comparison-blind").runs
    assert main(["verify", "--reference", "comparison-blind", "--sample", "100"]) == 0
    assert main(["compare", "comparison-blind/config.yaml", "--until", "aggregate"]) == 0
    assert load_results("comparison-blind").runs.equals(before)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(
    "name",
    [
        *_compat.NAMES,
        "ipog_mvmo.analysis.gaps.compare_settings",
        "ipog_mvmo.analysis.validation.read_outside",
        "ipog_mvmo.evaluators.PythonEvaluator",
        "ipog_mvmo.exchange.import_results",
        "ipog_mvmo.experiment.plan.digest_of",
        "ipog_mvmo.exchange.tidy.read_statistics",
        "ipog_mvmo.experiment.record.execute",
        "ipog_mvmo.objective.Objective",
        "ipog_mvmo.paper.agreement.are_close",
        "ipog_mvmo.paper.controls.far_below",
        "ipog_mvmo.paper.validation.validate",
        "ipog_mvmo.tally.evaluate",
        "ipog_mvmo.verification.verify",
    ],
)
def test_a_released_name_is_where_it_was(name):
    module, _, attribute = name.rpartition(".")
    assert callable(getattr(importlib.import_module(module), attribute))


def test_a_moved_name_warns_with_its_replacement(monkeypatch):
    monkeypatch.delitem(sys.modules, "ipog_mvmo.experiment.bias", raising=False)
    with pytest.warns(DeprecationWarning, match="Use ipog_mvmo.compare.bias") as caught:
        exec(compile("import ipog_mvmo.experiment.bias", "script.py", "exec"))
    assert caught[0].filename == "script.py"


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("folder", ["0.3.0"], indirect=True)
def test_the_imports_of_its_scripts_still_work(folder):
    trees = [ast.parse(path.read_text()) for path in Path("workflow/scripts").glob("*.py")]
    imports = [node for tree in trees for node in tree.body if isinstance(node, ast.ImportFrom)]
    assert len(imports) > 10
    for node in imports:
        module = importlib.import_module(node.module)
        assert all(hasattr(module, alias.name) for alias in node.names)


@pytest.mark.parametrize("folder", ["0.3.0"], indirect=True)
@pytest.mark.parametrize("name", ["auto", "auto-2022", "blind"])
def test_the_last_releases_comparisons_verify(folder, name):
    assert main(["verify", "--reference", f"comparison-{name}", "--sample", "100"]) == 0
