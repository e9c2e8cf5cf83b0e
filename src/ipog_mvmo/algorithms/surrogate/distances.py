"""Distances from many points to a fixed set, and the Matern 5/2 kernel of them."""

import math

import numpy as np

from ipog_mvmo.numerics.compiler import entry
from ipog_mvmo.numerics.dense import multiply_padded
from ipog_mvmo.numerics.elementary import exp
from ipog_mvmo.numerics.lanes import NARROW, maximum, minimum, sqrt
from ipog_mvmo.numerics.memory import Array, load, matrix, store


class Distances:
    """Compares the rows of other matrices with these `points`."""

    def __init__(self, points: Array) -> None:
        self.points, self._count = points, len(points)
        table = matrix(points.shape[1] + 1, len(points))
        self._doubled, self._norms = table[:-1], table[-1]
        self._doubled[:, : self._count] = 2 * points.T
        self._norms[: self._count] = (points * points).sum(axis=1)

    def _squares(self, others: Array) -> Array:
        squares = matrix(len(others), self._count)
        multiply_padded(squares, np.array(others, order="C"), self._doubled)
        _subtract_from_norms(squares, (others * others).sum(axis=1), self._norms)
        return squares

    def to_nearest(self, others: Array) -> Array:
        """Return each one's squared distance from the nearest point."""
        nearest = np.empty(len(others))
        _least_of_each_row(nearest, self._squares(others), self._count)
        return nearest

    def matern(self, others: Array) -> tuple[Array, Array]:
        """Return padded rows of the kernel, and of -6/5 of its slope by the squared distance."""
        kernel = self._squares(others)
        falls = np.empty_like(kernel)
        _matern(kernel, falls)
        return kernel, falls


@entry
def _subtract_from_norms(products: Array, of_rows: Array, of_columns: Array) -> None:
    for i in range(len(products)):
        for j in range(0, len(of_columns), NARROW):
            square = of_rows[i] + load(of_columns, j) - load(products[i], j)
            store(products[i], j, maximum(0.0, square))


@entry
def _least_of_each_row(out: Array, rows: Array, count: int) -> None:
    for i in range(len(rows)):
        least = math.inf
        for j in range(count):
            least = min(least, rows[i, j])
        out[i] = least


@entry
def _matern(squares: Array, falls: Array) -> None:
    for j in range(0, squares.size, NARROW):
        distance = minimum(200.0, sqrt(5.0 * load(squares, j)))
        decay = exp(-distance)
        store(squares, j, (1.0 + distance * (1.0 + distance / 3.0)) * decay)
        store(falls, j, (1.0 + distance) * decay)
