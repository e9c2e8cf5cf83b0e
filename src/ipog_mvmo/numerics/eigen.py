"""Eigenvalues and eigenvectors of a symmetric matrix. LAPACK's rounding would depend on the CPU.

Householder reflections make the matrix tridiagonal, and implicit QL steps make it diagonal.
"""

from typing import NamedTuple

from ipog_mvmo.numerics.compiler import inline, routine
from ipog_mvmo.numerics.lanes import NARROW, fma, sqrt, where
from ipog_mvmo.numerics.memory import Array, Load, across, first_lanes, load, matrix, store, vector
from ipog_mvmo.numerics.products import combine_corner
from ipog_mvmo.numerics.vectors import (
    add_scaled,
    add_scaled_at,
    add_two_at,
    dot,
    fill,
    scale,
    set_identity,
)

_EPSILON = 2.220446049250313e-16
_MAX_STEPS = 50  # Per eigenvalue. Two or three are usual; the limit ends the loop on NaN.


class Eigen(NamedTuple):
    """A decomposition, in no particular order, and the space to compute it."""

    values: Array
    vectors: Array  # One a row.
    reflectors: Array
    off_diagonal: Array
    image: Array


def allocate_eigen(dim: int) -> Eigen:
    """Allocate a decomposition."""
    return Eigen(vector(dim), matrix(dim, dim), matrix(dim, dim), vector(dim), vector(dim))


@routine
def decompose(eigen: Eigen, symmetric: Array) -> None:
    """Decompose the matrix, of which only the upper triangle is read."""
    dim = len(symmetric)
    for i in range(dim):
        for j in range(i, dim):
            eigen.reflectors[i, j] = eigen.reflectors[j, i] = symmetric[i, j]
    _tridiagonalise(eigen.reflectors, eigen.values, eigen.off_diagonal, eigen.image)
    _accumulate_reflections(eigen.vectors, eigen.reflectors, eigen.image)
    _diagonalise(eigen.values, eigen.off_diagonal, eigen.vectors)


@inline
def _tridiagonalise(work: Array, diagonal: Array, off_diagonal: Array, image: Array) -> None:
    """Leave in row k of `work` the v of the k-th reflection I - v v^T."""
    dim, stride = work.shape
    for k in range(dim):
        v = work[k]
        diagonal[k] = v[k]
        for j in range(0, k + 1, NARROW):
            store(v, j, where(first_lanes(k + 1 - j), 0.0, load(v, j)))
        length = sqrt(dot(v, v, dim))
        if k >= dim - 2 or length == 0.0:
            off_diagonal[k] = v[k + 1]
            fill(v, 0.0)
            continue
        off_diagonal[k] = -length if v[k + 1] > 0.0 else length
        v[k + 1] -= off_diagonal[k]
        scale(v, 1.0 / sqrt(length * abs(v[k + 1])), v)
        fill(image, 0.0)
        combine_corner(image, v, work, k + 1, dim)
        add_scaled(image, image, -0.5 * dot(v, image, dim), v)
        for i in range(k + 1, dim):
            across((k + 1) & -NARROW, stride, add_two_at, (work[i], -v[i], image, -image[i], v))


@inline
def _accumulate_reflections(basis: Array, reflectors: Array, image: Array) -> None:
    dim, stride = basis.shape
    set_identity(basis, dim, 1.0)
    for k in range(dim - 3, -1, -1):
        v = reflectors[k]
        combine_corner(image, v, basis, k + 1, dim)
        for i in range(k + 1, dim):
            across((k + 1) & -NARROW, stride, add_scaled_at, (basis[i], basis[i], -v[i], image))
    for i in range(dim):
        for j in range(i):
            basis[i, j], basis[j, i] = basis[j, i], basis[i, j]


@inline
def _diagonalise(d: Array, e: Array, basis: Array) -> None:
    dim = len(basis)
    for low in range(dim):
        for _ in range(_MAX_STEPS):
            high = low
            while high < dim - 1 and abs(e[high]) > _EPSILON * (abs(d[high]) + abs(d[high + 1])):
                high += 1
            if high == low:
                break
            _ql_step(d, e, basis, low, high)


@inline
def _ql_step(d: Array, e: Array, basis: Array, low: int, high: int) -> None:
    """Chase the bulge of a Wilkinson shift from row `high` up to row `low`."""
    gap = (d[low + 1] - d[low]) / (2.0 * e[low])
    root = sqrt(fma(gap, gap, 1.0))
    pivot = d[high] - d[low] + e[low] / (gap + root if gap >= 0.0 else gap - root)
    sine, cosine, moved = 1.0, 1.0, 0.0
    for i in range(high - 1, low - 1, -1):
        bulge, coupling = sine * e[i], cosine * e[i]
        square = fma(bulge, bulge, pivot * pivot)
        radius = sqrt(square)
        e[i + 1] = radius
        if square == 0.0:  # The matrix has split here.
            d[i + 1] -= moved
            e[high] = 0.0
            return
        reciprocal = 1.0 / square  # It need not wait for the square root.
        sine, cosine = bulge * reciprocal * radius, pivot * reciprocal * radius
        lower = d[i + 1] - moved
        mixed = fma(d[i] - lower, sine, 2.0 * coupling * cosine)
        moved = sine * mixed
        d[i + 1] = lower + moved
        pivot = fma(cosine, mixed, -coupling)
        across(0, basis.shape[1], _rotate_rows, (basis[i], basis[i + 1], sine, cosine))
    d[low] -= moved
    e[low] = pivot
    e[high] = 0.0


@inline
def _rotate_rows(
    load: Load, j: int, upper: Array, lower: Array, sine: float, cosine: float
) -> None:
    a, b = load(upper, j), load(lower, j)
    store(upper, j, fma(cosine, a, -sine * b))
    store(lower, j, fma(sine, a, cosine * b))
