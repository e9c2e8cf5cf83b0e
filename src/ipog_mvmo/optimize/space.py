"""The variables of a call: bounds in a row, or a dict of named ones."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ipog_mvmo.algorithms.options import as_json
from ipog_mvmo.evaluation.bounds import check_bounds, check_integrality, check_steps, check_x0
from ipog_mvmo.evaluation.user_function import UserCallable
from ipog_mvmo.evaluation.variables import Choice, Integer, Real
from ipog_mvmo.numerics.memory import Array
from ipog_mvmo.text.names import match_name


def space_of(bounds: Any, integrality: ArrayLike | None = None, x0: Any = None) -> "Space":
    """Check the bounds that a user gives."""
    if not isinstance(bounds, Mapping):
        return Space(bounds, integrality, x0)
    if integrality is not None:
        raise ValueError("With a dict of variables, write Integer(...) in place of integrality.")
    return NamedSpace(bounds)


class Space:
    """Variables that the user sees as an array. Algorithms always do."""

    def __init__(self, bounds: Any, integrality: ArrayLike | None = None, x0: Any = None) -> None:
        self._given = self.bounds = check_bounds(bounds, x0)
        self.steps: Array | None = None
        if integrality is not None:
            self.bounds, self.steps = check_integrality(integrality, self.bounds)
        self.columns = [f"x{j}" for j in range(len(self.bounds))]  # Of a log.
        self.kinds: dict[str, Any] = {}  # For an Objective.

    def describe(self) -> dict[str, Any]:
        """Return what a log must agree with."""
        discrete = np.flatnonzero(0 if self.steps is None else self.steps)
        return {"bounds": self.bounds.tolist(), "integrality": discrete.tolist(), "variables": None}

    def numbers(self, point: Any) -> Array:
        """Return a user's point as an array, or raise ValueError."""
        return np.clip(check_x0(point, self._given), *self.bounds.T)

    def natural(self, x: Array) -> Any:
        """Return a point as the user sees it."""
        return x

    def adapt(self, function: UserCallable) -> UserCallable:
        """Return a function of the user's points as one of arrays."""
        return function

    def gradient(self, returned: Any) -> Any:
        """Return a user's gradient in the order of the variables."""
        return returned

    def cells(self, x: Array) -> list[Any]:
        """Return a point as a log has it."""
        return list(x.tolist())

    def from_cells(self, cells: list[str]) -> Array:
        """Undo `cells`."""
        return np.array(list(map(float, cells)))


class NamedSpace(Space):
    """Variables that the user sees as a dict. A choice is its index to an algorithm."""

    def __init__(self, variables: Mapping[str, Any]) -> None:
        if not variables or not all(isinstance(name, str) and name for name in variables):
            raise ValueError("A dict of variables needs at least one, and a text as each name.")
        self._variables = {name: _as_variable(name, given) for name, given in variables.items()}
        kinds = list(self._variables.values())
        ranges = [
            (0, len(k.values) - 1) if isinstance(k, Choice) else (k.lower, k.upper) for k in kinds
        ]
        super().__init__(ranges)
        self.columns, steps = list(variables), [getattr(kind, "step", 1) for kind in kinds]
        if any(steps):
            self.bounds, self.steps = check_steps(steps, self.bounds)
        self._labels = {j: _labels_of(k) for j, k in enumerate(kinds) if isinstance(k, Choice)}
        self._converters = list(map(_converter, kinds))
        self.kinds = {
            "is_log": [bool(getattr(kind, "log", False)) for kind in kinds],
            "is_choice": [isinstance(kind, Choice) for kind in kinds],
        }

    def describe(self) -> dict[str, Any]:
        details = [
            self._labels.get(j) or float(getattr(kind, "step", 1) or 0)
            for j, kind in enumerate(self._variables.values())
        ]
        return super().describe() | {"variables": list(zip(self.columns, details, strict=True))}

    def numbers(self, point: Any) -> Array:
        if not isinstance(point, Mapping):
            raise ValueError(f"A point is a dict with the keys {self.columns}, not {point!r}.")
        for name in point.keys() - set(self.columns):
            match_name(name, self.columns, "variable")
        if missing := [name for name in self.columns if name not in point]:
            raise ValueError(f"The point has no value for {', '.join(missing)}.")
        return np.array([_number(n, kind, point[n]) for n, kind in self._variables.items()], float)

    def natural(self, x: Array) -> dict[str, Any]:
        parts = zip(self.columns, self._converters, x.tolist(), strict=True)
        if x.ndim == 2:  # With vectorized=True.
            return {name: np.array(list(map(convert, row))) for name, convert, row in parts}
        return {name: convert(number) for name, convert, number in parts}

    def adapt(self, function: UserCallable) -> UserCallable:
        return partial(_with_names, self, function) if callable(function) else function

    def gradient(self, returned: Any) -> Any:
        if not isinstance(returned, Mapping):
            return returned
        is_real = np.ones(len(self.columns), bool) if self.steps is None else self.steps == 0
        return [
            returned[name] if real else 0.0
            for name, real in zip(self.columns, is_real, strict=True)
        ]

    def cells(self, x: Array) -> list[Any]:
        values = enumerate(self.natural(x).values())
        return [self._labels[j][int(x[j])] if j in self._labels else value for j, value in values]

    def from_cells(self, cells: list[str]) -> Array:
        for j, labels in self._labels.items():
            if cells[j] not in labels:
                raise ValueError(f"{cells[j]!r} is no value of {self.columns[j]}")
        indices = {j: each.index(cells[j]) for j, each in self._labels.items()}
        return np.array([float(indices.get(j, cell)) for j, cell in enumerate(cells)])


def _as_variable(name: str, given: Any) -> Real | Integer | Choice:
    if isinstance(given, Real | Integer | Choice):
        return given
    if isinstance(given, tuple) and len(given) == 2 and all(isinstance(n, Number) for n in given):
        return Real(*given)
    raise ValueError(
        f"{name} must be a Real, an Integer, a Choice or (lower, upper), not {given!r}."
    )


def _converter(kind: Real | Integer | Choice) -> Callable[[float], Any]:
    if isinstance(kind, Choice):
        by_index: dict[float, Any] = dict(enumerate(kind.values))
        return by_index.__getitem__
    return int if isinstance(kind, Integer) else float


def _number(name: str, kind: Real | Integer | Choice, value: Any) -> float:
    if isinstance(kind, Choice):
        for same in (
            lambda v: v is value,
            lambda v: repr(v) == repr(value),
            lambda v: np.array_equal(v, value),
        ):
            if found := [k for k, each in enumerate(kind.values) if same(each)]:
                return found[0]
    elif isinstance(value, int | float | np.number) and kind.lower <= value <= kind.upper:
        count = (float(value) - kind.lower) / (getattr(kind, "step", 1) or math.inf)
        if abs(count - round(count)) < 1e-6:
            return float(value)
    raise ValueError(f"{name} = {value!r} is no value of {kind}.")


def _labels_of(choice: Choice) -> list[str]:
    """Return a distinct text for each value, which a spreadsheet takes for no formula."""
    texts = [str(as_json(getattr(value, "__name__", value))) for value in choice.values]
    if len(set(texts)) < len(texts):
        texts = [f"{k}: {text}" for k, text in enumerate(texts)]
    pairs = zip(texts, choice.values, strict=True)
    return [f"'{t}" if t[:1] in "=+-@\t\r'" and not isinstance(v, Number) else t for t, v in pairs]


def _with_names(space: Space, function: UserCallable, x: Array, *args: Any) -> Any:
    return function(space.natural(x), *args)
