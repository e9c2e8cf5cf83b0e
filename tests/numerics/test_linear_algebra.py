import numba
import numpy as np
import pytest
import scipy.linalg

from ipog_mvmo.numerics import cholesky, eigen, products, vectors
from ipog_mvmo.numerics.backend import EntryCompiler
from ipog_mvmo.numerics.memory import across, matrix, vector

jit = numba.njit(pipeline_class=EntryCompiler, error_model="numpy")
multiply, multiply_transposed = jit(products.multiply), jit(products.multiply_transposed)
solve_shifted, decompose = jit(cholesky.solve_shifted), jit(eigen.decompose)
copy_at = vectors._copy
DIMS = [1, 2, 3, 4, 5, 10, 31, 50, 100]


def padded(array):
    result = matrix(*np.atleast_2d(array).shape)
    result[:, : array.shape[-1]] = array
    return result if array.ndim == 2 else result[0]


def with_spectrum(values):
    basis = np.linalg.qr(np.random.default_rng(0).normal(size=(len(values),) * 2)).Q
    product = basis * values @ basis.T
    return (product + product.T) / 2


@pytest.mark.parametrize("dim", DIMS)
def test_products_agree_with_numpy_and_do_not_depend_on_the_batch(dim):
    rng = np.random.default_rng(dim)
    left, right = rng.normal(size=(7, dim)), rng.normal(size=(dim, dim))
    batch, alone, gram = matrix(7, dim), matrix(1, dim), matrix(dim, dim)
    multiply(batch, padded(left), padded(right))
    multiply(alone, padded(left[:1]), padded(right))
    multiply_transposed(gram, padded(left), padded(left))
    np.testing.assert_allclose(batch[:, :dim], left @ right, atol=1e-13)
    np.testing.assert_allclose(gram[:, :dim], left.T @ left, atol=1e-13)
    np.testing.assert_array_equal(alone[0], batch[0])


@pytest.mark.parametrize("dim", DIMS)
def test_cholesky_solve_agrees_with_scipy(dim):
    a, rng = with_spectrum(np.logspace(0, 4, dim)), np.random.default_rng(dim)
    shift, right_side, x = rng.random(dim), rng.normal(size=dim), vector(dim)
    assert solve_shifted(x, padded(a), padded(shift), padded(right_side), matrix(dim, dim))
    expected = scipy.linalg.solve(a + np.diag(shift), right_side, assume_a="pos")
    np.testing.assert_allclose(x[:dim], expected, atol=1e-11)


def test_cholesky_refuses_an_indefinite_matrix():
    a = padded(with_spectrum(np.array([1.0, -1.0, 2.0])))
    assert not solve_shifted(vector(3), a, vector(3), vector(3), matrix(3, 3))


@pytest.mark.parametrize("dim", DIMS)
@pytest.mark.parametrize(
    "make",
    [
        lambda dim: with_spectrum(np.logspace(-14, 0, dim)),
        lambda dim: with_spectrum(np.linspace(-1, 1, dim)),
        lambda dim: with_spectrum(np.arange(dim) % 2.0),
        np.eye,
    ],
    ids=["ill-conditioned", "indefinite", "repeated", "identity"],
)
def test_eigen_agrees_with_scipy(dim, make):
    a, result = make(dim), eigen.allocate_eigen(dim)
    decompose(result, padded(a))
    values, vectors = result.values[:dim], result.vectors[:, :dim]
    np.testing.assert_allclose(np.sort(values), scipy.linalg.eigvalsh(a), atol=2e-14)
    np.testing.assert_allclose(vectors @ vectors.T, np.eye(dim), atol=2e-14)
    np.testing.assert_allclose(vectors.T * values @ vectors, a, atol=2e-14)


@numba.njit(pipeline_class=EntryCompiler)
def copy_across(out, source, end):
    across(0, end, copy_at, (out, source))


@pytest.mark.parametrize("end", range(1, 18))
def test_wide_registers_cover_just_what_narrow_lanes_would(end):
    out = np.zeros(32)
    copy_across(out, np.ones(32), end)
    assert out.sum() == -(-end // 4) * 4
