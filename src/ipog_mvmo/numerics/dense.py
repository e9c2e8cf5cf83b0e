"""Small dense algebra for code in Python, in a fixed order. BLAS's would depend on the CPU."""

import numpy as np

from ipog_mvmo.numerics.cholesky import solve_shifted
from ipog_mvmo.numerics.compiler import entry
from ipog_mvmo.numerics.elementary import exp, log
from ipog_mvmo.numerics.lanes import NARROW
from ipog_mvmo.numerics.memory import Array, load, matrix, store, vector
from ipog_mvmo.numerics.products import multiply
from ipog_mvmo.numerics.vectors import add_scaled, scale


def dot(left: Array, right: Array) -> Array:
    """Return the product of a vector or matrix with a vector, summed from left to right."""
    return np.add.accumulate(left * right, axis=-1)[..., -1]


def product(left: Array, right: Array) -> Array:
    """Return the product of two matrices."""
    inner, columns = right.shape
    work = matrix(inner + len(left), columns)
    work[:inner, :columns] = right
    multiply_padded(work[inner:], np.array(left, order="C"), work[:inner])
    return work[inner:, :columns]


@entry
def multiply_padded(out: Array, left: Array, right: Array) -> None:
    """Do as `product`, where `out` and `right` already have padded rows, and `left` may."""
    multiply(out, left, right)


def inverse(symmetric: Array) -> Array:
    """Return the inverse of a positive definite matrix, and zeros for any other."""
    work = matrix(len(symmetric), len(symmetric))
    work[:, : len(work)] = symmetric
    return work[:, : len(work)] if _invert(work) else np.zeros_like(symmetric)


@entry
def _invert(a: Array) -> bool:
    """Eliminate in place, as Gauss and Jordan do."""
    for k in range(len(a)):
        pivot, a[k, k] = a[k, k], 1.0
        if not pivot > 0.0:
            return False
        scale(a[k], 1.0 / pivot, a[k])
        for i in range(len(a)):
            if i != k:
                factor, a[i, k] = a[i, k], 0.0
                add_scaled(a[i], a[i], -factor, a[k])
    return True


def exps(numbers: Array) -> Array:
    """Return e to the power of each."""
    return _each(numbers, is_log=False)


def logs(numbers: Array) -> Array:
    """Return the logarithm of each."""
    return _each(numbers, is_log=True)


def _each(numbers: Array, is_log: bool) -> Array:
    work = vector(numbers.size)
    result = work[: numbers.size].reshape(numbers.shape)
    result[...] = numbers
    _exp_or_log(work, is_log)
    return result


@entry
def _exp_or_log(work: Array, is_log: bool) -> None:
    for j in range(0, len(work), NARROW):
        store(work, j, log(load(work, j)) if is_log else exp(load(work, j)))


@entry
def sum_of_logs(numbers: Array) -> float:
    """Return the sum of the logarithms."""
    total = 0.0
    for number in numbers:
        total += log(number)
    return total


def solve_normal(base: Array, rows: Array, weights: Array, right_side: Array) -> Array | None:
    """Solve (base + rows.T diag(weights) rows) x = right_side; None unless positive definite."""
    dim = len(base)
    work = matrix(2 * dim + 2, dim)  # One allocation, which takes longer than the solve.
    system, factor, solution, zero = work[:dim], work[dim:-2], work[-2], work[-1]
    system[:, :dim] = base
    is_solved = _solve_normal(solution, system, rows, weights, right_side, zero, factor)
    return solution[:dim] if is_solved else None


@entry
def _solve_normal(
    out: Array, system: Array, rows: Array, weights: Array, right: Array, zero: Array, factor: Array
) -> bool:
    for k in range(len(rows)):
        for i in range(len(system)):
            weighted = weights[k] * rows[k, i]
            if weighted:  # Most rows are those of a bound.
                for j in range(len(system)):
                    system[i, j] += weighted * rows[k, j]
    return solve_shifted(out, system, zero, right, factor)
