"""The cache of evaluated points, through an objective that searches with it."""

import gc
import tracemalloc

import numpy as np
import pytest
from scipy.optimize import NonlinearConstraint

from ipog_mvmo import minimize
from ipog_mvmo.evaluation import point_cache
from ipog_mvmo.evaluation.evaluators import PythonEvaluator
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.rescaled import Rescaled
from ipog_mvmo.evaluation.scales import Scales

WEIGHTS = np.array([1.0, 100.0, 10_000.0])


def objectives(budget):
    calls, bounds = [], np.tile([0.0, 20.0], (3, 1))
    evaluator = PythonEvaluator(lambda x: calls.append(tuple(x)) or x @ WEIGHTS)
    outer = Objective(evaluator, bounds, budget=budget, starts=np.random.default_rng(0))
    outer.remember()
    return outer, Rescaled(outer, Scales(outer, guesses=False)), calls


@pytest.mark.parametrize("size", [1, 7, 256, 700])
def test_it_gives_each_value_and_pays_once_in_order_while_it_grows(size):
    outer, inner, calls = objectives(None)
    points = np.random.default_rng(size).integers(0, 14, (5600, 3)).astype(float)
    values = [inner.evaluate(points[k : k + size]) for k in range(0, len(points), size)]
    assert np.array_equal(np.concatenate(values), points @ WEIGHTS)
    assert calls == list(dict.fromkeys(map(tuple, points))) == list(map(tuple, outer.cache.points))
    assert (inner.evaluations, outer.evaluations) == (len(points), len(calls))


def test_a_full_cache_starts_afresh_and_every_value_is_still_right(monkeypatch):
    monkeypatch.setattr(point_cache, "MAX_NUMBERS", 4096)
    outer, inner, calls = objectives(10_000)
    points = np.random.default_rng(0).integers(0, 14, (9000, 3)).astype(float)
    assert np.array_equal(inner.evaluate(points), points @ WEIGHTS)
    assert outer.cache.count <= 1024 + 256 < len(set(calls)) < len(calls) < len(points)


def test_the_search_ends_at_the_first_point_that_the_outer_run_has_no_room_for():
    outer, inner, calls = objectives(100)
    outer.end("enough", after=2)
    points = np.repeat([1.0, 1.0, 2.0, 1.0, 3.0, 2.0], 3).reshape(-1, 3)
    assert np.array_equal(inner.evaluate(points), points[:4] @ WEIGHTS)
    assert (len(calls), inner.running, inner.stop) == (2, False, "enough")


def test_the_number_of_constraints_may_show_only_after_the_first_points():
    guard = NonlinearConstraint(lambda x: x[0], -np.inf, -0.9, keep_feasible=True)
    hidden = NonlinearConstraint(lambda x: x[1:], 0.5, np.inf)
    result = minimize(
        lambda x: x @ x,
        [(-1, 1)] * 3,
        x0=[1, 0, 0],
        constraints=[guard, hidden],
        max_evals=2000,
        rng=1,
    )
    assert result.x == pytest.approx([-0.9, 0.5, 0.5], abs=1e-3)


def test_a_finished_run_holds_no_points_even_before_it_is_collected():
    def run():
        minimize(lambda x: abs(x).max(0), [(-1, 2)] * 10, vectorized=True, max_evals=50_000, rng=1)

    run()  # Compiles.
    gc.disable()
    tracemalloc.start()
    try:
        run()
        held, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
        gc.enable()
    assert peak - held > 50_000 * 10 * 8
