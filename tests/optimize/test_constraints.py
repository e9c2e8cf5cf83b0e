"""Constraints and integer variables in `minimize`."""

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

from ipog_mvmo import minimize, scipy_method

BOX = [(-5, 5)] * 2


def bowl(x):
    return (x[0] - 2) ** 2 + (x[1] - 2) ** 2


def total(x):
    return x[0] + x[1]


def never_called(_x):
    raise AssertionError


@pytest.mark.parametrize("method", ["auto", "ipog-mvmo"])
@pytest.mark.parametrize(
    ("constraints", "best"),
    [
        (NonlinearConstraint(total, -np.inf, 2), [1, 1]),
        (NonlinearConstraint(total, 6, 6), [3, 3]),
        (NonlinearConstraint(lambda x: x, [-1, 2.5], [1, 3]), [1, 2.5]),
        (LinearConstraint([[1, 1]], ub=2), [1, 1]),
        (LinearConstraint(scipy.sparse.eye(2), ub=[0, 1]), [0, 1]),
        (Bounds(3, 4), [3, 3]),
        ([LinearConstraint([1, -1], 1, 1), NonlinearConstraint(total, -9, 2)], [1.5, 0.5]),
    ],
)
def test_each_kind_of_constraint_is_solved(method, constraints, best):
    result = minimize(bowl, BOX, method, constraints=constraints, max_evals=600, rng=1)
    assert (result.success, result.maxcv) == (True, 0)
    np.testing.assert_allclose(result.x, best, atol=1e-5)


def test_scipy_method_takes_dictionaries():
    constraints = [{"type": "ineq", "fun": lambda x, a: a - total(x), "args": (1,)}]
    constraints += [{"type": "eq", "fun": lambda x: x[0]}]
    result = scipy.optimize.minimize(
        bowl,
        [4, 4],
        bounds=BOX,
        constraints=constraints,
        method=scipy_method("auto"),
        options={"max_evals": 600, "rng": 1},
    )
    np.testing.assert_allclose(result.x, [0, 1], atol=1e-5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"constraints": NonlinearConstraint(never_called, 1, 0)}, "lower limit 1.0"),
        ({"constraints": NonlinearConstraint(never_called, [0, 0], [1, 1, 1])}, "shapes"),
        ({"constraints": NonlinearConstraint(lambda x: x, [0] * 3, 1)}, "3 real numbers"),
        ({"constraints": LinearConstraint([[1, 2, 3]], 0, 1)}, "2 columns"),
        ({"constraints": Bounds([0] * 3, [1] * 3)}, "shapes"),
        ({"constraints": never_called}, "NonlinearConstraint"),
        ({"constraints": {"type": "less", "fun": total}}, "'eq' or 'ineq'"),
        ({"integrality": [1, 0, 0]}, "each of the 2"),
        ({"integrality": True, "bounds": [(0, 1), (0.2, 0.8)]}, "Variable 1 is an integer"),
    ],
)
def test_bad_input_is_refused_before_the_function_is_called(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        minimize(never_called, **{"bounds": BOX} | arguments)


def test_a_constraint_of_nan_is_infeasible():
    limit = NonlinearConstraint(lambda x: np.nan if x[0] > 1 else 0.0, -1, 1)
    result = minimize(bowl, BOX, "auto", constraints=limit, max_evals=1000, rng=1)
    assert result.success
    assert 0.99 < result.x[0] <= 1


def test_keep_feasible_spares_the_function():
    def guarded(x):
        assert total(x) <= 2
        return bowl(x)

    limit = NonlinearConstraint(total, -np.inf, 2, keep_feasible=True)
    assert minimize(guarded, BOX, "auto", constraints=limit, max_evals=2000, rng=1).fun < 2.001


def test_the_result_has_the_violation_of_each_constraint():
    limits = [NonlinearConstraint(lambda x: x, [6, -9], 9), LinearConstraint([0, 1], ub=9)]
    result = minimize(bowl, BOX, "de", constraints=limits, max_evals=1000, rng=1)
    assert [each.round(4).tolist() for each in result.constr] == [[1, 0], [0]]


def test_every_integer_has_an_equal_share():
    seen = []
    options = {"population": 900}
    minimize(
        lambda x: seen.append(x[0]) or 0,
        [(0.5, 3.2)],
        "de",
        integrality=True,
        max_evals=900,
        options=options,
        polish=False,
        rng=1,
    )
    values, counts = np.unique(seen, return_counts=True)
    assert values.tolist() == [1, 2, 3]
    assert counts == pytest.approx(300, abs=50)


def test_no_difference_is_taken_along_an_integer():
    batches = []

    def columns(x):
        batches.append(x.shape[1])
        return np.sum(x**2, axis=0)

    settings = {"integrality": [1, 0, 1, 0, 0], "vectorized": True, "max_evals": 40, "rng": 1}
    minimize(columns, [(-5, 5)] * 5, "ipog-mvmo", polish=False, **settings)
    assert batches[:2] == [1, 3]


@pytest.mark.parametrize("way", [{"vectorized": True}, {"workers": 2}, {"workers": map}])
def test_every_way_of_calling_gives_the_same_run(way):
    limits = [NonlinearConstraint(total, -np.inf, 2), LinearConstraint(np.eye(2), -4, 4)]
    settings = {"constraints": limits, "integrality": [1, 0], "max_evals": 1200, "rng": 1}
    plain, other = (minimize(bowl, BOX, "auto", **settings, **each) for each in ({}, way))
    assert (list(plain.x), plain.phases) == (list(other.x), other.phases)


def test_the_polish_can_be_turned_off_and_follows_maxiter():
    settings = {"constraints": LinearConstraint([1, 1], ub=2), "maxiter": 2, "rng": 1}
    rough, polished = (minimize(bowl, BOX, "de", polish=p, **settings) for p in (False, True))
    assert rough.fun > 2.001
    assert (polished.status, polished.fun) == (2, pytest.approx(2))


def test_a_plug_in_can_ask_for_the_cost_and_each_constraint(tmp_path):
    (tmp_path / "asks.py").write_text(
        "def solve(problem, rng):\n"
        "    cost, g = problem.cost_and_constraints([3, 4])\n"
        "    assert (cost, list(g), problem([3, 4])) == (5, [5], 1e30 * 6)\n"
    )
    limit = NonlinearConstraint(total, -np.inf, 2)
    result = minimize(bowl, BOX, tmp_path / "asks.py", constraints=limit, polish=False)
    assert (result.nfev, result.fun, result.maxcv) == (2, 5, 5)
