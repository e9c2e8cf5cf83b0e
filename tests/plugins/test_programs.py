import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
import pytest

from ipog_mvmo import Program, compare, minimize
from ipog_mvmo.algorithms import find_algorithm, pipes
from ipog_mvmo.verify.folder import verify

EXAMPLES = Path(__file__).parents[2] / "workflow/examples"
BOUNDS = [(-5, 5), (0, 9), (-1, 2)]
CLIENT = """
import os, struct, subprocess, sys, time
out = open(os.environ["IPOG_MVMO_OUT"], "wb")
into = open(os.environ["IPOG_MVMO_IN"], "rb")
def send(*numbers): out.write(struct.pack(f"<{len(numbers)}d", *numbers)); out.flush()
def read(n): return struct.unpack(f"<{n}d", into.read(8 * n))
head = read(10)
print("last words", flush=True)
"""


def needs(command):
    return pytest.mark.skipif(not shutil.which(command), reason=f"needs {command}")


def bowl(x):
    return float(np.sum((x - 1) ** 2))


def python(body, **settings):
    return Program(sys.executable, "-S", "-c", CLIENT + body, **settings)


def check_example(method):
    seen = []
    first, second = (
        minimize(lambda x: seen.append(x) or bowl(x), BOUNDS, method, max_evals=2003, rng=4)
        for _ in range(2)
    )
    assert (first.nfev, len(seen), first.fun) == (2003, 4006, second.fun)
    assert first.fun < 1e-2 and first.nit > 10
    shared = minimize(bowl, BOUNDS, "de", max_evals=1, rng=4).x
    assert seen[0] == pytest.approx(shared, abs=1e-14)


@pytest.mark.parametrize("compiler", [pytest.param(c, marks=needs(c)) for c in ("gcc", "g++")])
def test_the_c_example(tmp_path, compiler):
    flags = ["-Wall", "-Wextra", "-Werror", "-o", tmp_path / "de"]
    subprocess.run([compiler, *flags, EXAMPLES / "de.c"], check=True)
    check_example(Program(tmp_path / "de"))


@pytest.mark.parametrize(
    "name",
    [
        pytest.param("octave_es", marks=needs("octave-cli")),
        pytest.param("r_swarm", marks=needs("Rscript")),
    ],
)
def test_the_examples_in_octave_and_r(name):
    check_example(EXAMPLES / f"{name}.py")


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("sys.exit(3)", "exit status 3"),
        ("os.kill(os.getpid(), 9)", "Killed"),
        ("", "without asking"),
        ("send(1, 1, 0, 0, 0); read(1)", "ended early"),
        ("send(1, 2, 0, 0, 0)", "middle of a request"),
        ("send(7, 1); read(1)", "malformed"),
        ("send(1, 0.5); read(1)", "malformed"),
        ("send(1, 1e15); read(1)", "oversized"),
        ("send(2, 1e15); read(1)", "oversized"),
        ("send(1, 1, 0, -1, 0); read(1)", r"x\[1\] = -1.0"),
        ("out.write(struct.pack('<2d', 2, 1)); read(3)", "flush"),
        ("send(2, 100000); time.sleep(99)", "done nothing"),
    ],
)
def test_a_fault_is_named_with_the_end_of_the_output(body, message, monkeypatch):
    monkeypatch.setattr(pipes, "IDLE_SECONDS", 2)
    with pytest.raises(ValueError, match=message + r"[^`]*\nlast words"):
        minimize(bowl, BOUNDS, python(body), max_evals=50)


def test_a_missing_program_is_named():
    with pytest.raises(ValueError, match="no-such-program cannot be started"):
        minimize(bowl, BOUNDS, Program("no-such-program"))
    with pytest.raises(ValueError, match=r"absent\.m, which does not exist"):
        Program("octave", Path("absent.m"))


def test_a_program_may_stop_by_its_own_rule_and_print_much():
    body = "print('x' * 10**6); send(1, 1, 1, 1, 1); read(1)"
    assert minimize(bowl, BOUNDS, python(body, stops_itself=True)).fun == 0


def test_neither_it_nor_its_children_outlive_the_run(tmp_path):
    body = f"""
child = subprocess.Popen(["sleep", "99"])
open({str(tmp_path / "ids")!r}, "w").write(f"{{os.getpid()}} {{child.pid}}")
send(1, 1, 0, 0, 0); time.sleep(99)
"""
    minimize(bowl, BOUNDS, python(body), max_evals=1)
    time.sleep(0.2)
    for pid in map(int, (tmp_path / "ids").read_text().split()):
        assert not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE


@needs("gcc")
def test_a_compiled_program_has_options_and_a_fingerprint_and_verifies_elsewhere(
    tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    subprocess.run(["gcc", "-o", "solver", EXAMPLES / "de.c"], check=True)
    plugin = "from pathlib import Path\nfrom ipog_mvmo import Program\nOPTIONS = {'size': 9}\n"
    Path("mine.py").write_text(plugin + "solve = Program(Path(__file__).with_name('solver'))")
    grid = {"functions": [1], "dims": [2], "seeds": 2, "budget": 90, "bias": False, "cores": 1}
    runs = compare("mine.py", against=["de"], out="out", **grid).runs.query("algorithm == 'mine'")
    assert runs[["evaluations", "iterations"]].values.tolist() == [[90, 8]] * 2

    before = find_algorithm("mine.py").fingerprint
    subprocess.run(["gcc", "-O1", "-o", "solver", EXAMPLES / "de.c"], check=True)
    assert find_algorithm("mine.py").fingerprint != before

    Path("solver").unlink()
    said = []
    assert (
        verify(shutil.move("out", "sent"), tables=False, may_run_code=lambda: True, say=said.append)
        == []
    )
    assert sum(line.endswith(": identical") for line in said) == 4
