"""A benchmark function as users see it, assembled from its definition and the constants."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ipog_mvmo.benchmarks.suites.cec2013 import composition, transforms
from ipog_mvmo.benchmarks.suites.cec2013.definitions import DEFINITIONS, Definition
from ipog_mvmo.benchmarks.suites.cec2013.program import BLOCK, Program
from ipog_mvmo.benchmarks.suites.cec2013.recipes import Component
from ipog_mvmo.numerics.memory import Array, matrix, zeros

VARIANTS = ("cec2013", "cec2013-origin")
DIMENSIONS = (2, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100)
OPTIMA = {n: 100.0 * (n - 15 if n <= 14 else n - 14) for n in DEFINITIONS}

# The organisers' shift_data.txt and M_D<D>.txt, value for value.
CONSTANTS_FILE = Path(__file__).with_name("cec2013_constants.npz")


class Cec2013Function:
    """One function in one dimension. Call it with a point or an (n, D) array."""

    def __init__(self, function: int, dim: int, suite: str) -> None:
        self.function, self.dim, self.suite = function, dim, suite
        self.name = DEFINITIONS[function].name
        self.f_opt = OPTIMA[function]
        self.bounds = np.tile([-100.0, 100.0], (dim, 1))
        self.evaluator = Program(dim)
        self.x_opt = _optimum(0, dim).copy()
        if suite == "cec2013-origin":
            _move_optimum_to_origin(self.evaluator)
            self.x_opt[:] = 0.0
        _assemble(self.evaluator, DEFINITIONS[function], self.f_opt)

    def __call__(self, x: ArrayLike) -> Any:
        points = np.asarray(x, dtype=np.float64)
        if points.ndim == 1 and len(points) == self.dim:
            return self.evaluator.value_at(points)
        if points.ndim != 2 or points.shape[1] != self.dim:
            raise ValueError(
                f"{self!r} takes shape ({self.dim},) or (n, {self.dim}), not {points.shape}."
            )
        return self.evaluator(points)

    def __reduce__(self) -> tuple[Any, ...]:
        # The program holds addresses, which mean nothing in a copy.
        return cec2013, (self.function, self.dim, self.suite)

    def __repr__(self) -> str:
        return f"cec2013(function={self.function}, dim={self.dim}, suite={self.suite!r})"


def cec2013(function: int, dim: int, suite: str = "cec2013") -> Cec2013Function:
    """Return one function of the CEC 2013 benchmark.

    Args:
        function: its number, 1 to 28.
        dim: 2, 5, or a multiple of 10 up to 100.
        suite: "cec2013-origin" gives f(x + x_opt), the same landscape with its optimum at 0.

    Returns:
        A callable that maps a point to a float, or an (n, dim) array to n values. It has the
        attributes `name`, `dim`, `bounds` (dim, 2), `x_opt` and its least value `f_opt`.
    """
    if isinstance(function, bool) or function not in list(DEFINITIONS):
        raise ValueError(f"CEC 2013 has functions 1 to 28, not {function!r}.")
    if dim not in DIMENSIONS:
        raise ValueError(f"CEC 2013 is defined for the dimensions {DIMENSIONS}, not {dim!r}.")
    if suite not in VARIANTS:
        raise ValueError(f"The suite must be one of {VARIANTS}, not {suite!r}.")
    return Cec2013Function(int(function), int(dim), suite)


@cache
def _constant(name: str) -> Array:
    with np.load(CONSTANTS_FILE) as tables:
        return np.asarray(tables[name])


def _optimum(component: int, dim: int) -> Array:
    """The organisers' program reads the shift file as one flat list, not row by row."""
    return _constant("shift_data")[component * dim : (component + 1) * dim]


def _move_optimum_to_origin(program: Program) -> None:
    moved = program.keep(matrix(BLOCK, program.dim))
    table = program.rows(-_optimum(0, program.dim))
    program.add(transforms.shift, table, 1.0, source=program.points, target=moved)
    program.points = moved


def _assemble(program: Program, definition: Definition, minimum: float) -> None:
    scratch = zeros(2 * composition.WEIGHTS)
    for k, recipe in enumerate(definition.components):
        optimum = _optimum(k, program.dim)
        rotations = _constant(f"M_D{program.dim}")[k : k + 2] if definition.rotated else None
        recipe(Component(program, optimum, rotations, program.keep(scratch[k * BLOCK :])))
        if definition.sigmas:
            weights = program.keep(scratch[composition.WEIGHTS + k * BLOCK :])
            table = program.rows(optimum)
            program.add(composition.squared_distance, table, source=program.points, target=weights)
    mixture = zeros(2, composition.SIGMAS)
    mixture[:, : len(definition.sigmas)] = definition.lambdas, definition.sigmas
    last = composition.blend if definition.sigmas else composition.add_minimum
    program.add_last(last, program.keep(mixture), minimum, program.keep(scratch))
