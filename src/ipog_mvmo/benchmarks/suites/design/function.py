"""A design problem as users and as compiled code see it."""

from functools import cache
from typing import Any

import numpy as np
from numba.core import types
from numpy.typing import ArrayLike

from ipog_mvmo.benchmarks.suites.design.definitions import DEFINITIONS
from ipog_mvmo.evaluation.evaluators import KERNEL_ARGUMENTS, Binding, RowAllocator
from ipog_mvmo.numerics.calls import address_of, call, caster, floats_at
from ipog_mvmo.numerics.compiler import entry
from ipog_mvmo.numerics.memory import POINTER, Array, Pointer, offset, stride_of
from ipog_mvmo.text.names import match_name

_integers_at = caster(types.CPointer(types.int64))


class DesignProblem:
    """One design problem. `design` describes it."""

    has_constraints = True

    def __init__(self, name: str) -> None:
        self.name, self._definition = name, DEFINITIONS[name]
        variables = self._definition.variables
        self.dim, self.f_opt = len(variables), self._definition.f_opt
        self.bounds = np.array([variable[:2] for variable in variables], np.float64)
        self.steps = np.array([sum(variable[2:]) for variable in variables], np.float64)

    def __repr__(self) -> str:
        return f"design({self.name!r})"

    def __call__(self, x: ArrayLike) -> Any:
        costs = self._evaluate(x)[..., 0]
        return costs if costs.ndim else float(costs)

    def constraints(self, x: ArrayLike) -> Array:
        """Return the array g of a point, or of each row. A design is feasible if every g <= 0."""
        return self._evaluate(x)[..., 1:]

    def _evaluate(self, x: ArrayLike) -> Array:
        points = np.ascontiguousarray(x, np.float64)
        if points.ndim not in (1, 2) or points.shape[-1] != self.dim:
            raise ValueError(
                f"{self!r} takes shape ({self.dim},) or (n, {self.dim}), not {points.shape}."
            )
        rows = np.empty((*points.shape[:-1], 1 + self._definition.constraints))
        flat_points, flat_rows = points.reshape(-1, self.dim), rows.reshape(-1, rows.shape[-1])
        _evaluate_rows(self._formula(), flat_points, flat_rows)
        return rows

    def _formula(self) -> int:
        return _address_of_formula(self.name)

    def bind(self, points: Array, values: Array, allocate: RowAllocator) -> Binding:
        """Return the compiled kernel."""
        rows = allocate(self._definition.constraints)
        context = np.array([self._formula(), rows.ctypes.data, rows.shape[1]], np.int64)
        return Binding(address_of(_kernel, *KERNEL_ARGUMENTS), context.ctypes.data, context)


@cache
def _address_of_formula(name: str) -> int:
    return address_of(DEFINITIONS[name].formula, POINTER, POINTER)


@entry
def _evaluate_rows(formula: int, points: Array, rows: Array) -> None:
    for i in range(len(points)):
        call(formula, (offset(points[i], 0), offset(rows[i], 0)))


@entry
def _kernel(address: int, points: Pointer, values: Pointer, count: int, dim: int) -> None:
    context = _integers_at(address)
    formula, rows, columns = context[0], floats_at(context[1]), context[2]
    for i in range(count):
        call(formula, (offset(points, i * stride_of(dim)), offset(rows, i * columns)))
        values[i] = rows[i * columns]


def design(name: str) -> DesignProblem:
    """Return one of the constrained engineering design problems.

    Parameters
    ----------
    name : str
        Such as ``"spring"`` or ``"welded-beam"``. ``ipog-mvmo list design`` has all 14.

    Returns
    -------
    callable
        ``p(x)`` is the cost, and ``p.constraints(x)`` the array g, which must be at most 0. Both
        take x as it is, without rounding. ``p.bounds`` is a (D, 2) array, and ``p.f_opt`` the best
        known cost. ``p.steps`` has 0 for a real variable; a discrete one takes lower + k step.

    Examples
    --------
    >>> from ipog_mvmo.benchmarks import design
    >>> p, x = design("three-bar-truss"), [0.7887, 0.4083]
    >>> round(p(x), 2), bool(p.constraints(x).max() <= 0)
    (263.91, True)
    """
    return DesignProblem(match_name(name, DEFINITIONS, "design problem"))
