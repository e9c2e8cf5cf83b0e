"""Folders that earlier releases laid out and ran, under today's package."""

import json
import runpy
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pandas as pd
import pytest

from ipog_mvmo import load_results, minimize
from ipog_mvmo.cli import main
from ipog_mvmo.locations import package_path
from ipog_mvmo.results.record import load_record

RESULTS = Path("data/results/mine")


@pytest.fixture(params=["0.1.0", "0.2.0", "0.3.0", "0.4.0"])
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
    assert main(["verify", "--reference", str(RESULTS), "--sample", "100", "--run-code"]) == 0
    assert main(["export", "again", "--results", str(RESULTS)]) == 0
    assert contents("again") == contents("exported")


@pytest.mark.parametrize(
    "folder",
    [*(pytest.param(v, marks=pytest.mark.slow) for v in ("0.1.0", "0.2.0", "0.3.0")), "0.4.0"],
    indirect=True,
)
def test_its_workflow_reruns_to_the_same_errors_and_reports(folder):
    for name in ("Snakefile", "workflow", "profiles") if folder != "0.4.0" else ():
        copy = shutil.copytree if package_path(name).is_dir() else shutil.copyfile
        copy(package_path(name), name, **({"dirs_exist_ok": True} if name != "Snakefile" else {}))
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
    assert main(["verify", "--reference", "comparison-blind", "--sample", "100", "--run-code"]) == 0
    assert main(["compare", "comparison-blind/config.yaml", "--until", "aggregate"]) == 0
    assert load_results("comparison-blind").runs.equals(before)


@pytest.mark.parametrize("folder", ["0.3.0"], indirect=True)
@pytest.mark.parametrize("name", ["auto", "auto-2022", "blind"])
def test_the_comparisons_of_0_3_0_verify(folder, name):
    assert (
        main(["verify", "--reference", f"comparison-{name}", "--sample", "100", "--run-code"]) == 0
    )


@pytest.mark.parametrize("folder", ["0.4.0"], indirect=True)
@pytest.mark.parametrize("name", ["de", "blind"])
def test_a_comparison_of_0_4_0_verifies_and_needs_no_new_run(folder, name, capsys):
    out = Path(f"comparison-{name}")
    assert main(["verify", "--reference", str(out), "--sample", "100", "--run-code"]) == 0
    before = {path: path.read_bytes() for path in out.glob("records/*/*/*/*.json")}
    assert main(["compare", str(out / "config.yaml")]) == 0
    assert before.items() <= {p: p.read_bytes() for p in out.glob("records/*/*/*/*.json")}.items()
    assert len(list(out.glob("records/*/*/*/*.json"))) == len(before) > 0


@pytest.mark.parametrize("folder", ["0.4.0"], indirect=True)
@pytest.mark.parametrize("name", ["plain", "auto", "guarded", "failing"])
def test_a_log_of_0_4_0_loses_no_evaluation(folder, name):
    script, log, calls = runpy.run_path("logs.py"), Path(f"{name}.csv"), []
    settings, written = script["COMMON"] | script["CALLS"][name], log.read_bytes()
    function = settings.pop("fun")
    result = minimize(lambda x: calls.append(x) or function(x), log=log, **settings)
    table = pd.read_csv(log)
    best, rows = table.query("maxcv == 0")["fun"].min(), len(table)
    assert (len(calls), result.nfev, result.fun) == (2, rows, pytest.approx(best, rel=1e-15))
    assert log.read_bytes() == written
