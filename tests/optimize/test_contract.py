"""What `minimize` promises for every algorithm, the shipped plug-ins included."""

import pickle
import random
import signal
import traceback
from itertools import filterfalse
from pathlib import Path

import numba
import numpy as np
import pytest
import scipy.optimize
from hypothesis import given, settings
from hypothesis import strategies as st

from ipog_mvmo import minimize, scipy_method
from ipog_mvmo.algorithms import BUILT_IN
from ipog_mvmo.benchmarks import cec2013
from ipog_mvmo.plugins.discovery import defines_suite, files_in

PLUGINS = list(filterfalse(defines_suite, files_in([Path(__file__).parents[2] / "plugins"])))
BOX = [(-5.0, 5.0)] * 3

pytestmark = pytest.mark.parametrize("method", [*BUILT_IN, *PLUGINS], ids=lambda m: Path(m).stem)


def bowl(x):
    return ((x[0] - 1.0) ** 2 + 2 * (x[1] + 2.0) ** 2) + 3 * (x[2] - 0.5) ** 2


class Recorded:
    """A function that remembers what it was asked and what it answered."""

    def __init__(self, function=bowl):
        self.function, self.points, self.values = function, [], []

    def __call__(self, x):
        self.points.append(x)  # not a copy: an array handed to the user must not be reused
        self.values.append(self.function(x))
        return self.values[-1]


@st.composite
def intervals(draw):
    """From a fixed variable, through a range of a few floats, to one of 1e12."""
    lower = draw(st.sampled_from([0.0, 0.1, -1.0, 1e6, -1e12]) | st.floats(-1e3, 1e3))
    return lower, lower + draw(st.sampled_from([1.0, 0.0, 1e-15, 1e-9, 0.3, 200.0, 1e12]))


LANDSCAPES = {
    "bowl": lambda u: np.sum((u - 0.3) ** 2),
    "slope to the upper corner": lambda u: -np.sum(u),
    "slope to the lower corner": lambda u: np.sum(u),
    "steps": lambda u: np.sum(np.floor(4 * u)),
    "huge": lambda u: 1e307 * np.mean(np.sin(9 * u)),
    "tiny": lambda u: 1e-310 * np.sum(u),
    "half NaN": lambda u: np.sum(u) if u[0] < 0.5 else np.nan,
    "half inf": lambda u: np.sum(u) if u[0] > 0.5 else np.inf,
}


@settings(max_examples=40)
@given(
    bounds=st.lists(intervals(), min_size=1, max_size=5),
    landscape=st.sampled_from(list(LANDSCAPES)),
    budget=st.integers(1, 700),
    seed=st.integers(0, 2**32),
)
def test_every_run_is_counted_bounded_and_honest(method, bounds, landscape, budget, seed):
    lower, upper = np.transpose(bounds)
    width = np.where(upper > lower, upper - lower, 1)
    f = Recorded(lambda x: LANDSCAPES[landscape]((x - lower) / width))

    result = minimize(f, bounds, method, max_evals=budget, rng=seed)

    assert 1 <= result.nfev == len(f.points) <= budget
    assert np.all((lower <= f.points) & (f.points <= upper))
    np.testing.assert_equal(f.function(result.x), result.fun)
    finite = [value for value in f.values if np.isfinite(value)]
    assert result.success == bool(finite)
    assert not finite or result.fun == min(finite)


@pytest.mark.parametrize("budget", [1, 5, 101, 1003])
def test_the_budget_holds(method, budget):
    f = Recorded()
    result = minimize(f, BOX, method, max_evals=budget, rng=1)
    assert 1 <= result.nfev == len(f.points) <= budget
    assert [bowl(x) for x in f.points] == f.values


def test_the_default_budget_finds_the_minimum(method):
    result = minimize(bowl, BOX, method, rng=1)
    assert isinstance(result, scipy.optimize.OptimizeResult)
    assert result.success
    assert result.nfev <= 30_000
    np.testing.assert_allclose(result.x, [1, -2, 0.5], atol=1e-3)


def test_the_seed_alone_decides(method):
    def points(rng):
        f = Recorded()
        minimize(f, BOX, method, max_evals=500, rng=rng)
        return np.array(f.points).tobytes()

    def global_state():
        return pickle.dumps((random.getstate(), np.random.get_state()))  # noqa: NPY002

    before = global_state()
    assert points(7) == points(7) == points(np.random.default_rng(7)) != points(8)
    assert points(None) != points(None)
    assert global_state() == before


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_half_a_box_of_bad_values_gives_a_finite_best(method, bad):
    result = minimize(lambda x: bad if x[0] < 0 else bowl(x), BOX, method, max_evals=6000, rng=1)
    assert result.success
    assert result.fun == bowl(result.x) < 0.1


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_function_that_is_never_finite_fails_and_says_why(method, bad):
    result = minimize(lambda x: bad, BOX, method, max_evals=2000, rng=1)
    assert not result.success
    assert "finite" in result.message
    np.testing.assert_equal(result.fun, bad)


def test_a_constant_function_ends_cleanly(method):
    f = Recorded(lambda x: 3.0)
    result = minimize(f, BOX, method, max_evals=5000, rng=1)
    assert (result.success, result.fun) == (True, 3.0)
    assert np.all(np.abs(f.points) <= 5)


