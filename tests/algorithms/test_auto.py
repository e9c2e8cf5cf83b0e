"""The method `auto`, its test of separability, and its search along the coordinates."""

import numpy as np
import pytest
from scipy.optimize import rosen, rosen_der

from ipog_mvmo import minimize
from ipog_mvmo.algorithms.local import coordinates
from ipog_mvmo.algorithms.settling import cannot_beat_best
from ipog_mvmo.benchmarks import cec2013
from ipog_mvmo.evaluation.evaluators import PythonEvaluator
from ipog_mvmo.evaluation.objective import Objective


def rastrigin(x):
    return np.sum((x - 1.3) ** 2 + 10 * (1 - np.cos(2 * np.pi * (x - 1.3))))


def started(function, bounds, budget=10_000):
    rng, bounds = np.random.default_rng(1), np.array(bounds, float)
    objective = Objective(PythonEvaluator(function), bounds, budget=budget, starts=rng)
    objective.evaluate(rng.uniform(*bounds.T)[None])
    return objective


def phases_of(result):
    return [phase.name for phase in result.phases]


@pytest.mark.parametrize(
    ("function", "bounds", "expected"),
    [
        (rastrigin, [(-5, 5)] * 7, True),
        (lambda x: 1e6 + rastrigin(x), [(-5, 5)] * 7, True),
        (rosen, [(-5, 5)] * 7, False),
        (lambda x: rastrigin(x) + 1e-6 * x[0] * x[1], [(-5, 5)] * 2, False),
        (lambda x: x[0] * x[2], [(-5, 5), (1, 1), (-5, 5)], False),
        (lambda x: x[0] * x[1], [(-5, 5), (1, 1), (-5, 5)], True),
        (lambda x: np.inf, [(-5, 5)] * 2, False),
    ],
)
def test_three_evaluations_tell_a_separable_function(function, bounds, expected):
    objective = started(function, bounds)
    assert coordinates.is_separable(objective, np.random.default_rng(2)) is expected
    assert objective.evaluations == 4


def test_a_sweep_finds_the_deepest_dip_along_each_variable():
    objective = started(rastrigin, [(-5, 5)] * 6)
    coordinates.sweep(objective, np.random.default_rng(2), 120)
    assert objective.best_x == pytest.approx(1.3, abs=0.01)
    assert objective.evaluations <= 1 + 6 * 120


def test_a_sweep_is_not_led_to_the_centre_by_equal_values_at_the_bounds():
    objective = started(lambda x: rastrigin(x + 1.3), [(-5, 5)] * 6)
    coordinates.sweep(objective, np.random.default_rng(2), 5)
    assert min(abs(objective.best_x)) > 1e-6


def test_a_sweep_steps_around_values_that_are_not_finite():
    objective = started(lambda x: rastrigin(x) if max(abs(x)) < 4.9 else np.nan, [(-5, 5)] * 3)
    coordinates.sweep(objective, np.random.default_rng(2), 120)
    assert objective.best_x == pytest.approx(1.3, abs=0.01)


@pytest.mark.parametrize(
    ("low", "high", "expected"),
    [(5, 5.001, True), (5, 6, False), (1, 1.001, False), (1, 1 + 4e-16, True), (5, 5, False)],
)
def test_a_population_settles_when_it_cannot_beat_the_best(jit, low, high, expected):
    objective = started(lambda x: 1.0, [(0, 1)])
    assert jit(cannot_beat_best)(objective.tally, float(low), float(high)) is expected


@pytest.mark.parametrize(
    ("function", "per_dim", "expected"),
    [
        (12, 20, ["model"]),
        (12, 110, ["model"]),
        (12, 1000, ["ipm", "l-shade", "trust-region"]),
        (11, 1000, ["ipm", "sweep", "ipm", "l-shade"]),
        (12, 5000, ["ipm", "cma-es", "l-srtde"]),
    ],
)
def test_the_phases_follow_the_function_and_the_budget(function, per_dim, expected):
    f = cec2013(function, 5)
    result = minimize(f, f.bounds, "auto", max_evals=5 * per_dim, rng=1)
    assert phases_of(result)[: len(expected)] == expected
    assert ("l-srtde" in phases_of(result)) == ("l-srtde" in expected)
    assert result.phases[-1][1:] == (result.nfev, result.fun) == (5 * per_dim, result.fun)


@pytest.mark.parametrize(("function", "per_dim"), [(2, 300), (11, 300), (14, 300), (10, 3000)])
def test_it_solves_what_one_of_its_phases_suits(function, per_dim):
    f = cec2013(function, 10)
    runs = [minimize(f, f.bounds, "auto", max_evals=10 * per_dim, rng=seed) for seed in range(5)]
    assert np.median([run.fun for run in runs]) - f.f_opt < 1e-7


def test_it_searches_one_variable_globally():
    assert minimize(rastrigin, [(-5, 5)], "auto", max_evals=200, rng=1).fun < 1e-10


def test_it_descends_from_x0_with_the_users_gradient():
    result = minimize(rosen, [(-5, 5)] * 9, "auto", x0=[0.5] * 9, jac=rosen_der, max_evals=250)
    assert result.fun < 1e-10
    assert result.njev > 0


def test_a_plateau_leaves_few_phases():
    result = minimize(lambda x: 1.0, [(0, 1)] * 2, "auto", max_evals=10_000, rng=1)
    assert result.nfev == 10_000
    assert len(result.phases) <= 8


@pytest.mark.parametrize(("budget", "phases"), [(30, 1), (600, 4)])
def test_a_callback_can_stop_it_at_any_call_also_between_phases(budget, phases):
    def run(last):
        calls = []
        result = minimize(
            rastrigin,
            [(-5, 5)] * 2,
            "auto",
            max_evals=budget,
            rng=1,
            callback=lambda x: calls.append(x) or len(calls) == last,
        )
        return len(calls), result

    count, whole = run(0)
    assert len(whole.phases) >= phases
    for last in range(1, count + 1):
        calls, result = run(last)
        assert calls == last
        assert result.status == 99 or result.nfev == budget


@pytest.mark.parametrize("digits", [3, 4, 6])
def test_rounded_values_do_not_pass_for_a_separable_function(digits):
    def valley(x):
        return float(f"{rosen(x):.{digits}g}")

    results = [minimize(valley, [(-2, 3)] * 6, "auto", max_evals=3000, rng=s) for s in range(4)]
    assert "sweep" not in {phase.name for result in results for phase in result.phases}


@pytest.mark.parametrize(
    "roughen", [lambda v, rng: v * (1 + 1e-3 * rng.random()), lambda v, _: v // 50]
)
def test_it_starts_with_no_descent_on_noise_or_plateaus(roughen):
    def first_phase(seed):
        rng = np.random.default_rng(seed)
        result = minimize(lambda x: roughen(rosen(x), rng), [(-2, 3)] * 6, max_evals=1800, rng=1)
        return phases_of(result)[0]

    # Four noisy values lie on a parabola by chance about one time in ten.
    assert [first_phase(seed) for seed in range(20)].count("l-shade") >= 16


def test_a_quadratic_is_solved_within_30_evaluations_a_variable():
    result = minimize(
        lambda x: np.sum((x - 1) ** 2 * [1, 2, 3, 4]), [(-5, 5)] * 4, "auto", max_evals=120, rng=1
    )
    assert result.fun < 1e-6


def test_many_variables_are_searched_without_a_model():
    result = minimize(
        lambda x: np.sum(np.abs(x - 1)), [(-5, 5)] * 100, "auto", max_evals=2000, rng=1
    )
    assert (phases_of(result), result.fun < 30) == (["dds"], True)
