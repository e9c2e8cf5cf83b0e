"""Check constraints that are written to SciPy's conventions, and turn them into g(x) <= 0."""

import reprlib
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ipog_mvmo.evaluation.returned_values import as_reals
from ipog_mvmo.numerics.memory import Array

EQUALITY_TOLERANCE = 1e-8


class Constraint(NamedTuple):
    """The condition lower <= function(x) <= upper. A limit is one number, or one for each value."""

    name: str
    function: Callable[[Array], Any]
    lower: Array
    upper: Array
    keep_feasible: Array
    is_guard: bool  # Whether any part must be kept feasible.

    def values(self, x: Array) -> Array:
        """Return the function's values at a point, or in a row for each column of x."""
        count = x.shape[1] if x.ndim == 2 else 1
        size = len(self.lower) * count if len(self.lower) > 1 else None
        shape = f"{len(self.lower)} " if size else ""
        rule = f"{self.name} must return {shape}real numbers for each point"
        returned = self.function(x.copy())
        values = as_reals(returned, size, rule)
        if x.ndim == 1:
            return values
        if count > 1 and np.shape(returned)[-1:] != (count,):
            raise ValueError(f"With vectorized=True, {rule}, one point in each column.")
        return values.reshape(-1, count).T

    def forbids(self, values: Array) -> bool:
        """Return whether these values violate a part that must be kept feasible."""
        slack = np.where(self.lower == self.upper, EQUALITY_TOLERANCE, 0.0)
        holds = (self.lower - slack <= values) & (values <= self.upper + slack)
        return bool(np.any(self.keep_feasible.astype(bool) & ~holds))


def check_constraints(given: Any, dim: int) -> list[Constraint]:
    """Read one of SciPy's constraint objects or dictionaries, or a sequence of them."""
    if given is None:
        return []
    if not isinstance(given, list | tuple | np.ndarray):
        return [_check("The constraint", given, dim)]
    return [_check(f"Constraint {k}", each, dim) for k, each in enumerate(given)]


def _check(name: str, given: Any, dim: int) -> Constraint:
    if isinstance(given, Mapping):
        return _from_dictionary(name, given)
    if not (hasattr(given, "lb") and hasattr(given, "ub")):
        raise TypeError(
            f"{name} must be a NonlinearConstraint, LinearConstraint or Bounds, not "
            f"{reprlib.repr(given)}. For g(x) <= 0, write NonlinearConstraint(g, -np.inf, 0)."
        )
    function: Callable[..., Any] = np.asarray
    size = dim
    if hasattr(given, "A"):
        dense = given.A.toarray() if hasattr(given.A, "toarray") else given.A
        matrix = np.atleast_2d(np.asarray(dense, np.float64))
        if matrix.shape[1] != dim or not np.isfinite(matrix).all():
            raise ValueError(f"{name} needs a finite matrix of {dim} columns, not {matrix.shape}.")
        function, size = partial(_product, matrix), len(matrix)
    elif hasattr(given, "fun"):
        function, size = given.fun, 1
    return _with_limits(name, function, size, (given.lb, given.ub, given.keep_feasible))


def _from_dictionary(name: str, given: Mapping[str, Any]) -> Constraint:
    kind, function = str(given.get("type")).lower(), given.get("fun")
    if kind not in ("eq", "ineq") or given.keys() - {"type", "fun", "jac", "args"}:
        raise ValueError(f"{name} needs the keys `type`, 'eq' or 'ineq', and `fun`: {given!r}.")
    if callable(function):
        function = partial(_call, function, tuple(given.get("args", ())))
    return _with_limits(name, function, 1, (0.0, 0.0 if kind == "eq" else np.inf, False))


def _with_limits(name: str, function: Any, size: int, limits: tuple[Any, ...]) -> Constraint:
    if not callable(function):
        raise TypeError(f"{name} needs a function, not {reprlib.repr(function)}.")
    try:
        arrays = [np.asarray(each, np.float64) for each in limits]
        *arrays, _ = np.broadcast_arrays(*arrays, np.empty(size))
    except (TypeError, ValueError):
        arrays = []
    if not arrays or arrays[0].ndim != 1 or (size > 1 and len(arrays[0]) != size):
        shapes = " and ".join(str(np.shape(each)) for each in limits[:2])
        raise ValueError(
            f"{name} needs one pair of limits for each value, not the shapes {shapes}."
        )
    for lower, upper in zip(*arrays[:2], strict=True):
        if not lower <= upper or lower == np.inf or upper == -np.inf:
            raise ValueError(f"{name} has the lower limit {lower} and the upper limit {upper}.")
    return Constraint(name, function, arrays[0], arrays[1], arrays[2], bool(arrays[2].any()))


def _product(matrix: Array, x: Array) -> Array:
    """Multiply in a fixed order, since the rounding of BLAS depends on the CPU."""
    terms = matrix[:, :, None] * x if x.ndim == 2 else matrix * x
    return np.cumsum(terms, axis=1)[:, -1]


def _call(function: Callable[..., Any], args: tuple[Any, ...], x: Array) -> Any:
    return function(x, *args)


class Inequalities:
    """One g <= 0 for each finite side of each constraint. An equality has two, and a tolerance."""

    def __init__(self, constraints: Sequence[Constraint], first: Sequence[Array]) -> None:
        self._constraints, self._sizes = constraints, list(map(len, first))
        limits = [
            np.broadcast_to([constraint.lower, constraint.upper], (2, size))
            for constraint, size in zip(constraints, self._sizes, strict=True)
        ]
        sides = np.concatenate(limits, axis=1).T
        self._sources, side = np.nonzero(np.isfinite(sides))
        self._limits, self._signs = sides[self._sources, side], 2.0 * side - 1.0
        self._slacks = np.where(sides[:, 0] == sides[:, 1], EQUALITY_TOLERANCE, 0.0)[self._sources]

    def __call__(self, values: Sequence[Array]) -> Array:
        """Return every g, from the values of each constraint's function."""
        for constraint, found, size in zip(self._constraints, values, self._sizes, strict=True):
            if len(found) != size:
                raise ValueError(f"{constraint.name} gave {len(found)} values, and earlier {size}.")
        flat = values[0] if len(values) == 1 else np.concatenate(values)
        return self._signs * (flat[self._sources] - self._limits) - self._slacks

    def violations(self, g: Sequence[float]) -> list[Array]:
        """Return how far each value of each constraint is violated. NaN counts as inf."""
        flat = np.zeros(sum(self._sizes))
        np.maximum.at(flat, self._sources, np.where(np.isnan(g), np.inf, g))
        return np.split(flat, np.cumsum(self._sizes)[:-1])
