"""A benchmark function as users see it, assembled from its definition and the constants."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ipog_mvmo.benchmarks.steps import transforms
from ipog_mvmo.benchmarks.steps.compiled_function import CompiledFunction
from ipog_mvmo.benchmarks.steps.composition import Mixture, compose
from ipog_mvmo.benchmarks.steps.program import BLOCK, Program
from ipog_mvmo.benchmarks.suites.cec2013.definitions import DEFINITIONS, Definition
from ipog_mvmo.benchmarks.suites.cec2013.recipes import Component
from ipog_mvmo.numerics.memory import Array, matrix

VARIANTS = ("cec2013", "cec2013-origin")
DIMENSIONS = (2, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100)
OPTIMA = {n: 100.0 * (n - 15 if n <= 14 else n - 14) for n in DEFINITIONS}

# The organisers' shift_data.txt and M_D<D>.txt, value for value.
CONSTANTS_FILE = Path(__file__).with_name("cec2013_constants.npz")


class Cec2013Function(CompiledFunction):
    """A function of CEC 2013, as `cec2013` returns it.

    Call it with a point for a float, or with an (n, dim) array for n values. A point's value is
    bitwise identical in both. Outside the bounds the function may overflow.

    Attributes
    ----------
    name : str
    dim : int
    bounds : ndarray of shape (dim, 2)
    x_opt : ndarray of shape (dim,)
        The global minimum.
    f_opt : float
        Its value.

    Examples
    --------
    >>> import numpy as np
    >>> from ipog_mvmo.benchmarks import cec2013
    >>> cec2013(1, 10)(np.zeros((5, 10))).shape
    (5,)
    """

    def __init__(self, function: int, dim: int, suite: str) -> None:
        super().__init__(function, dim, suite)
        self.name = DEFINITIONS[function].name
        self.f_opt = OPTIMA[function]
        self.x_opt = _optimum(0, dim).copy()
        if suite == "cec2013-origin":
            _move_optimum_to_origin(self.evaluator)
            self.x_opt[:] = 0.0
        _assemble(self.evaluator, DEFINITIONS[function], self.f_opt)

    def __reduce__(self) -> tuple[Any, ...]:
        # The program holds addresses, which mean nothing in a copy.
        return cec2013, (self.function, self.dim, self.suite)

    def __repr__(self) -> str:
        return f"cec2013(function={self.function}, dim={self.dim}, suite={self.suite!r})"


def cec2013(function: int, dim: int, suite: str = "cec2013") -> Cec2013Function:
    """Return one function of the CEC 2013 benchmark.

    Parameters
    ----------
    function : int
        Its number, 1 to 28.
    dim : int
        2, 5, or a multiple of 10 up to 100.
    suite : {"cec2013", "cec2013-origin"}
        The second gives f(x + x_opt), the same function with its optimum at the origin.

    Returns
    -------
    Cec2013Function

    Examples
    --------
    >>> from ipog_mvmo.benchmarks import cec2013
    >>> f = cec2013(function=9, dim=30)
    >>> f.name, f(f.x_opt)
    ('rotated Weierstrass', -600.0)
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
    """Return a component's shift vector.

    The organisers' program reads the shift file as one flat list, not row by row.
    """
    return _constant("shift_data")[component * dim : (component + 1) * dim]


def _move_optimum_to_origin(program: Program) -> None:
    moved = program.keep(matrix(BLOCK, program.dim))
    table = program.rows(-_optimum(0, program.dim))
    program.add(transforms.shift, table, 1.0, source=program.points, target=moved)
    program.points = moved


def _assemble(program: Program, definition: Definition, minimum: float) -> None:
    optima = [_optimum(k, program.dim) for k in range(len(definition.components))]

    def add_component(k: int, target: int) -> None:
        rotations = _constant(f"M_D{program.dim}")[k : k + 2] if definition.rotated else None
        definition.components[k](Component(program, optima[k], rotations, target))

    compose(program, add_component, optima, Mixture(definition.lambdas, definition.sigmas), minimum)
