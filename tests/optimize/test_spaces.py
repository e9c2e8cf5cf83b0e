"""Named variables, and what `auto` does with scales, integers and small budgets."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import NonlinearConstraint

from ipog_mvmo import Choice, Integer, Real, minimize
from ipog_mvmo.algorithms import BUILT_IN

SPACE = {
    "k": Real(1e-4, 1e4, log=True),
    "ribs": Integer(1, 12),
    "turns": Integer(1, 10**5, log=True),
    "wall": Real(0, 0.3, step=0.1),
    "alloy": Choice(["steel", "=brass", None]),
}
START = {"k": 0.3, "ribs": 2, "turns": 77, "wall": 0.3, "alloy": None}


def cost(x):
    logs = math.log10(x["k"] / 0.01) ** 2 + math.log10(x["turns"] / 30) ** 2
    return logs + 0.1 * (x["ribs"] - 5) ** 2 + abs(x["wall"] - 0.3) + (x["alloy"] != "=brass")


def recording(function):
    def record(x):
        record.calls.append(x)
        return function(x)

    record.calls = []
    return record


@pytest.mark.parametrize("method", BUILT_IN)
def test_every_method_sees_names_natural_values_and_the_logarithmic_scale(method):
    f = recording(cost)
    result = minimize(f, SPACE, method, x0=START, max_evals=300, rng=1)
    assert f.calls[0] == START and len(f.calls) == result.nfev <= 300
    assert cost(result.x) == result.fun == min(map(cost, f.calls))
    assert {type(x[name]) for x in f.calls for name in ("ribs", "turns")} == {int}
    assert {x["wall"] for x in f.calls} <= {0, 0.1, 0.2, 0.3}
    assert all(1e-4 <= x["k"] <= 1e4 and 1 <= x["turns"] <= 10**5 for x in f.calls)
    assert np.median([x["k"] for x in f.calls]) < 100


def test_constraints_the_callback_and_the_log_use_the_names(tmp_path):
    seen, limit = [], NonlinearConstraint(lambda x: x["ribs"] * x["k"], 0.2, np.inf)
    settings = {"constraints": limit, "max_evals": 200, "rng": 1, "log": tmp_path / "log.csv"}
    result = minimize(cost, SPACE, callback=seen.append, **settings)
    assert result.success and result.x["ribs"] * result.x["k"] >= 0.2 and result.fun < 0.45
    assert seen[-1].keys() == SPACE.keys()
    log = pd.read_csv(settings["log"], keep_default_na=False)
    assert list(log)[3:8] == list(SPACE) and set(log["alloy"]) == {"steel", "'=brass", "None"}
    f = recording(cost)
    assert minimize(f, SPACE, **settings).x == result.x and len(f.calls) == 2
    with pytest.raises(ValueError, match="other settings"):
        minimize(cost, SPACE | {"alloy": Choice(["tin", "=brass", None])}, **settings)


def test_a_gradient_may_be_a_dict_and_follows_the_scale():
    result = minimize(
        lambda x: math.log(x["k"] / 1e-3) ** 2 + (x["y"] - 1) ** 2,
        {"k": Real(1e-8, 1e4, log=True), "y": (-3, 4)},
        jac=lambda x: {"y": 2 * (x["y"] - 1), "k": 2 * math.log(x["k"] / 1e-3) / x["k"]},
        max_evals=60,
        rng=1,
    )
    assert result.njev and result.fun < 1e-10


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Choice([]), "1 to"),
        (lambda: Choice("ab"), "list"),
        (lambda: Choice([1, 1]), "twice"),
        (lambda: Real(0, 1, log=True), "positive"),
        (lambda: Real(2, 1), "reversed"),
        (lambda: Real(0, math.inf), "finite"),
        (lambda: Real(0, 1, step=0), "step"),
        (lambda: Integer(0.5, 3), "whole"),
        (lambda: minimize(cost, {}), "at least one"),
        (lambda: minimize(cost, {"a": ["x", "y"]}), "Choice"),
        (lambda: minimize(cost, SPACE, x0=START | {"ribs": 2.5}), "ribs"),
        (lambda: minimize(cost, SPACE, x0=START | {"alloy": "tin"}), "alloy"),
        (lambda: minimize(cost, SPACE, x0={"k": 1}), "no value for ribs"),
        (lambda: minimize(cost, SPACE, integrality=True), "Integer"),
        (lambda: minimize(cost, {"fun": (0, 1)}, log="unwritten.csv"), "column fun"),
    ],
)
def test_bad_variables_are_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_auto_solves_a_mixed_problem_in_few_evaluations():
    assert minimize(cost, SPACE, max_evals=150, rng=2).fun < 1e-3


@pytest.mark.parametrize("budget", [300, 5000])
def test_plain_bounds_over_decades_need_no_hint(budget):
    def misfit(x):
        return float(np.sum(np.log10(x / [3e-3, 0.2, 40, 1e-2]) ** 2))

    assert minimize(misfit, [(1e-4, 1e4)] * 4, max_evals=budget, rng=1).fun < 1e-2


@pytest.mark.parametrize("budget", [100, 3000])
def test_a_bound_that_only_avoids_zero_does_no_harm(budget):
    result = minimize(
        lambda x: np.sum((x - [2, 7, 4, 5]) ** 2), [(1e-12, 10)] * 4, max_evals=budget, rng=1
    )
    assert result.fun < 1e-6


@pytest.mark.parametrize("budget", [200, None])
def test_a_finite_space_is_evaluated_once(budget):
    f = recording(lambda x: float(np.sum(np.sin(3 * x))))
    result = minimize(f, [(1, 4), (1, 5), (0, 5)], integrality=True, max_evals=budget, rng=1)
    assert result.success and result.nfev == len(f.calls) == len({tuple(x) for x in f.calls}) == 120


@pytest.mark.parametrize("integrality", [False, [True, True, False]])
def test_auto_pays_for_no_point_twice_with_a_large_budget(integrality):
    f = recording(lambda x: float(np.sum(np.abs(x - 2))))
    result = minimize(f, [(-9, 9)] * 3, integrality=integrality, max_evals=4000, rng=1)
    assert result.nfev == len(f.calls) == len({tuple(x) for x in f.calls}) == 4000
