"""What makes a comparison unfair gets the right result, or a warning beside the verdict."""

import shutil
from pathlib import Path
from textwrap import dedent

import numpy as np
import pandas as pd
import pytest

from ipog_mvmo import load_results
from ipog_mvmo.algorithms import load_algorithm
from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.analysis.variants import against_earlier, changes_since_earlier
from ipog_mvmo.experiment.config import load_experiment
from ipog_mvmo.locations import package_path
from tests.helpers import write_config

QUICK = "--no-bias --out out --cores 1"
UNFAIR = """
import runpy
import numpy as np

def solve(problem, rng):
    own = np.random.default_rng()
    problem(own.uniform(*problem.bounds.T, (runpy.run_path("hidden.py")["POINTS"], problem.dim)))
"""
SELF_SEEDED = """
import numpy as np

def solve(problem, rng):
    problem(np.random.default_rng(42).uniform(*problem.bounds.T, (problem.budget, problem.dim)))
"""
ON_SYS_PATH = """
import sys
sys.path.append({folder!r})

def solve(problem, rng):
    from sampling import POINTS
    problem(problem.initial_points(POINTS))
"""


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(dedent(text))


def test_each_warning_stands_beside_the_verdict_in_every_output(cli):
    write("mine.py", UNFAIR)
    write("hidden.py", "POINTS = 3000")
    write("seeded.py", SELF_SEEDED)
    done = cli(f"compare mine.py --against seeded.py,nbipop-acma --functions 8 --seeds 3 {QUICK}")
    report = Path("out/report.html").read_text("utf-8")
    places = [done.out.partition("Rank ")[0], report.partition("<figure")[0]]
    places.append(Path("out/tables/setup.tex").read_text().replace("\\", ""))
    for words in "mine stopped after 3%", "run of mine gave", "seeded are identical":
        assert [words in text for text in places] == [True] * 3, words
    assert all("outside the bounds" in text for text in places)
    assert "level" not in Path("out/tables/overall.csv").read_text()
    for table in "overall", "rank_sum", "friedman":
        assert "| not tested" in Path(f"out/tables/{table}.md").read_text()


def test_a_module_on_sys_path_is_watched_copied_and_kept_from_other_plug_ins(cli, tmp_path_factory):
    outside = tmp_path_factory.mktemp("library")
    for name, folder, points in ("mine", outside, 5), ("other", Path("src").absolute(), 7):
        write(folder / "sampling.py", f"POINTS = {points}")
        write(f"{name}.py", ON_SYS_PATH.format(folder=str(folder)))
    line = f"compare mine.py --against other.py --functions 1 --seeds 2 {QUICK}"
    assert cli(line).code == 0
    assert load_results("out").runs["evaluations"].tolist() == [5, 5, 7, 7]
    before = load_algorithm("mine", ["mine.py"]).fingerprint
    write(outside / "sampling.py", "POINTS = 6")
    assert load_algorithm("mine", ["mine.py"]).fingerprint != before
    shutil.rmtree(outside)
    assert cli("verify --reference out mine:F1:10 --no-tables").code == 0


def test_an_earlier_version_on_other_data_is_not_compared(cli):
    suite = """
        from pathlib import Path
        OFFSET = float(Path("offset.txt").read_text())
        EVALUATIONS_PER_DIM = 5
        PROBLEMS = {"ramp": {"function": lambda x: x[0] + OFFSET, "bounds": [(0, 1)]}}
        """
    write("ramp.py", suite)
    for version in 1000, 1:
        write("offset.txt", str(version))
        write("mine.py", f"def solve(problem, rng): problem(rng.random((5, 1))), {version}")
        cli(f"compare mine.py --against de --suite ramp.py --seeds 2 {QUICK}")
    comparison = Comparison(load_results("out"))
    assert against_earlier(comparison).empty
    assert changes_since_earlier(comparison) == ["the problems or their data"]


def test_on_cec_2022_an_unsolved_run_counts_with_the_whole_budget(cli):
    for name, points in ("quits", 1), ("stays", 1000):
        write(f"{name}.py", f"def solve(problem, rng): problem([[7.0] * 10] * {points})")
    cli(f"compare quits.py --against stays.py --suite cec2022 --functions 1 --seeds 2 {QUICK}")
    assert pd.read_csv("out/tables/score.csv")["score"].tolist() == [2, 2]
    cli("export files --results out --algorithm quits")
    assert np.loadtxt("files/quits_1_10.txt")[-1].tolist() == [200_000] * 2


@pytest.mark.parametrize("key", ["algorithms", "add", "subject"])
def test_a_configs_budget_applies_to_an_algorithm_that_is_added_later(key):
    plan = load_experiment(package_path("config/tiny.yaml"), {key: "de"})
    assert {run.budget for run in plan.runs if run.entry.name == "de"} == {2000}


def test_options_of_any_type_reach_the_plug_in_in_that_type(cli):
    plugin = """
        import numpy as np
        OPTIONS = {"pair": (1, 2), "weights": np.ones(2), "shape": np.tanh, "limit": np.inf}

        def solve(problem, rng, pair, weights, shape, limit):
            assert (type(pair), shape, limit) == (tuple, np.tanh, np.inf)
            problem(problem.initial_points(sum(pair) + int(weights.sum())))
            weights += 1
        """
    write("mine.py", plugin)
    sweeps = "--sweep pair=(3,4),(1,2) --sweep weights=[5,5]"
    cli(f"compare mine.py --against de --functions 1 --seeds 2 {sweeps} {QUICK}")
    runs = load_results("out").runs.query("algorithm != 'de'")
    assert sorted(runs["evaluations"]) == [5, 5, 9, 9, 13, 13]
    with pytest.raises(ValueError, match="pair is written like"):
        write_config(["mine.py"], Path("other"), sweep=["pair=3,4"])
