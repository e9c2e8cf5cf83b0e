"""Small dense algebra for code in Python, in a fixed order. BLAS's would depend on the CPU."""

import numpy as np

from ipog_mvmo.numerics.cholesky import solve_shifted
from ipog_mvmo.numerics.compiler import entry
from ipog_mvmo.numerics.elementary import log
from ipog_mvmo.numerics.memory import Array, matrix


def dot(left: Array, right: Array) -> Array:
    """Return the product of a vector or matrix with a vector, summed from left to right."""
    return np.add.accumulate(left * right, axis=-1)[..., -1]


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
