"""A published optimiser, taken as it is, against rivals and budgets of its author's choice."""

from importlib.metadata import version
from pathlib import Path

import pandas as pd
import pytest
import yaml

from ipog_mvmo import load_results, minimize
from ipog_mvmo.experiment.config import load_experiment
from tests.helpers import write_config

NIAPY = Path(__file__).parents[2] / "plugins/niapy.py"
LOUD = """
import sys
OPTIONS = {"wide": True, "greedy": False, "count": 20}
OUT_OF_BOUNDS = "clip"

def solve(problem, rng, wide, greedy, count):
    lower, upper = problem.bounds.T
    while True:
        print("iteration"), print("progress", file=sys.stderr)
        problem(lower + (upper - lower) * rng.uniform(-0.1 * wide, 1.1, (count, problem.dim)))
"""


def entries_of(config):
    return yaml.safe_load(config.read_text("utf-8"))["entries"]


def test_a_point_outside_is_clipped_on_request_and_else_names_the_remedy(tmp_path):
    path, seen = tmp_path / "outside.py", []
    path.write_text("def solve(problem, rng):\n    problem([0.5, 7])\n")
    with pytest.raises(ValueError, match=r'x\[1\] = 7.0 .* OUT_OF_BOUNDS = "clip"'):
        minimize(sum, [(0, 1)] * 2, path)
    path.write_text(path.read_text() + 'OUT_OF_BOUNDS = "clip"\n')
    minimize(lambda x: seen.append(list(x)) or 0, [(0, 1)] * 2, path)
    assert seen == [[0.5, 1]]


@pytest.mark.parametrize(
    ("typed", "budgets"), [("1500", [1500, 1500]), ("1e3 D", [10_000, 30_000])]
)
def test_a_budget_goes_to_every_algorithm(cli, typed, budgets):
    plan = load_experiment(write_config(["ipog-mvmo"], None, against="de", budget=typed))
    for entry in plan.used_entries:
        assert [entry.budget(plan.suite("cec2013"), dim) for dim in (10, 30)] == budgets


def test_a_name_carries_its_choice(cli):
    against = "niapy:HarrisHawksOptimization,niapy:SCA,minion:ARRDE"
    entries = entries_of(write_config(["de"], None, against=against)).values()
    assert [entry["label"] for entry in entries][1:] == [
        "HHO (NiaPy)",
        "SCA (NiaPy)",
        "ARRDE (minionpy)",
    ]
    with pytest.raises(ValueError, match="Try HarrisHawksOptimization"):
        write_config(["de"], None, against="niapy:HarrisHawks")


@pytest.mark.parametrize("method", ["HHO", "SCA", "MFO", "ABC"])
def test_niapy_keeps_the_budget_and_repeats(method):
    def run():
        seen = []
        settings = {"options": {"method": method}, "max_evals": 777, "rng": 1}
        minimize(lambda x: seen.append(list(x)) or sum(x**2), [(-3, 5)] * 3, NIAPY, **settings)
        return seen

    first = run()
    assert (len(first), first) == (777, run())


def test_switches_are_crossed_and_run_without_rivals(cli):
    Path("loud.py").write_text(LOUD)
    done = cli(
        "compare loud.py --ablate wide,greedy --functions 1,2 --seeds 2 --budget 99 --no-bias"
    )
    assert done.code == 0
    assert load_results("comparison-loud").runs["algorithm"].nunique() == 4
    assert "wide=off greedy=on" in done.out
    assert "iteration" not in done.out + done.err
    assert "progress" not in done.out + done.err
    assert "profile" not in done.out + done.err
    setup = Path("comparison-loud/tables/setup.tex").read_text()
    assert "nearest point inside" in setup
    assert "wide and greedy" in setup
    assert "signed-rank" not in setup


def test_the_setup_names_the_version_of_a_rivals_library(cli):
    line = "compare de --against niapy:SCA --functions 1 --seeds 2 --budget 99 --no-bias --out out"
    assert cli(line).code == 0
    assert f"NiaPy {version('niapy')}" in Path("out/tables/setup.tex").read_text()


def test_the_design_suite_reports_costs_and_never_the_substitute_value(cli):
    Path("loud.py").write_text(LOUD)
    line = "compare loud.py --suite design --functions spring,speed-reducer --against auto,de"
    assert cli(f"{line} --seeds 4 --budget 400 --no-bias --out out").code == 0
    costs = pd.read_csv("out/tables/costs.csv").set_index(["algorithm", "function"])
    assert costs.loc["loud", "feasible"].min() < 1 == costs.loc["auto", "feasible"].min()
    designs = Path("out/tables/best_designs.tex").read_text()
    assert "spring" in designs and "Auto" not in designs
    assert "Auto*" in Path("out/tables/costs.md").read_text().replace("\\", "")
    for path in [Path("out/report.html"), *Path("out").rglob("*.csv"), *Path("out").rglob("*.md")]:
        assert "e+30" not in path.read_text("utf-8"), path
    assert cli("verify --reference out").code == 0
