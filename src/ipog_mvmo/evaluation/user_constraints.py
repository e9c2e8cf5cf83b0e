"""Check constraints that are written to SciPy's conventions."""

import reprlib
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ipog_mvmo.evaluation.returned_values import as_reals
from ipog_mvmo.numerics.memory import Array, Indices

EQUALITY_TOLERANCE = 1e-8


class Constraint(NamedTuple):
    """The condition lower <= function(x) <= upper. A limit is one number, or one for each value."""

    name: str
    function: Callable[[Array], Any]
    lower: Array
    upper: Array
    keep_feasible: Array
    is_guard: bool  # Whether any part must be kept feasible.
    is_linear: bool = False  # Then we compute it, and it may be called anywhere.
    matrix: Any = None  # As the user gave it.

    def values(self, x: Array) -> Array:
        """Return the function's values at a point, or in a row for each column of x."""
        count = x.shape[1] if x.ndim == 2 else 1
        size = len(self.lower) * count if len(self.lower) > 1 else None
        shape = f"{len(self.lower)} " if size else ""
        rule = f"{self.name} must return {shape}real numbers for each point"
        returned = self.function(x.copy())
        values = as_reals(returned, size, rule)
        if _has_truth_values(returned) and not np.all((self.lower > 0) & (self.upper >= 1)):
            raise ValueError(
                f"{self.name} returns true or false, but its limits are for a number. Write the "
                "comparison as a difference, such as x[0] - 1 for x[0] >= 1, and mind its sign."
            )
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

    def rounding_violation(self, x: Array) -> float:
        """Return how far `A @ x`, whose sums round in another order than ours, passes a limit."""
        if self.matrix is None:
            return 0.0
        values = np.ravel(self.matrix @ x)
        excess = np.maximum(self.lower - values, values - self.upper)
        return float(excess.max(where=self.lower < self.upper, initial=0.0))


def _has_truth_values(returned: Any) -> bool:
    if isinstance(returned, list | tuple):
        return any(map(_has_truth_values, returned))
    return isinstance(returned, bool) or getattr(returned, "dtype", None) == np.bool_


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
        places = np.argsort(matrix == 0, kind="stable")[:, : max((matrix != 0).sum(1).max(), 1)]
        function = partial(_product, np.take_along_axis(matrix, places, axis=1), places.copy())
        size = len(matrix)
    elif hasattr(given, "fun"):
        function, size = given.fun, 1
    constraint = _with_limits(name, function, size, (given.lb, given.ub, given.keep_feasible))
    return constraint._replace(
        is_linear=not hasattr(given, "fun"), matrix=getattr(given, "A", None)
    )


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


def _product(coefficients: Array, places: Indices, x: Array) -> Array:
    """Multiply by each row's nonzero coefficients in a fixed order, which BLAS does not keep."""
    if x.ndim == 2:
        return np.column_stack([_product(coefficients, places, point) for point in x.T])
    return np.cumsum(coefficients * x[places], axis=1)[:, -1].copy()


def _call(function: Callable[..., Any], args: tuple[Any, ...], x: Array) -> Any:
    return function(x, *args)
