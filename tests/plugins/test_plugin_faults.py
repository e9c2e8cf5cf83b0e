"""Commands beside plug-ins that hang, print or do not load."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from ipog_mvmo.cli import main
from ipog_mvmo.results.stored import stored_folders
from tests.helpers import write_config

CASE = "--function 1 --dim 2 --seed 1"


def run_apart(tmp_path, body, more="", on_loading=""):
    (tmp_path / "plugins").mkdir()
    (tmp_path / "plugins/mine.py").write_text(
        f"import ctypes, os, time\n{on_loading}\ndef solve(problem, rng): {body}"
    )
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
    ended = run_apart(
        tmp_path,
        "os.system('echo threads $OPENBLAS_NUM_THREADS'); problem([0, 0])",
        on_loading="ctypes.CDLL(None).puts(b'banner')",
    )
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


def write_plugins(*names):
    Path("plugins").mkdir(exist_ok=True)
    for name in names:
        Path("plugins", name).write_text("def solve(problem, rng): problem([0] * problem.dim)")


def test_a_clash_of_names_stops_only_what_asks_for_that_name(cli):
    write_plugins("SHADE.py", "my_es.py", "MyES.py")
    Path("plugins/cec2017.py").write_text("PROBLEMS = {}")
    assert cli(f"run --algorithm yypo {CASE}").code == 0
    for name, file in [("shade", "SHADE.py"), ("my-es", "my_es.py")]:
        needed = cli(f"run --algorithm {name} {CASE}")
        assert needed.code == 2
        assert file in needed.err
    listed = cli("list")
    assert listed.code == 0
    assert all(file in listed.err for file in ("SHADE.py", "my_es.py", "cec2017.py"))


@pytest.mark.parametrize("name", ["l_shade", "LSHADE", "jSO", "mvmo_sh"])
def test_a_plugin_keeps_a_name_that_a_later_built_in_has(cli, name):
    write_plugins(f"{name}.py")
    assert json.loads(cli(f"run --algorithm {name} {CASE} --json").out)["evaluations"] == 1


def test_an_import_may_have_the_name_of_a_later_built_in(cli):
    Path("theirs.csv").write_text("function,dim,seed,error\n1,10,1,0.5\n")
    assert cli("import theirs.csv --name jso").code == 0


def test_a_namesake_never_passes_for_a_stored_rival(cli):
    write_plugins("jso.py", "mine.py")
    config = yaml.safe_load(write_config(["mine"], None).read_text())
    assert "l-shade" in config["entries"]
    assert "jso" not in config["entries"]
    assert config["entries"]["jso-built-in"]["algorithm"] == "built-in:jso"
    rivals = stored_folders()[0] / "rivals"
    assert main(["verify", "--reference", str(rivals), "--no-tables", "--sample", "6"]) == 0


def test_a_suite_displaces_no_rival_of_its_name(cli):
    write_plugins("mine.py")
    Path("plugins/jso.py").write_text("PROBLEMS = {}\n")
    assert "jso" in yaml.safe_load(write_config(["mine"], None).read_text())["entries"]
