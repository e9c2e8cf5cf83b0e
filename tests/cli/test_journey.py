"""From a sweep and an edit to a folder that a reviewer verifies, on a user's own problems."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from ipog_mvmo import load_results
from ipog_mvmo.workflow.reports import write_tables

MINE = """
from _steps import best_of

OPTIONS = {"points": 20}

def solve(problem, rng, points):
    best_of(problem, points * FACTOR)

FACTOR = 1
"""
STEPS = "def best_of(problem, count):\n    problem(problem.initial_points(count))\n"
PROBLEMS = """
from pathlib import Path
import numpy as np

CENTRE = float(Path(__file__).with_name("centre.txt").read_text())
open(Path(__file__).with_name("loaded.txt"), "w").close()
EVALUATIONS_PER_DIM = 100
PROBLEMS = {
    "bowl": {"function": lambda x: np.sum((x - CENTRE) ** 2), "bounds": [(-5, 5)] * 2},
    "nowhere": {"function": lambda x: np.nan, "bounds": [(0, 1)]},
}
"""
COMPARE = "compare mine.py --against de --suite fits.py --seeds 3 --out out --cores 1"


def test_sweep_edit_move_and_verify(cli, tmp_path, monkeypatch):
    Path("work").mkdir()
    monkeypatch.chdir("work")
    files = {"mine.py": MINE, "_steps.py": STEPS, "fits.py": PROBLEMS, "centre.txt": "1.5"}
    for name, text in files.items():
        Path(name).write_text(text)
    assert cli(f"{COMPARE} --no-bias --until aggregate").code == 0
    first = load_results("out").runs

    Path("mine.py").write_text(MINE.replace("FACTOR = 1", "FACTOR = 5"))
    assert cli(f"{COMPARE} --sweep points=1,20").code == 0
    assert load_results("out/earlier/1").runs.equals(first)
    tables = {path.stem: pd.read_csv(path) for path in Path("out/tables").glob("*.csv")}
    assert tables["earlier"]["behind"].tolist() == [0]
    assert sorted(tables["sweep"]["value"]) == [1, 20]
    assert tables["win_tie_loss"]["rival"].tolist() == ["de"]
    assert Path("out/figures/sweep.pdf").exists()
    assert not json.loads(Path("out/bias.json").read_text())["centre"]["flagged"]
    assert set(load_results("out").runs.query("function == 2")["error"]) == {float("inf")}
    assert len(tables["best_points"].query("function == 1")) > 0

    for path in Path("out").rglob("*"):
        assert path.is_dir() or str(tmp_path).encode() not in path.read_bytes(), path
    shutil.move("out", tmp_path / "sent")
    monkeypatch.chdir(tmp_path)
    shutil.rmtree("work")
    write_tables(Path("sent"), Path("again"))
    assert not Path("sent/code/loaded.txt").exists()
    verified = cli("verify --reference sent --sample 100")
    assert (verified.code, verified.out.count("identical")) == (0, 18), verified.err
    assert cli("verify --reference sent de:bowl:2:1 --no-tables").code == 0


def test_the_bias_command_prints_each_check(cli):
    checks = json.loads(cli("bias gwo --json").out)
    assert {name: check["flagged"] for name, check in checks.items()} == {
        "centre": True,
        "diagonal": False,
        "axes": False,
    }
    assert checks["centre"]["value"] > 3


def test_the_table_of_times_follows_the_competitions_rule(cli):
    assert cli("complexity de --suite cec2022").code == 0
    times = pd.read_csv("complexity.csv")
    assert times["dim"].tolist() == [10, 20]
    assert (times[["t0", "t1", "t2"]] > 0).all(axis=None)
    assert times["ratio"].tolist() == pytest.approx(times.eval("(t2 - t1) / t0").tolist())
    assert cli("complexity de --suite bbob").code == 2
