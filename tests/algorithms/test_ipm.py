import numpy as np
import pytest
import scipy.optimize

from ipog_mvmo.algorithms import load_algorithm
from ipog_mvmo.algorithms.method import ipm, line_search, newton
from ipog_mvmo.algorithms.method.barrier import BarrierSettings
from ipog_mvmo.benchmarks.registry import load_suite
from ipog_mvmo.evaluation.objective import UNLIMITED
from ipog_mvmo.experiment.trial import run_trial
from ipog_mvmo.numerics.memory import vector

COUPLING = np.random.default_rng(0).normal(size=(6, 6))


def quadratic(x):
    """Its free minimum is outside the unit cube, so bounds are active."""
    residual = COUPLING @ (x - [1.4, -0.3, 0.5, 0.2, 0.9, 1.1])
    return residual @ residual


def row(*items):
    result = vector(len(items))
    result[: len(items)] = items
    return result


def end_point(objective, t0, final_t, polished=0):
    path = BarrierSettings(t0, 10.0, final_t, 1000, UNLIMITED, patience=200)
    return ipm.find_local_minima(objective.tally, 1, path, polished, path).points[
        0, : objective.dim
    ]


def test_barrier_and_fraction_to_boundary(jit):
    x = row(0.5, 0.25)
    assert jit(line_search.barrier)(x, vector(2), 2) == pytest.approx(-np.log(1 / 4 * 3 / 16))
    assert jit(line_search.max_step_length)(x, row(0.5, -1.0), 2) == pytest.approx(0.995 * 0.25)


def test_newton_direction_in_one_dimension(jit):
    # At x = 1/4: phi' = -4 + 4/3 and phi'' = 16 + 16/9. Take F' = 3, F'' = 2 and t = 2.
    state = newton.allocate_newton(1)
    state.model[0, 0] = 2.0
    slope = jit(newton.find_direction)(state, row(0.25), row(3.0), 2.0)
    assert state.direction[0] == pytest.approx(-(5 / 3) / (98 / 9))
    assert slope == pytest.approx(5 / 3 * state.direction[0])


def test_bfgs_meets_the_secant_equation_and_damps_negative_curvature(jit):
    update, state = jit(newton.update_model), newton.allocate_newton(2)
    state.model[:, :2] = np.eye(2)
    update(state, row(1.0, 2.0), row(3.0, 1.0))
    np.testing.assert_allclose(state.model[:, :2] @ [1, 2], [3, 1])
    state.model[:, :2] = np.eye(2)
    update(state, row(1.0, 0.0), row(-1.0, 0.0))
    np.testing.assert_allclose(state.model[:, :2], [[0.2, 0], [0, 1]], atol=1e-15)


@pytest.mark.parametrize("t", [0.01, 1.0, 100.0])
def test_a_stage_ends_at_scipys_minimum_of_the_barrier_problem(objective_of, t):
    def merit(x):
        return t * 9 * (x - 1.4) ** 2 - np.log(x) - np.log(1 - x)

    # In one dimension BFGS is exact, so the squared decrement, below 1e-3, bounds the gap.
    expected = scipy.optimize.minimize_scalar(merit, bounds=(0, 1), options={"xatol": 1e-10})
    end = end_point(objective_of(lambda x: 9 * (x[0] - 1.4) ** 2, 1), t, t)
    assert abs(merit(end[0]) - expected.fun) < 1e-3


@pytest.mark.parametrize("t", [1e2, 1e4, 1e6])
def test_the_path_keeps_within_its_duality_gap(objective_of, t):
    least = scipy.optimize.minimize(quadratic, [0.5] * 6, bounds=[(0, 1)] * 6, tol=1e-15).fun
    assert 0 < quadratic(end_point(objective_of(quadratic, 6), 1.0, t)) - least < 2 * 6 / t


@pytest.mark.parametrize(
    ("function", "scale"),
    [(quadratic, 1), (quadratic, 1e14), (lambda x: scipy.optimize.rosen(1.3 * x - 0.5), 1)],
)
def test_the_path_ends_at_scipys_bounded_minimum(objective_of, function, scale):
    expected = scipy.optimize.minimize(function, [0.5] * 6, bounds=[(0, 1)] * 6, tol=1e-15)
    objective = objective_of(lambda x: scale * function(x), 6)
    np.testing.assert_allclose(end_point(objective, 1.0, 6e9, polished=1), expected.x, atol=1e-5)
    assert objective.best_value / scale == pytest.approx(expected.fun, abs=1e-8)


def test_a_small_t0_drags_every_start_to_the_centre(objective_of):
    objective = objective_of(quadratic, 6)
    np.testing.assert_allclose(end_point(objective, 1e-6, 1e-6), 0.5, atol=0.02)


@pytest.mark.parametrize("function", [1, 2, 3, 4, 5])
def test_phase_one_alone_solves_the_unimodal_functions(function):
    case = {
        "suite": load_suite("cec2013"),
        "function": function,
        "dim": 10,
        "seed": 1001,
        "budget": None,
    }
    options = {"use_ogm": False, "use_mvmo": False}
    assert run_trial(load_algorithm("ipog-mvmo"), options, **case).stop == "target"
