"""Steps that finish a function: add its minimum, or blend its components."""

import numpy as np

from ipog_mvmo.benchmarks.suites.cec2013.program import BLOCK, Step, row_of
from ipog_mvmo.numerics.compiler import entry
from ipog_mvmo.numerics.elementary import exp
from ipog_mvmo.numerics.lanes import NARROW, fma, sqrt, where
from ipog_mvmo.numerics.memory import load, splat, store, stride_of
from ipog_mvmo.numerics.vectors import total

MOST_COMPONENTS = 5

# A composition's scratch space has a row of BLOCK places for each component's values, then the
# same for its weights. Its table has the lambdas, then the sigmas, each ended by a zero.
WEIGHTS = MOST_COMPONENTS * BLOCK
SIGMAS = MOST_COMPONENTS + 1


@entry
def add_minimum(step: Step) -> None:
    for row in range(step.rows):
        step.target[row] = step.source[row] + step.number


@entry
def squared_distance(step: Step) -> None:
    """|x - table|^2. Padding is zero in both."""
    for row in range(step.rows):
        x, partial = row_of(step, step.source, row), splat(0.0)
        for j in range(0, stride_of(step.dim), NARROW):
            gap = load(x, j) - load(step.table, j)
            partial = fma(gap, gap, partial)
        step.target[row] = total(partial)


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
    for row in range(step.rows):
        weighted = weights = plain = np.float64(0.0)
        for k in range(components):
            value = fma(step.table[k], scratch[k * BLOCK + row], 100.0 * k)
            weight = scratch[WEIGHTS + k * BLOCK + row]
            weighted, weights, plain = fma(weight, value, weighted), weights + weight, plain + value
        mean = plain / components if weights == 0.0 else weighted / weights
        step.target[row] = mean + step.number
