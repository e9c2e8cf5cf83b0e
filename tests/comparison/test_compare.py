"""`ipog-mvmo compare`, in an empty folder."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml

import ipog_mvmo
from ipog_mvmo import load_results
from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.experiment.config import load_experiment
from ipog_mvmo.experiment.reuse import plan_reuse
from ipog_mvmo.reporting.comparison.standing import cautions, terminal_summary
from tests.helpers import write_config

BLIND = """
LABEL = "(μ+λ)-ES & 100%"

def solve(problem, rng):
    problem(problem.initial_points(100))
"""
SUITE = """
import numpy as np
from ipog_mvmo.benchmarks.suite import Function, Suite, UsualProtocol
from ipog_mvmo.evaluation.evaluators import PythonEvaluator

def build(case):
    evaluator = PythonEvaluator(lambda x: 7 + abs(x - 2.5).sum(1) ** case.function, batched=True)
    return Function(evaluator, np.tile([2.0, 3.0], (case.dim, 1)), f_opt=7.0)

classes = {"sharp": [1], "flat": [3]}
SUITES = [Suite("toy", "a toy", classes, (3,), UsualProtocol((3,), 5, 300), build)]
"""


RIVALS = ["ipog-mvmo-equal", "mvmo-sh", "mvmo", "pvade", "nbipop-acma", "yypo", "shade"]
RIVALS += ["pso", "de", "gwo", "woa", "l-shade", "jso", "l-srtde"]


@pytest.fixture(scope="module")
def blind(tmp_path_factory):
    """The folder and the terminal output of a blind search's comparison."""
    folder = tmp_path_factory.mktemp("blind")
    (folder / "my_search.py").write_text(BLIND, encoding="utf-8")
    line = "-m ipog_mvmo compare my_search.py --functions 1,11,21 --seeds 6 --out out --cores 2"
    done = subprocess.run(
        [sys.executable, *line.split()], cwd=folder, capture_output=True, text=True, check=True
    )
    return folder / "out", done.stdout


def test_only_the_subject_runs_and_the_rivals_are_the_stored_ones(blind):
    out, _ = blind
    results = load_results(out)
    stored = pd.concat([load_results(name).runs for name in ("paper", "classics", "rivals")])
    assert results.main.entries == ("my-search", *RIVALS)
    assert [path.name for path in (out / "records").iterdir()] == ["my-search"]
    reused = results.runs[results.runs["source"] == "stored"]
    assert len(reused) == len(reused.merge(stored)) == 14 * 3 * 6


def test_a_blind_search_loses_every_case(blind):
    out, printed = blind
    record = pd.read_csv(out / "tables/win_tie_loss.csv")
    assert record[["algorithm", "rival"]].values.tolist() == [["my-search", r] for r in RIVALS]
    assert set(zip(record["win"], record["tie"], record["loss"], strict=True)) == {(0, 0, 3)}
    assert "15th of 15" in printed
    assert printed.count("0 / 0 / 3") == 14


def test_a_comparison_has_its_figures_and_nothing_of_the_paper(blind):
    out, _ = blind
    figures = {"critical_difference", "ecdf", "convergence_d10", "box_plots_d10"}
    assert {path.stem for path in (out / "figures").glob("*.pdf")} == figures
    for path in [out / "report.html", *(out / "tables").iterdir()]:
        assert not {"printed", "Saenphon", "audit"} & set(path.read_text("utf-8").split()), path


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_tables_compile_with_an_awkward_label(blind, tmp_path):
    tables = shutil.copytree(blind[0] / "tables", tmp_path / "tables")
    assert r"($\mu$+$\lambda$)-ES \& 100\%" in (tables / "errors.tex").read_text()
    command = ["pdflatex", "-interaction=nonstopmode", "tables.tex"]
    latex = subprocess.run(command, cwd=tables, capture_output=True, errors="replace")
    assert (latex.returncode, "Overfull" in latex.stdout) == (0, False)


def test_a_comparison_verifies_and_its_config_redoes_nothing(blind, cli, monkeypatch):
    out, printed = blind
    monkeypatch.chdir(out.parent)
    assert cli("verify --reference out my-search:F11:10").code == 0
    written = (out / "report.html").stat().st_mtime_ns
    assert cli("compare out/config.yaml").out == printed
    assert (out / "report.html").stat().st_mtime_ns == written


