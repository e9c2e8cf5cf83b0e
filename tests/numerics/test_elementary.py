import math

import mpmath
import numba
import numpy as np
import pytest

from ipog_mvmo.numerics.backend import EntryCompiler
from ipog_mvmo.numerics.elementary import cos, exp, log, portable_power, sin
from ipog_mvmo.numerics.lanes import WIDE
from ipog_mvmo.numerics.memory import load_wide, store

EPSILON = np.finfo(float).eps


@numba.njit(pipeline_class=EntryCompiler, error_model="numpy")
def all_four(x, wide, scalar):
    for i in range(0, len(x), WIDE):
        lanes = load_wide(x, i)
        for k, result in enumerate((exp(lanes), log(lanes), sin(lanes), cos(lanes))):
            store(wide[k], i, result)
    for i, value in enumerate(x):
        for k, number in enumerate((exp(value), log(value), sin(value), cos(value))):
            scalar[k, i] = number


def compute(name, x):
    padded = np.resize(np.asarray(x, float), -(-len(x) // WIDE) * WIDE)
    wide, scalar = np.empty((2, 4, len(padded)))
    all_four(padded, wide, scalar)
    row = ["exp", "log", "sin", "cos"].index(name)
    np.testing.assert_array_equal(wide[row], scalar[row])
    return wide[row, : len(x)]


def exact(name, x):
    with mpmath.workprec(1200):
        return np.array([float(getattr(mpmath, name)(value)) for value in x])


def test_exp_is_good_to_two_units_in_the_last_place():
    x = np.random.default_rng(1).uniform(-700, 700, 500)
    np.testing.assert_allclose(compute("exp", x), exact("exp", x), rtol=2 * EPSILON)


def test_exp_overflows_to_inf_and_underflows_to_zero():
    x = [710, 1e5, 1e300, math.inf, -750, -1e300, -math.inf, 0, math.nan]
    np.testing.assert_array_equal(compute("exp", x), [math.inf] * 4 + [0, 0, 0, 1, math.nan])


def test_log_is_good_to_three_units_in_the_last_place():
    rng = np.random.default_rng(2)
    x = np.concatenate([10 ** rng.uniform(-300, 300, 300), rng.uniform(0.5, 2, 300), [1 + 1e-12]])
    np.testing.assert_allclose(compute("log", x), exact("log", x), rtol=3 * EPSILON)


@pytest.mark.parametrize("name", ["sin", "cos"])
@pytest.mark.parametrize("decades", [(-3, 3), (10, 20), (20, 308)])
def test_sine_and_cosine_are_accurate_for_any_finite_angle(name, decades):
    rng = np.random.default_rng(3)
    x = 10 ** rng.uniform(*decades, 300) * rng.choice([-1, 1], 300)
    np.testing.assert_allclose(compute(name, x), exact(name, x), rtol=0, atol=2e-15)


def test_cosine_of_what_is_not_finite_is_nan():
    assert np.isnan(compute("cos", [math.inf, -math.inf, math.nan])).all()


def test_portable_power():
    assert portable_power(1.6, 9.0) == pytest.approx(1.6**9, rel=1e-14)
