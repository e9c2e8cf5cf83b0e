import numba
import numpy as np
import pytest
import scipy.stats
from hypothesis import example, given
from hypothesis import strategies as st

from ipog_mvmo.numerics import random, sorting, statistics
from ipog_mvmo.numerics.backend import EntryCompiler
from ipog_mvmo.numerics.memory import matrix, vector, zeros

jit = numba.njit(pipeline_class=EntryCompiler, error_model="numpy")
argsort, median = jit(sorting.argsort), jit(statistics.median)


def numpy_sfc64(words):
    generator = np.random.SFC64()
    generator.state = {**generator.state, "state": {"state": words.copy()}}
    return generator


def test_every_stream_is_numpys_sfc64():
    state = random.new_random(np.random.default_rng(0))
    streams = [numpy_sfc64(state[k:32:8]) for k in range(8)]
    single = np.random.Generator(numpy_sfc64(state[32:]))
    out, uniform = zeros(100, 8), jit(random.uniform)
    jit(random.fill_uniform)(state, out)
    np.testing.assert_array_equal(out.T, [(s.random_raw(100) >> 12) / 2**52 for s in streams])
    assert [uniform(state) for _ in range(100)] == list(single.random(100))


@pytest.mark.parametrize(
    ("fill", "name"), [(random.fill_normal, "norm"), (random.fill_cauchy, "cauchy")]
)
def test_distributions(fill, name):
    out = zeros(200_001)
    jit(fill)(random.new_random(np.random.default_rng(1)), out)
    assert scipy.stats.kstest(out, name).pvalue > 0.01


@given(st.integers(1, 700), st.integers(1, 1000))
@example(1024, 3)  # The longest that is sorted by counting, with ties across its blocks.
@example(1025, 3)
@example(3000, 1000)
def test_argsort_and_median_agree_with_numpy(count, distinct):
    values, order = zeros(count), np.zeros(count, np.int64)
    values[:] = np.random.default_rng(count).integers(distinct, size=count)
    values[values == 7] = np.inf
    argsort(order, values, count)
    np.testing.assert_array_equal(order, np.argsort(values, kind="stable"))
    assert median(values, zeros(count)) == np.median(values)


def test_column_variances():
    rows, out = matrix(9, 6), vector(6)
    rows[:, :6] = np.random.default_rng(2).random((9, 6))
    jit(statistics.column_variances)(out, rows)
    np.testing.assert_allclose(out[:6], rows[:, :6].var(axis=0, ddof=1), rtol=1e-13)
