"""The processes that compile later phases during a first call."""

import subprocess
import sys
from types import SimpleNamespace

import pytest
from numba.core import event

from ipog_mvmo.optimize import compiling


def start_a_compilation():
    ours = SimpleNamespace(py_func=compiling.later_phases)
    with event.trigger_event("numba:compile", data={"dispatcher": ours}):
        pass


@pytest.mark.parametrize(("executable", "attempts"), [("python3", 2), ("MyApp", 0), (None, 0)])
def test_only_python_is_started_and_a_failure_to_start_is_no_error(
    executable, attempts, tmp_path, monkeypatch
):
    commands, popen = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda c, **k: commands.append(c) or popen(c, **k))
    monkeypatch.setattr(sys, "executable", executable and str(tmp_path / executable))
    monkeypatch.setattr(compiling, "available_cores", lambda: 3)
    with compiling.compiling(False, ["cma-es", "trust-region", "l-srtde"]):
        start_a_compilation()
        start_a_compilation()
    assert len(commands) == attempts


def test_the_phases_that_are_named_can_be_run():
    names = {name for budget in (600, 10**6) for name in compiling.later_phases(2, budget, True)}
    assert names == set(compiling._PHASES)
    subprocess.run([sys.executable, "-P", "-c", compiling._HELP, *names], check=True)