@pytest.mark.parametrize(
    ("bounds", "best"),
    [
        ([(-1, 4)], [2.5]),
        ([(-1, 4), (7, 7), (0, 1)], [2.5, 7, 0.25]),
        ([(0, 1e-9), (-1e9, 1e9)], [3e-10, 2e8]),
        ([(2, 2), (3, 3)], [2, 3]),
    ],
    ids=["one variable", "a fixed variable", "unequal ranges", "all fixed"],
)
def test_unusual_boxes_are_solved(method, bounds, best):
    scale = np.array([upper - lower or 1 for lower, upper in bounds])
    result = minimize(lambda x: np.sum(((x - best) / scale) ** 2), bounds, method, rng=1)
    assert result.fun < 1e-6


@pytest.mark.parametrize("raised", [ValueError, StopIteration, KeyboardInterrupt])
def test_exceptions_come_through_at_once_with_their_traceback(method, raised):
    def fragile(x):
        if len(f.points) == 70:
            if raised is KeyboardInterrupt:
                signal.raise_signal(signal.SIGINT)
            else:
                raise raised
        return bowl(x)

    f = Recorded(fragile)
    with pytest.raises(raised) as caught:
        minimize(f, BOX, method, rng=1)
    assert len(f.points) == 70
    assert "fragile" in [frame.name for frame in traceback.extract_tb(caught.tb)]


def test_x0_is_evaluated_exactly(method):
    x0 = [0.1, -4.9, 1 / 3]
    result = minimize(lambda x: float(list(x) != x0), BOX, method, x0=x0, max_evals=1, rng=1)
    assert (list(result.x), result.fun) == (x0, 0)


def test_the_callback_sees_the_best_so_far_and_can_stop_the_run(method):
    f, seen = Recorded(), []

    def callback(intermediate_result):
        assert bowl(intermediate_result.x) == intermediate_result.fun == min(f.values)
        seen.append(len(f.points))
        if len(seen) == 3:
            raise StopIteration

    result = minimize(f, BOX, method, callback=callback, rng=1)
    assert (len(seen), seen[-1]) == (3, result.nfev)
    assert not result.success
    assert "callback" in result.message


compiled_bowl = numba.njit(bowl)


def test_every_way_of_calling_gives_the_same_run(method):
    settings = {"max_evals": 900, "rng": 3}
    x0 = [4.0, 4.0, 4.0]
    plain, *others = (
        minimize(bowl, BOX, method, x0=x0, **settings),
        minimize(bowl, BOX, method, x0=x0, vectorized=True, **settings),
        minimize(compiled_bowl, BOX, method, x0=x0, **settings),
        scipy.optimize.minimize(
            bowl, x0, bounds=BOX, method=scipy_method(method), options=settings
        ),
    )
    for other in others:
        assert (list(other.x), other.fun, other.nfev) == (list(plain.x), plain.fun, plain.nfev)


def test_a_benchmark_function_gives_the_same_run_compiled_and_through_python(method):
    f = cec2013(function=11, dim=5)
    compiled = minimize(f, f.bounds, method, max_evals=800, rng=3)
    through_python = minimize(lambda x: f(x), f.bounds, method, max_evals=800, rng=3)
    assert list(compiled.x) == list(through_python.x)
    assert compiled.fun == through_python.fun == f(compiled.x)


def test_constraints_and_integers_hold_and_every_point_counts(method):
    f, g = Recorded(), Recorded(lambda x: x[0] + x[2])
    limit = scipy.optimize.NonlinearConstraint(g, 2.5, np.inf)
    result = minimize(
        f, BOX, method, constraints=limit, integrality=[0, 1, 0], max_evals=2500, rng=1
    )
    assert result.nfev == len(f.points) <= 2500
    np.testing.assert_array_equal(f.points, g.points)
    assert set(np.array(f.points)[:, 1]) <= set(range(-5, 6))
    assert np.all(np.abs(f.points) <= 5)
    assert (result.success, result.maxcv, result.fun) == (True, 0, bowl(result.x))
    assert result.fun == min(v for v, c in zip(f.values, g.values, strict=True) if c >= 2.5)
    np.testing.assert_allclose(result.x, [1.75, -2, 0.75], atol=1e-5)


def test_without_a_feasible_point_the_least_violating_one_is_returned(method):
    g = Recorded(lambda x: x[0] ** 2 + 1)
    limit = scipy.optimize.NonlinearConstraint(g, -np.inf, 0)
    result = minimize(bowl, BOX, method, constraints=limit, max_evals=300, rng=1)
    assert (result.success, result.maxcv, result.fun) == (False, min(g.values), bowl(result.x))
    assert "feasible" in result.message


def test_a_target_stops_at_its_first_value(method):
    f = Recorded()
    result = minimize(f, BOX, method, target=3.0, rng=1)
    assert (result.success, result.nfev, result.fun) == (True, len(f.values), f.values[-1])
    assert min(f.values[:-1], default=np.inf) > 3.0 >= result.fun


def test_a_log_resumes_to_the_result_of_an_unbroken_run(method, tmp_path):
    settings = {"max_evals": 400, "rng": 1, "log": tmp_path / "log.csv"}
    first = Recorded(lambda x: bowl(x) if len(first.points) <= 137 else 1 / 0)
    with pytest.raises(ZeroDivisionError):
        minimize(first, BOX, method, **settings)
    second, whole = Recorded(), Recorded()
    resumed = minimize(second, BOX, method, **settings)
    unbroken = minimize(whole, BOX, method, max_evals=400, rng=1)
    np.testing.assert_array_equal(second.points[2:], whole.points[137:])
    assert (list(resumed.x), resumed.nfev) == (list(unbroken.x), unbroken.nfev)
