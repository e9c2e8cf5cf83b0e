"""The bits of each built-in algorithm and suite are pinned to its version."""

import os
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from ipog_mvmo.numerics.fingerprint import fingerprint
from ipog_mvmo.numerics.versions import pinned

PIN = Path(__file__).parents[2] / "tools/pin.py"
SHORT_RUNS = runpy.run_path(str(PIN))["short_runs"]()
ON_ANOTHER_CPU = """
import runpy, sys
short_runs = runpy.run_path(sys.argv[1])["short_runs"]()
print(*(short_runs[module]() for module in sys.argv[2:]))
"""


@pytest.mark.parametrize("module", SHORT_RUNS)
def test_short_runs_keep_their_bits(module):
    assert SHORT_RUNS[module]() == pinned()[module]["bits"]
    assert fingerprint(module) == pinned()[module]["source"], "The bits hold. Run `make pin`."


@pytest.mark.skipif(os.uname().machine != "x86_64", reason="needs an x86-64 processor")
@pytest.mark.parametrize("everything", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_code_built_for_another_cpu_gives_the_same_bits(everything):
    """The functions and CMA-ES hold all the code that asks how wide the CPU's registers are."""
    modules = [name for name in SHORT_RUNS if everything or ".cec" in name or "acma" in name]
    haswell = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+fma"}
    command = [sys.executable, "-c", ON_ANOTHER_CPU, PIN, *modules]
    bits = subprocess.check_output(command, env=os.environ | haswell, text=True).split()
    assert bits == [pinned()[module]["bits"] for module in modules]
