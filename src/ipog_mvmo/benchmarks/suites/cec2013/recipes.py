"""The base functions as sequences of steps. They follow the organisers' program, not their report.

In the comments, y is the shifted and scaled point and M1 and M2 are a component's rotations.
"""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ipog_mvmo.benchmarks.steps import bases, transforms
from ipog_mvmo.benchmarks.steps.program import BLOCK, Kernel, Program
from ipog_mvmo.numerics.elementary import portable_power
from ipog_mvmo.numerics.memory import Array, zeros
from ipog_mvmo.numerics.products import aligned


class Component:
    """Adds the steps of one base function to a program. Without rotations, M1 = M2 = I."""

    def __init__(
        self, program: Program, optimum: Array, rotations: Array | None, target: int
    ) -> None:
        self.program, self.optimum, self.target = program, optimum, target
        self.dim = program.dim
        self.m1: Array | None = None if rotations is None else rotations[0]
        self.m2: Array | None = None if rotations is None else rotations[1]

    def shift(self, scale: float = 1.0) -> None:
        """Add the step y = scale (x - optimum)."""
        table = self.program.rows(self.optimum)
        self.program.add(transforms.shift, table, scale, source=self.program.points)

    def linear(self, *factors: Array | None) -> None:
        """Apply a product of matrices and diagonals in one step."""
        present = [factor for factor in factors if factor is not None]
        if any(factor.ndim == 2 for factor in present):
            self.program.add(transforms.rotate, self.program.keep(aligned(_product(present).T)))
        elif present:
            (diagonal,) = present
            self.program.add(transforms.stretch, self.program.rows(diagonal, BLOCK))

    def oscillate(self) -> None:
        """Add the step T_osz."""
        self.program.add(transforms.oscillate, self.program.keep(zeros(2 * BLOCK)))

    def skew(self, beta: float) -> None:
        """Add the step T_asy."""
        self.program.add(transforms.skew, self.program.rows(beta * _ramp(self.dim), BLOCK))

    def conditioning(self, alpha: float) -> Array:
        """Return the diagonal of Lambda^alpha."""
        return _powers(alpha, self.dim)

    def finish(self, base: Kernel, row: ArrayLike | None = None, number: float = 0.0) -> None:
        """Add the base function."""
        table = 0 if row is None else self.program.rows(row, BLOCK)
        self.program.add(base, table, number, target=self.target)


def _ramp(dim: int) -> Array:
    return np.arange(dim) / (dim - 1)


@cache
def _powers(alpha: float, dim: int) -> Array:
    return np.array([portable_power(float(alpha), float(e / 2)) for e in _ramp(dim)])


def _product(factors: list[Array]) -> Array:
    """Multiply with elementwise operations alone, since BLAS's rounding depends on the CPU."""
    result = factors[-1] if factors[-1].ndim == 2 else np.diag(factors[-1])
    for factor in reversed(factors[:-1]):
        if factor.ndim == 1:
            result = factor[:, None] * result
        else:
            terms = (column[:, None] * row for column, row in zip(factor.T, result, strict=True))
            result = sum(terms, np.zeros_like(factor))
    return result


def _skewed(c: Component, scale: float = 1.0, conditioning: Array | None = None) -> None:
    """Add the steps of M2 conditioning asy(0.5, M1 y)."""
    c.shift(scale)
    c.linear(c.m1)
    c.skew(0.5)
    c.linear(c.m2, conditioning)


def _oscillated(c: Component) -> None:
    """Add the steps of osz(M1 y)."""
    c.shift()
    c.linear(c.m1)
    c.oscillate()


def sphere(c: Component) -> None:
    """Add the steps of the sphere function."""
    c.shift()
    c.finish(bases.weighted_squares, np.ones(c.dim))


def elliptic(c: Component) -> None:
    """Add the steps of the elliptic function."""
    _oscillated(c)
    c.finish(bases.weighted_squares, c.conditioning(1e12))


def bent_cigar(c: Component) -> None:
    """Add the steps of the bent cigar function."""
    _skewed(c)
    c.finish(bases.weighted_squares, np.where(np.arange(c.dim) == 0, 1.0, 1e6))


def discus(c: Component) -> None:
    """Add the steps of the discus function."""
    _oscillated(c)
    c.finish(bases.weighted_squares, np.where(np.arange(c.dim) == 0, 1e6, 1.0))


def different_powers(c: Component) -> None:
    """Add the steps of the different powers function."""
    c.shift()
    c.linear(c.m1)
    c.finish(bases.different_powers, 2.0 + 4 * np.arange(c.dim) // (c.dim - 1))


def rosenbrock(c: Component) -> None:
    """Add the steps of the Rosenbrock function."""
    c.shift(0.02048)
    c.linear(c.m1)
    c.finish(bases.rosenbrock)


def schaffer_f7(c: Component) -> None:
    """Add the steps of the Schaffer F7 function."""
    _skewed(c, conditioning=c.conditioning(10))
    c.finish(bases.schaffer_f7)


def ackley(c: Component) -> None:
    """Add the steps of the Ackley function."""
    _skewed(c, conditioning=c.conditioning(10))
    c.finish(bases.ackley)


def weierstrass(c: Component) -> None:
    """Add the steps of the Weierstrass function."""
    _skewed(c, 0.005, c.conditioning(10))
    c.finish(bases.weierstrass)


def griewank(c: Component) -> None:
    """Add the steps of the Griewank function."""
    c.shift(6.0)
    c.linear(c.conditioning(100), c.m1)
    c.finish(bases.griewank, 1 / np.sqrt(np.arange(c.dim) + 1.0))


def rastrigin(c: Component, *, stepped: bool = False) -> None:
    """Add the steps of the Rastrigin function."""
    c.shift(0.0512)
    c.linear(c.m1)
    if stepped:
        c.program.add(transforms.round_to_halves)
    c.oscillate()
    c.skew(0.2)
    c.linear(c.m1, c.conditioning(10), c.m2)
    c.finish(bases.rastrigin)


def step_rastrigin(c: Component) -> None:
    """Add the steps of the step Rastrigin function."""
    rastrigin(c, stepped=True)


def schwefel(c: Component) -> None:
    """Add the steps of the Schwefel function."""
    c.shift(10.0)
    c.linear(c.conditioning(10), c.m1)
    c.finish(bases.schwefel)


def katsuura(c: Component) -> None:
    """Add the steps of the Katsuura function."""
    c.shift(0.05)
    c.linear(c.m2, c.conditioning(100), c.m1)
    c.finish(bases.katsuura, np.arange(c.dim) + 1.0, 10 / portable_power(float(c.dim), 1.2))


def lunacek(c: Component) -> None:
    """Add the steps of the Lunacek function."""
    c.shift(0.2)
    c.linear(np.where(c.optimum < 0, -1.0, 1.0))
    c.linear(c.m2, c.conditioning(100), c.m1)
    c.finish(bases.lunacek)


def griewank_rosenbrock(c: Component) -> None:
    """Add the steps of the Griewank-Rosenbrock function."""
    c.shift(0.05)  # The organisers' program computes a rotation here and does not use it.
    c.finish(bases.griewank_rosenbrock)


def schaffer_f6(c: Component) -> None:
    """Add the steps of the Schaffer F6 function."""
    _skewed(c)
    c.finish(bases.schaffer_f6)
