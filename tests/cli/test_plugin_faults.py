"""Commands beside plug-ins that hang, print or do not load."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

CASE = "--function 1 --dim 2 --seed 1"


def run_apart(tmp_path, body, more=""):
    (tmp_path / "plugins").mkdir()
    (tmp_path / "plugins/mine.py").write_text(f"import os, time\ndef solve(problem, rng): {body}")
    command = f"-m ipog_mvmo run --algorithm mine {CASE} --json {more}".split()
    return subprocess.run(
        [sys.executable, *command], cwd=tmp_path, capture_output=True, text=True, timeout=200
    )


def test_run_ends_at_its_time_limit(tmp_path):
    ended = run_apart(tmp_path, "time.sleep(600)", "--time-limit 0.5")
    assert ended.returncode == 1
    assert "mine on cec2013 F1, D = 2, seed 1 was ended at its time limit" in ended.stderr


def test_run_has_one_blas_thread_and_keeps_any_chatter_out_of_its_json(tmp_path, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "7")
    ended = run_apart(tmp_path, "os.system('echo threads $OPENBLAS_NUM_THREADS'); problem([0, 0])")
    assert json.loads(ended.stdout)["evaluations"] == 1
    assert "threads 1" in ended.stderr


@pytest.mark.parametrize("code", ["def solve(", "import absent", "raise SystemExit", "x = 1"])
def test_a_broken_plugin_in_the_config_stops_only_what_needs_it(cli, code):
    Path("plugins").mkdir()
    Path("plugins/draft.py").write_text(code)
    Path("plugins/gone.py").symlink_to("nowhere.py")
    Path("mine.yaml").write_text(
        "evaluations_per_dim: 5\nentries: {draft: {options: {size: 3}}}\n"
        "studies: {main: {algorithms: [yypo, draft]}}"
    )
    assert cli(f"run --algorithm yypo {CASE} --config mine.yaml").code == 0
    listed, needed = (
        cli("list --config mine.yaml"),
        cli(f"run --algorithm draft {CASE} --config mine.yaml"),
    )
    assert (listed.code, needed.code) == (0, 2)
    assert "plugins/draft.py" in listed.err
    assert "plugins/draft.py" in needed.err
