"""The log never gives an old or a rounded answer, and never loses a row."""

import math
import os
from itertools import count
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import LinearConstraint, NonlinearConstraint, rosen

from ipog_mvmo import minimize

BOX = [(-2, 2)] * 3
CALL = {"method": "l-shade", "max_evals": 200, "rng": 1, "log": "log.csv"}


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_it_stays_where_it_was_named_when_the_function_changes_directory():
    Path("run").mkdir()
    Path("run/log.csv").write_text("mine")
    home = Path.cwd()
    minimize(lambda x: os.chdir(home / "run") or rosen(x), BOX, **CALL)
    assert (home / "run/log.csv").read_text() == "mine" and len(
        pd.read_csv(home / "log.csv")
    ) == 200


@pytest.mark.parametrize("changed", [lambda x: 2 * rosen(x), lambda x: rosen(x) + 1e-6])
def test_another_function_is_refused(changed):
    minimize(rosen, BOX, **CALL)
    written = Path("log.csv").read_bytes()
    with pytest.raises(ValueError, match="changed"):
        minimize(changed, BOX, **CALL)
    assert Path("log.csv").read_bytes() == written


def test_noise_is_not_taken_for_a_change():
    noise = np.random.default_rng(0)
    first, second = (minimize(lambda x: rosen(x) + noise.normal(), BOX, **CALL) for _ in range(2))
    assert first.fun == second.fun


@pytest.mark.parametrize("digits", [None, "%.15g"])
def test_a_log_that_pandas_saved_resumes_or_is_refused(digits):
    first = minimize(rosen, BOX, **CALL)
    table = pd.read_csv("log.csv", float_precision="round_trip").sort_values("fun")
    table.to_csv("log.csv", float_format=digits)
    if digits:
        with pytest.raises(ValueError, match="round"):
            minimize(rosen, BOX, **CALL)
    else:
        assert minimize(rosen, BOX, **CALL).fun == first.fun
    assert len(pd.read_csv("log.csv")) == 200


def test_an_outage_is_no_success_and_its_failures_are_made_good():
    calls = count()
    broken = minimize(lambda x: rosen(x) if next(calls) < 60 else math.nan, BOX, **CALL)
    assert broken.status == 5 and broken.nfev < 200
    assert minimize(rosen, BOX, **CALL).fun == minimize(rosen, BOX, **CALL | {"log": None}).fun


@pytest.mark.parametrize(("cost", "unit"), [(1e40, 1), (1, 1e-19), (1e-20, 1e12)])
def test_a_constrained_result_does_not_depend_on_the_units(cost, unit):
    line = NonlinearConstraint(lambda x: unit * (x[0] + x[1]), unit, unit)
    result = minimize(
        lambda x: cost * (1 + x @ x), BOX[:2], constraints=line, max_evals=4000, rng=1
    )
    assert result.success and result.x == pytest.approx([0.5, 0.5], abs=1e-3)


def test_a_comparison_is_no_constraint():
    with pytest.raises(ValueError, match="true or false"):
        minimize(rosen, BOX, constraints={"type": "ineq", "fun": lambda x: x[0] >= 1})


def test_keep_feasible_guards_the_gradient_and_later_constraints():
    def guarded(function):
        return lambda x: function(x) if x[0] >= 0 else pytest.fail("called outside")

    later = NonlinearConstraint(guarded(lambda x: x[1]), -1, 1)
    guard = LinearConstraint([1, 0, 0], lb=0, keep_feasible=True)
    settings = {"jac": guarded(lambda x: 2 * x), "constraints": [later, guard], "max_evals": 600}
    assert minimize(guarded(lambda x: x @ x), BOX, "ipog-mvmo", rng=1, **settings).success
