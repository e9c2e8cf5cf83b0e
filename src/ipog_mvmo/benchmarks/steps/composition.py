"""Steps that finish a function: add its minimum, or blend its components."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ipog_mvmo.benchmarks.steps.program import BLOCK, Program, Step, row_of
from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.elementary import exp
from ipog_mvmo.numerics.lanes import NARROW, Lanes, fma, sqrt, where
from ipog_mvmo.numerics.memory import Array, load, splat, store, stride_of, totals, zeros
from ipog_mvmo.numerics.vectors import total

MAX_COMPONENTS = 6

# A composition's scratch space has a row of BLOCK places for each component's values, then the
# same for its weights. Its table has the lambdas, ended by a zero, the sigmas and the biases.
WEIGHTS = MAX_COMPONENTS * BLOCK
SIGMAS = MAX_COMPONENTS + 1
BIASES = 2 * SIGMAS


class Mixture(NamedTuple):
    """The weights of a composition's components, which are empty for a plain function."""

    lambdas: Sequence[float] = ()
    sigmas: Sequence[float] = ()
    biases: Sequence[float] = ()  # By default 0, 100, 200 and so on.


def compose(
    program: Program,
    add_component: Callable[[int, int], None],
    optima: Sequence[Array],
    mixture: Mixture,
    minimum: float,
) -> None:
    """Write a whole function. `add_component(k, target)` adds the steps of its k-th component."""
    scratch, count = zeros(2 * WEIGHTS), len(mixture.sigmas)
    for k, optimum in enumerate(optima):
        add_component(k, program.keep(scratch[k * BLOCK :]))
        if count:
            weights = program.keep(scratch[WEIGHTS + k * BLOCK :])
            table = program.rows(optimum)
            program.add(squared_distance, table, source=program.points, target=weights)
    numbers = zeros(3, SIGMAS)
    numbers[:, :count] = mixture.lambdas, mixture.sigmas, mixture.biases or 100 * np.arange(count)
    last = blend if count else add_minimum
    program.add_last(last, program.keep(numbers), minimum, program.keep(scratch))


@entry
def add_parts(step: Step) -> None:
    """Add up a hybrid's parts. The number counts them, and each has BLOCK places in the source."""
    for row in range(0, step.rows, NARROW):
        partial = load(step.source, row)
        for part in range(1, int(step.number)):
            partial += load(step.source, part * BLOCK + row)
        store(step.target, row, partial)


@entry
def add_minimum(step: Step) -> None:
    """Add the function's optimal value."""
    for row in range(step.rows):
        step.target[row] = step.source[row] + step.number


@entry
def squared_distance(step: Step) -> None:
    """Compute |x - table|^2. Padding is zero in both."""
    grouped = step.rows & -NARROW
    for row in range(0, grouped, NARROW):
        a = b = c = d = splat(0.0)
        for j in range(0, stride_of(step.dim), NARROW):
            a, b = _add_gap(step, row, j, a), _add_gap(step, row + 1, j, b)
            c, d = _add_gap(step, row + 2, j, c), _add_gap(step, row + 3, j, d)
        store(step.target, row, totals(a, b, c, d))
    for row in range(grouped, step.rows):
        partial = splat(0.0)
        for j in range(0, stride_of(step.dim), NARROW):
            partial = _add_gap(step, row, j, partial)
        step.target[row] = total(partial)


@inline
def _add_gap(step: Step, row: int, j: int, partial: Lanes) -> Lanes:
    gap = load(row_of(step, step.source, row), j) - load(step.table, j)
    return fma(gap, gap, partial)


@entry
def blend(step: Step) -> None:
    """Weigh the components by closeness to their optima, and add the minimum."""
    scratch, components = step.source, 0
    while step.table[components] != 0.0:
        sigma = step.table[SIGMAS + components]
        decay = -1.0 / (2.0 * step.dim * sigma * sigma)
        first = WEIGHTS + components * BLOCK
        for i in range(first, first + step.rows, NARROW):
            distance = load(scratch, i)
            store(scratch, i, where(distance == 0.0, 1e99, exp(decay * distance) / sqrt(distance)))
        components += 1
    for row in range(0, step.rows, NARROW):
        weighted = weights = plain = splat(0.0)
        for k in range(components):
            value = fma(step.table[k], load(scratch, k * BLOCK + row), step.table[BIASES + k])
            weight = load(scratch, WEIGHTS + k * BLOCK + row)
            weighted, weights, plain = fma(weight, value, weighted), weights + weight, plain + value
        has_none = weights == 0.0
        mean = where(has_none, plain, weighted) / where(has_none, components, weights)
        store(scratch, row, mean)
    for row in range(step.rows):  # The caller's values have no room for whole lanes.
        step.target[row] = scratch[row] + step.number
