"""A function of CEC 2014, 2017 or 2022, assembled from its definition and the constants."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from ipog_mvmo.benchmarks.steps import transforms
from ipog_mvmo.benchmarks.steps.compiled_function import CompiledFunction
from ipog_mvmo.benchmarks.steps.composition import Mixture, add_parts, compose
from ipog_mvmo.benchmarks.steps.program import BLOCK, Program
from ipog_mvmo.benchmarks.steps.regrouping import add_pick, add_rotation
from ipog_mvmo.benchmarks.suites.later_cec.definitions import (
    DEFINITIONS,
    DIMENSIONS,
    LEVY_OFF_CENTRE,
    LUNACEK,
    OPTIMA,
    SCHAFFER_F7,
    Base,
    Composition,
    Hybrid,
    components_of,
)
from ipog_mvmo.numerics.memory import Array, Indices, matrix, zeros

# The organisers' shifts, rotations and shuffles, value for value. LICENSES/ has their terms.
CONSTANTS_FILE = Path(__file__).with_name("constants.npz")


class LaterCecFunction(CompiledFunction):
    """A function of CEC 2014, 2017 or 2022."""

    def __init__(self, function: int, dim: int, suite: str) -> None:
        numbers = list(DEFINITIONS[suite])
        if isinstance(function, bool) or function not in numbers:
            raise ValueError(f"{suite} has the functions {numbers}, not {function!r}.")
        if dim not in DIMENSIONS[suite]:
            raise ValueError(f"{suite} has the dimensions {DIMENSIONS[suite]}, not {dim!r}.")
        super().__init__(int(function), int(dim), suite)
        definition, name = DEFINITIONS[suite][self.function], f"{suite}_F{self.function}"
        with np.load(CONSTANTS_FILE) as constants:
            shifts = constants[f"{name}_shift"][:, : self.dim]
            rotations = constants[f"{name}_D{self.dim}_rotation"]
            shuffles = constants.get(f"{name}_D{self.dim}_shuffle")

        def add_component(k: int, target: int) -> None:
            component = components_of(definition)[k]
            if isinstance(component, Hybrid):
                _add_hybrid(self.evaluator, component, shifts[k], rotations[k], shuffles[k], target)
            else:
                _add_base(self.evaluator, component, shifts[k], rotations[k], target)

        self.name = definition.name if isinstance(definition, Base) else _name_of_mix(definition)
        self.f_opt, self.x_opt = OPTIMA[suite][self.function], shifts[0].copy()
        if definition is LEVY_OFF_CENTRE:
            self.x_opt += np.linalg.solve(rotations[0], np.ones(self.dim))
        mixture = definition.mixture if isinstance(definition, Composition) else Mixture()
        compose(self.evaluator, add_component, list(shifts), mixture, self.f_opt)

    def __reduce__(self) -> tuple[Any, ...]:
        # The program holds addresses, which mean nothing in a copy.
        return LaterCecFunction, (self.function, self.dim, self.suite)

    def __repr__(self) -> str:
        return f"{self.suite}(function={self.function}, dim={self.dim})"


def cec2014(function: int, dim: int) -> LaterCecFunction:
    """Return one function of the CEC 2014 benchmark.

    Parameters
    ----------
    function : int
        Its number, 1 to 30.
    dim : int
        10, 30, 50 or 100.

    Returns
    -------
    callable
        With the attributes of a `Cec2013Function`.

    Examples
    --------
    >>> from ipog_mvmo.benchmarks import cec2014
    >>> f = cec2014(function=1, dim=10)
    >>> f(f.x_opt)
    100.0
    """
    return LaterCecFunction(function, dim, "cec2014")


def cec2017(function: int, dim: int) -> LaterCecFunction:
    """Return one function of the CEC 2017 benchmark.

    Parameters
    ----------
    function : int
        Its number, 1 or 3 to 30, since F2 was withdrawn.
    dim : int
        10, 30, 50 or 100.

    Returns
    -------
    callable
        With the attributes of a `Cec2013Function`.

    Examples
    --------
    >>> from ipog_mvmo.benchmarks import cec2017
    >>> f = cec2017(function=1, dim=10)
    >>> f(f.x_opt)
    100.0
    """
    return LaterCecFunction(function, dim, "cec2017")


def cec2022(function: int, dim: int) -> LaterCecFunction:
    """Return one function of the CEC 2022 benchmark.

    Parameters
    ----------
    function : int
        Its number, 1 to 12.
    dim : int
        10 or 20.

    Returns
    -------
    callable
        With the attributes of a `Cec2013Function`.

    Examples
    --------
    >>> from ipog_mvmo.benchmarks import cec2022
    >>> f = cec2022(function=1, dim=20)
    >>> f(f.x_opt)
    300.0
    """
    return LaterCecFunction(function, dim, "cec2022")


def _name_of_mix(definition: Hybrid | Composition) -> str:
    names = (part.name if isinstance(part, Base) else "a hybrid" for part in definition.parts)
    return f"{type(definition).__name__.lower()} of {', '.join(names)}"


def _add_base(program: Program, base: Base, shift: Array, rotation: Array, target: int) -> None:
    program.add(transforms.shift, program.rows(shift), base.scale, source=program.points)
    if base is LUNACEK:
        program.add(transforms.stretch, program.rows(_signs(shift), BLOCK))
    if base.is_rotated:
        add_rotation(program, rotation)
    _finish(program, base, program.dim, target)


def _add_hybrid(
    program: Program, hybrid: Hybrid, shift: Array, rotation: Array, shuffle: Indices, target: int
) -> None:
    rotated, values = program.keep(matrix(BLOCK, program.dim)), zeros(len(hybrid.parts) * BLOCK)
    program.add(transforms.shift, program.rows(shift), 1.0, source=program.points)
    add_rotation(program, rotation, target=rotated)
    ends = np.cumsum([math.ceil(share * program.dim) for share in hybrid.shares[:-1]])
    order = shuffle.astype(np.int64) - 1
    groups = np.split(order, ends)
    for k, (base, group) in enumerate(zip(hybrid.parts, groups, strict=True)):
        size = len(group)
        # In the organisers' program these two read the start of a vector, not their own group.
        places = order[:size] if base is SCHAFFER_F7 else group
        signs = _signs(shift[:size]) if base is LUNACEK else 1.0
        add_pick(program, rotated, places, base.scale * signs)
        if base is LUNACEK:  # It takes the point before and after a rotation, and here has none.
            program.add(transforms.stretch, program.rows(np.ones(size), BLOCK), dim=size)
        _finish(program, base, size, program.keep(values[k * BLOCK :]))
    program.add(add_parts, number=len(groups), source=program.keep(values), target=target)


def _finish(program: Program, base: Base, dim: int, target: int) -> None:
    table = program.rows(base.row(dim), BLOCK) if base.row else 0
    program.add(base.kernel, table, base.number(dim), target=target, dim=dim)


def _signs(shift: Array) -> Array:
    return np.where(shift < 0, -1.0, 1.0)
