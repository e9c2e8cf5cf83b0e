"""From a sweep and an edit to a folder that a reviewer verifies, on a user's own problems."""

import contextlib
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from ipog_mvmo import load_results
from ipog_mvmo.cli import main
from ipog_mvmo.reports.choice import write_tables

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


@pytest.fixture(scope="module")
def sent(tmp_path_factory):
    """A comparison made before and after an edit, then moved; and the runs before the edit."""
    home = tmp_path_factory.mktemp("journey")
    work = home / "work"
    work.mkdir()
    files = {"mine.py": MINE, "_steps.py": STEPS, "fits.py": PROBLEMS, "centre.txt": "1.5"}
    for name, text in files.items():
        (work / name).write_text(text)
    with contextlib.chdir(work):
        assert main(f"{COMPARE} --no-bias".split()) == 0
        first = load_results("out").runs
        Path("mine.py").write_text(MINE.replace("FACTOR = 1", "FACTOR = 5"))
        assert main(f"{COMPARE} --sweep points=1,20".split()) == 0
    shutil.move(work / "out", home / "sent")
    shutil.rmtree(work)
    return home / "sent", first


def test_the_version_before_an_edit_is_kept_and_compared(sent):
    folder, first = sent
    assert load_results(folder / "earlier/1").runs.equals(first)
    assert pd.read_csv(folder / "tables/earlier.csv")["behind"].tolist() == [0]


def test_a_sweep_has_its_own_outputs_and_adds_no_rival(sent):
    folder, _ = sent
    assert sorted(pd.read_csv(folder / "tables/sweep.csv")["value"]) == [1, 20]
    assert (folder / "figures/sweep.pdf").exists()
    assert pd.read_csv(folder / "tables/win_tie_loss.csv")["rival"].tolist() == ["de"]


def test_the_bias_check_is_stored(sent):
    assert not json.loads((sent[0] / "bias.json").read_text())["centre"]["flagged"]


def test_a_problem_that_is_never_finite_spoils_no_other(sent):
    folder, _ = sent
    assert set(load_results(folder).runs.query("function == 2")["error"]) == {float("inf")}
    assert len(pd.read_csv(folder / "tables/best_points.csv").query("function == 1")) > 0


def test_the_folder_names_no_path_of_its_author(sent):
    folder, _ = sent
    for path in folder.rglob("*"):
        assert path.is_dir() or str(folder.parent).encode() not in path.read_bytes(), path


def test_reporting_runs_none_of_the_folders_code_and_verify_repeats_its_runs(sent, cli):
    shutil.copytree(sent[0], "sent")
    write_tables(Path("sent"), Path("again"))
    assert not Path("sent/code/loaded.txt").exists()
    unasked = cli("verify --reference sent --sample 100")
    assert (unasked.code, unasked.out.count(": left out")) == (0, 18 + 12)  # With earlier/.
    assert "--run-code" in unasked.out
    assert not Path("sent/code/loaded.txt").exists()
    verified = cli("verify --reference sent --sample 100 --run-code")
    assert (verified.code, verified.out.count("identical")) == (0, 30), verified.err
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