def test_a_new_suite_takes_one_file_and_a_comparison_needs_no_paper(tmp_path):
    checkout = Path(ipog_mvmo.__file__).parents[2]
    package = shutil.copytree(checkout / "src/ipog_mvmo", tmp_path / "src/ipog_mvmo")
    shutil.rmtree(package / "paper")
    (package / "benchmarks/suites/toy.py").write_text(SUITE)
    for name in "Snakefile", "workflow", "profiles":
        (tmp_path / name).symlink_to(checkout / name)
    line = "-m ipog_mvmo compare yypo --against shade --suite toy --seeds 2 --out out --no-bias"
    done = subprocess.run(
        [sys.executable, *line.split()],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path / "src")},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert "on 2 functions of a toy at D = 3" in done.stdout
    assert set(
        pd.read_csv(tmp_path / "out/tables/win_tie_loss_by_class.csv")["function_class"]
    ) == {
        "sharp",
        "flat",
    }
    runs = pd.read_csv(tmp_path / "out/runs.csv")
    assert (runs["evaluations"].max(), set(runs["function"])) == (900, {1, 3})

    assert "too few runs" in done.stdout
    record = pd.read_csv(tmp_path / "out/tables/win_tie_loss.csv")
    assert record[["win", "tie", "loss"]].isna().all(axis=None)
    assert record[["lower", "equal", "higher"]].sum(axis=None) == 2


def test_an_import_can_be_the_subject_and_unequal_budgets_are_pointed_out(cli):
    rows = [f"{f},10,{seed},{e}" for f, e in [(9, 0), (22, 1e4)] for seed in range(100, 110)]
    Path("their runs.csv").write_text("\n".join(["function,dim,seed,error", *rows]))
    config = write_config(["their runs.csv"], None, against="shade,ipog-mvmo,yypo", seeds=9)
    assert cli(f"compare {config} results").code == 2
    assert cli(f"compare {config} --until aggregate").code == 0
    comparison = Comparison(load_results("comparison-their-runs"))
    assert comparison.record("function_class")[["win", "loss"]].values.tolist() == [[3, 0], [0, 3]]
    assert terminal_summary(comparison).count("1 / 0 / 1") == 3
    assert "IPOG-MVMO has no cap" in next(cautions(comparison))


def test_a_rival_keeps_its_stored_options_and_a_file_any_name(cli):
    Path("Mein Löser, v2.py").write_text(BLIND, encoding="utf-8")
    config = write_config(["Mein Löser, v2.py"], Path("out"), against="NBIPOPaCMA")
    settings = yaml.safe_load(config.read_text("utf-8"))
    assert settings["subject"] == "Mein-L-ser-v2"
    assert settings["entries"]["nbipop-acma"]["options"] == {"bounded": False}


def test_on_another_suite_the_rivals_are_those_stored_there(cli):
    config = write_config(["yypo"], Path("out"), suite="cec2022", time_limit="2min")
    experiment = load_experiment(config)
    rivals = ("ipog-mvmo-equal", "nbipop-acma", "l-shade", "jso", "l-srtde")
    rivals += ("pso", "de", "gwo", "woa")
    assert (experiment.studies["main"].entries[1:], experiment.time_limit) == (rivals, 120)
    reuse = plan_reuse(experiment)
    assert (len(reuse.sources), reuse.repeats) == (9 * 12 * 20, {})


def test_a_stored_rival_has_the_usual_budget_of_each_dimension(cli):
    Path("blind.py").write_text(BLIND, encoding="utf-8")
    grid = {"suite": "cec2022", "dims": "10,20", "seeds": 30}
    plan = load_experiment(write_config(["blind.py"], Path("out"), **grid))
    assert {(run.dim, run.budget) for run in plan.runs} == {(10, 200_000), (20, 1_000_000)}
    assert {key.algorithm for key in plan_reuse(plan).to_make} == {"blind"}


def test_rivals_come_in_groups_and_from_the_package_and_ours_yield_their_names(cli):
    Path("gwo.py").write_text(BLIND, encoding="utf-8")
    config = write_config(["gwo.py"], Path("out"), against="classics,scipy-de")
    plan = load_experiment(config)
    assert plan.main.entries == ("gwo", "pso", "de", "gwo-built-in", "woa", "scipy-de")
    assert plan.code("gwo").fingerprint != plan.code("gwo-built-in").fingerprint


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("absent.py", "no plug-in file absent.py"),
        ("absent.csv", "no file or folder absent.csv"),
        ("shde", "Did you mean 'shade'?"),
        ("mine.py --against mine.py", "needs a rival"),
        ("mine.py other/mine.py", "would both be called mine"),
        ("mine.py --functions 29", "functions: A function must be"),
        ("mine.py --suite cec20133", "Did you mean 'cec2013'?"),
        ("mine.py --dim 10", "--dims"),
        ("mine.py --sweep size=1,2", "option of mine"),
        ("mine.py --out other", "other already has figures"),
        ("mine.py --out {x}", "braces"),
        ("at30.csv", "has runs at D = [30]"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(cli, line, message):
    Path("other/figures").mkdir(parents=True)
    for path in "mine.py", "other/mine.py":
        Path(path).write_text(BLIND, encoding="utf-8")
    Path("at30.csv").write_text("function,dim,seed,error\n1,30,1,2\n")
    before = set(Path().rglob("*"))
    result = cli(f"compare {line}")
    assert (result.code, message in result.err) == (2, True), result.err
    assert set(Path().rglob("*")) == before
