"""Solve a symmetric positive definite system. LAPACK's rounding would depend on the CPU."""

from ipog_mvmo.numerics.compiler import inline, routine
from ipog_mvmo.numerics.lanes import NARROW, fma, sqrt, where
from ipog_mvmo.numerics.memory import Array, first_lanes, load, offset, store
from ipog_mvmo.numerics.products import multiply_strided


@routine
def solve_shifted(
    out: Array, symmetric: Array, diagonal: Array, right_side: Array, factor: Array
) -> bool:
    """Solve (symmetric + diag(diagonal)) out = right_side; False if it is not positive definite.

    `factor` is scratch space of the matrix's shape. It receives U, with U^T U the matrix. The
    right side is kept in the spare column, which makes the forward substitution free.
    """
    dim, stride = symmetric.shape
    for first in range(0, dim, NARROW):
        rows = min(NARROW, dim - first)
        above, sizes = offset(factor, first), (rows, first, stride - first)
        multiply_strided(offset(factor[first], first), above, (1, stride), above, stride, sizes)
        for i in range(first, first + rows):
            if not _finish_row(factor, i, symmetric[i], diagonal[i], right_side[i]):
                return False
    for i in range(dim):
        out[i] = factor[i, dim]
    _substitute_backwards(out, factor)
    return True


@inline
def _substitute_backwards(out: Array, factor: Array) -> None:
    """Solve U x = out in place. Rows above a block of four unknowns take them in one pass."""
    for end in range(len(factor), 0, -4):
        top = max(end - 4, 0)
        for i in range(end - 1, top - 1, -1):
            out[i] *= factor[i, i]
            for k in range(top, i):
                out[k] = fma(-out[i], factor[k, i], out[k])
        a, b, c, d = -out[top], -out[top + 1], -out[top + 2], -out[top + 3]
        for k in range(top):
            rest = fma(c, factor[k, top + 2], fma(d, factor[k, top + 3], out[k]))
            out[k] = fma(a, factor[k, top], fma(b, factor[k, top + 1], rest))


@routine
def _finish_row(factor: Array, i: int, row: Array, shift: float, right_side: float) -> bool:
    """Turn what earlier blocks of rows contribute to row i into row i of U.

    The diagonal is stored as its reciprocal.
    """
    dim, stride = factor.shape
    first = i & -NARROW
    pivot = row[i] + shift - factor[i, i]
    for k in range(first, i):
        pivot = fma(-factor[k, i], factor[k, i], pivot)
    if not pivot > 0.0:
        return False
    reciprocal = 1.0 / sqrt(pivot)
    for j in range(first, stride, NARROW):
        rest = where(first_lanes(dim - j), load(row, j), right_side) - load(factor[i], j)
        for k in range(first, i):
            rest = fma(-factor[k, i], load(factor[k], j), rest)
        store(factor[i], j, rest * reciprocal)
    factor[i, i] = reciprocal
    return True
