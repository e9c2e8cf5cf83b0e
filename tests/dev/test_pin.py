"""The results of each built-in algorithm and suite are pinned to its version."""

import json
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ipog_mvmo.algorithms import BUILT_IN, load_algorithm
from ipog_mvmo.numerics.fingerprint import fingerprint
from ipog_mvmo.numerics.versions import pinned
from ipog_mvmo.results.folder import open_results
from ipog_mvmo.results.stored import stored_folders

ROOT = Path(__file__).parents[2]
PIN = ROOT / "dev/pin.py"
SHORT_RUNS, LONG_RUNS = (runpy.run_path(str(PIN))[f"{kind}_runs"]() for kind in ("short", "long"))
ON_ANOTHER_CPU = """
import json, runpy, sys
short_runs = runpy.run_path(sys.argv[1])["short_runs"]()
print(json.dumps([short_runs[module]() for module in sys.argv[2:]]))
"""


@pytest.mark.parametrize("module", SHORT_RUNS)
def test_short_runs_are_bitwise_identical(module):
    assert SHORT_RUNS[module]() == pinned()[module]["results"]
    assert fingerprint(module) == pinned()[module]["source"], "Same results. Run `make pin`."


@pytest.mark.slow
@pytest.mark.parametrize("module", LONG_RUNS)
def test_runs_at_the_stored_sizes_are_bitwise_identical(module):
    assert LONG_RUNS[module]() == pinned()[module]["sizes"]


def test_every_stored_configuration_is_pinned():
    entries = [e for folder in stored_folders() for e in open_results(folder).entries.values()]
    for entry in (entry for entry in entries if entry.algorithm in BUILT_IN):
        algorithm = load_algorithm(entry.algorithm)
        words = [f"{k}={v}" for k, v in entry.options.items() if v != algorithm.defaults[k]]
        words.append("capped" if entry.evaluations_per_dim else "uncapped")
        assert " ".join(words) in pinned()[algorithm.solve.__module__]["results"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("scales_d=False", "scales_d=True"),
        ("children *= size", "children *= size - 1"),
        ("shrink=1.0 if is_literal", "shrink=0.5 if is_literal"),
        ('* options["children"]', '* min(options["children"], 14)'),
    ],
)
def test_pinning_refuses_a_change_to_a_path_that_the_defaults_miss(old, new, tmp_path):
    for name in "src", "config", "dev", "plugins", "workflow":
        shutil.copytree(ROOT / name, tmp_path / name)
    solver = tmp_path / "src/ipog_mvmo/algorithms/method/stages.py"
    assert old in solver.read_text()
    solver.write_text(solver.read_text().replace(old, new))
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "src")}
    done = subprocess.run(
        [sys.executable, PIN], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 1
    assert "solvers.ipog_mvmo: " in done.stderr


@pytest.mark.skipif(os.uname().machine != "x86_64", reason="needs an x86-64 processor")
@pytest.mark.parametrize("everything", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_code_built_for_another_cpu_is_bitwise_identical(everything):
    """The functions and CMA-ES hold all the code that asks how wide the CPU's registers are."""
    modules = [name for name in SHORT_RUNS if everything or ".cec" in name or "acma" in name]
    haswell = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+fma"}
    command = [sys.executable, "-c", ON_ANOTHER_CPU, PIN, *modules]
    printed = subprocess.check_output(command, env=os.environ | haswell, text=True)
    assert json.loads(printed) == [pinned()[module]["results"] for module in modules]
