import pickle
import sys

import numba
import numpy as np
import pytest
import scipy.optimize
from scipy.optimize import Bounds, rosen, rosen_der

from ipog_mvmo import minimize, scipy_method
from ipog_mvmo.benchmarks import cec2013

BOX = [(-2, 2)] * 3


def never_called(x):
    raise AssertionError("The arguments must be checked first.")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"bounds": [(0, 1), (2, 1)]}, "variable 1, .* are reversed"),
        ({"bounds": [(0, np.inf)]}, "variable 0, .* must be finite"),
        ({"bounds": [(np.nan, 1)]}, "must be finite"),
        ({"bounds": [(0, None)]}, "must be finite"),
        ({"bounds": Bounds(0)}, "must be finite"),
        ({"bounds": [(-1e308, 1e308)]}, "further apart"),
        ({"bounds": None}, "pair for each variable, not None"),
        ({"bounds": []}, "pair for each variable"),
        ({"bounds": [(0, 0, 0), (1, 1, 1)]}, r"not shape \(2, 3\)"),
        ({"bounds": [(0, 1), (0,)]}, "pair for each variable"),
        ({"bounds": [(0, 1)] * 1001}, "At most 1,000 variables"),
        ({"x0": [0, 0]}, r"x0 has shape \(2,\)"),
        ({"x0": [0, 3, 0]}, r"x0\[1\] = 3.0 is outside"),
        ({"x0": [0, 0, np.nan]}, r"x0\[2\] = nan"),
        ({"method": "shde"}, "Did you mean 'shade'"),
        ({"method": "nowhere.py"}, "no plug-in file"),
        ({"options": {"mu": 2}}, "has no options. Name another"),
        ({"method": "ipog-mvmo", "options": {"epsilom": 1}}, "Did you mean 'epsilon'"),
        ({"method": "ipog-mvmo", "options": {"t0": -1}}, "'t0' must be above 0"),
        ({"options": "t0"}, "options must be a dict"),
        ({"max_evals": 0}, "'max_evals' must be at least 1"),
        ({"max_evals": 2.5}, "'max_evals' must be a whole number"),
        ({"jac": "2-point"}, "jac must be"),
        ({"jac": True, "vectorized": True}, "cannot be vectorized"),
        ({"callback": 3}, "callback must be callable"),
        ({"fun": 3}, "fun must be callable"),
        ({"fun": cec2013(1, 10)}, "has 10 variables, but the bounds have 3"),
        ({"fun": lambda x: x}, r"real scalar, not a float64 array of shape \(3,\)"),
        ({"fun": numba.njit(lambda x: x)}, "real scalar"),
        ({"fun": lambda x: None}, "real scalar, not None"),
        ({"fun": lambda x: "1.5"}, "real scalar, not '1.5'"),
        ({"fun": lambda x: 1j}, "real scalar, not 1j"),
        ({"fun": lambda x: (1.0, x)}, "real scalar"),
        ({"fun": rosen, "jac": True}, r"pair \(value, gradient\)"),
        ({"fun": rosen, "jac": rosen}, "gradient must be 3 real numbers"),
        ({"fun": np.sum, "vectorized": True}, r"must map shape \(3, 3\) to 3"),
    ],
)
def test_a_mistake_gets_a_message_that_names_it(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        minimize(**{"fun": never_called, "bounds": BOX} | arguments)


@pytest.mark.parametrize("wrap", [int, np.float32, np.atleast_1d, lambda value: [value]])
def test_any_single_real_number_is_a_value(wrap):
    assert minimize(lambda x: wrap(2), BOX, max_evals=3).fun == 2


def test_the_forms_of_bounds_are_equivalent():
    forms = BOX, np.array(BOX), Bounds([-2] * 3, [2] * 3), Bounds(-2, 2)
    assert len({minimize(rosen, b, x0=[0, 0, 0], max_evals=1e2, rng=1).fun for b in forms}) == 1


def test_the_default_budget_is_10000_evaluations_a_variable():
    assert minimize(rosen, [(-2, 2)] * 2, "shade", rng=1).nfev == 20_000


def test_the_largest_dimension_works():
    result = minimize(lambda x: x @ x, [(-1, 2)] * 1000, max_evals=20_000, rng=1)
    assert result.fun < 100  # a random point has about 1,000


@pytest.mark.parametrize("compile_", [lambda function: function, numba.njit])
def test_args_reach_the_function(compile_):
    f = compile_(lambda x, centre: np.sum((x - centre) ** 2))
    result = minimize(f, BOX, args=np.array([0.5, 1, -1]), max_evals=2000, rng=1)
    np.testing.assert_allclose(result.x, [0.5, 1, -1], atol=1e-5)


def test_a_function_may_overwrite_its_argument():
    def destructive(x):
        value, x[:] = rosen(x), np.nan
        return value

    assert minimize(destructive, BOX, max_evals=500, rng=1).fun == (
        minimize(rosen, BOX, max_evals=500, rng=1).fun
    )


@pytest.mark.parametrize("options", [{}, {"use_ipm": False}], ids=["all phases", "from phase 2"])
def test_the_ways_to_give_a_gradient_agree_and_hide_no_call(options):
    calls = []

    def both(x):
        calls.append(x)
        return rosen(x), rosen_der(x)

    given = {"max_evals": 3000, "rng": 1}
    x0 = [0.0, 0.5, -1.0]
    apart = minimize(rosen, BOX, "ipog-mvmo", x0=x0, jac=rosen_der, options=options, **given)
    together = minimize(both, BOX, "ipog-mvmo", x0=x0, jac=True, options=options, **given)
    assert len(calls) == together.nfev
    through_scipy = scipy.optimize.minimize(
        both, x0, jac=True, bounds=BOX, method=scipy_method("ipog-mvmo"), options=given | options
    )
    assert apart.njev == together.njev == through_scipy.njev > 0
    assert apart.phases == together.phases == through_scipy.phases


def test_a_gradient_replaces_finite_differences():
    def first_phase(jac):
        return minimize(
            rosen, BOX, "ipog-mvmo", jac=jac, rng=1, options={"use_mvmo": False}
        ).phases[0]

    assert first_phase(rosen_der).value < 1e-12
    assert first_phase(rosen_der).evaluations < first_phase(None).evaluations


def test_a_plain_callback_gets_points_and_may_return_true():
    points = []
    result = minimize(rosen, BOX, "shade", callback=lambda xk: points.append(xk) or len(points) > 1)
    assert (len(points), result.status) == (2, 99)
    assert list(points[-1]) == list(result.x)


def test_scipys_other_arguments_are_not_ignored_silently():
    given = {"method": scipy_method("mvmo"), "bounds": BOX, "options": {"max_evals": 5}}
    with pytest.warns(scipy.optimize.OptimizeWarning, match="does not use tol"):
        scipy.optimize.minimize(rosen, [0, 0, 0], tol=1e-3, **given)


@pytest.mark.parametrize(
    "f", [cec2013(1, 2), numba.njit(lambda x: x[0] * x[1])], ids=["cec", "jit"]
)
def test_compiled_functions_are_not_called_through_python(f):
    def python_calls(budget):
        calls = []
        sys.setprofile(lambda frame, event, _: event == "call" and calls.append(frame.f_code))
        try:
            assert minimize(f, [(-9, 9)] * 2, "mvmo", max_evals=budget, rng=1).nfev == budget
        finally:
            sys.setprofile(None)
        return len(calls)

    minimize(f, [(-9, 9)] * 2, "mvmo", max_evals=100)  # compile
    assert python_calls(20_000) - python_calls(100) < 100


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_masked_value_is_worse_than_any(vectorized):
    def misfit(x):
        return np.ma.array(1 + x[0] ** 2, mask=x[0] < 1) + 0

    result = minimize(misfit, BOX, "shade", max_evals=2000, rng=1, vectorized=vectorized)
    assert 2 <= result.fun < 2.1


def test_ctrl_c_keeps_the_best_point():
    seen = []

    def interrupted(x):
        if len(seen) == 30:
            raise KeyboardInterrupt
        seen.append(rosen(x))
        return seen[-1]

    with pytest.raises(KeyboardInterrupt) as caught:
        minimize(interrupted, BOX, "yypo", rng=1)
    best = caught.value.result
    assert best.fun == rosen(best.x) == min(seen[: best.nfev])


def test_a_pickled_scipy_method_takes_maxiter_and_disp_and_an_x0_outside(capsys):
    method, seen = pickle.loads(pickle.dumps(scipy_method("shade"))), []
    result = scipy.optimize.minimize(
        lambda x: seen.append(x) or rosen(x),
        [0, 9, 0],
        method=method,
        bounds=BOX,
        options={"maxiter": 3, "disp": True, "rng": 1},
    )
    assert (result.nit, result.status, seen[0].tolist()) == (3, 2, [0, 2, 0])
    assert str(result.fun) in capsys.readouterr().out
