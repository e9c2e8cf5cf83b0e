"""Gradients of a black box: finite differences, in one batch, inside the bounds, all counted."""

import math
from typing import NamedTuple

from ipog_mvmo.evaluation.tally import Tally, evaluate, supplied_gradient
from ipog_mvmo.numerics.compiler import inline, routine
from ipog_mvmo.numerics.memory import Array, matrix, zeros
from ipog_mvmo.numerics.vectors import copy


class Probes(NamedTuple):
    """The points and values of finite differences."""

    points: Array
    values: Array


def allocate_probes(dim: int) -> Probes:
    """Allocate room for central differences."""
    return Probes(matrix(2 * dim, dim), zeros(2 * dim))


@inline
def _finite_or_zero(slope: float) -> float:
    return slope if math.isfinite(slope) else 0.0


@routine
def forward_gradient(tally: Tally, gradient: Array, x: Array, value: float, probes: Probes) -> None:
    """Compute forward differences along the real variables, backwards at an upper bound."""
    if not supplied_gradient(tally, x, gradient):
        step = tally.forward_step
        for k in range(tally.real_dim):
            j = tally.real[k]
            copy(probes.points[k], x)
            probes.points[k, j] += step if x[j] + step <= 1.0 else -step
        evaluate(tally, probes.points[: tally.real_dim], probes.values)
        gradient[: tally.dim] = 0.0
        for k in range(tally.real_dim):
            j = tally.real[k]
            gradient[j] = (probes.values[k] - value) / (probes.points[k, j] - x[j])
    for j in range(tally.dim):
        gradient[j] = _finite_or_zero(gradient[j])


@routine
def central_gradient(tally: Tally, gradient: Array, x: Array, steps: Array, probes: Probes) -> None:
    """Compute central differences along the real variables, with steps clipped to the bounds."""
    if not supplied_gradient(tally, x, gradient):
        for k in range(tally.real_dim):
            j = tally.real[k]
            copy(probes.points[2 * k], x)
            copy(probes.points[2 * k + 1], x)
            probes.points[2 * k, j] = min(x[j] + steps[j], 1.0)
            probes.points[2 * k + 1, j] = max(x[j] - steps[j], 0.0)
        evaluate(tally, probes.points[: 2 * tally.real_dim], probes.values)
        gradient[: tally.dim] = 0.0
        for k in range(tally.real_dim):
            j = tally.real[k]
            span = probes.points[2 * k, j] - probes.points[2 * k + 1, j]
            gradient[j] = (probes.values[2 * k] - probes.values[2 * k + 1]) / span
    for j in range(tally.dim):
        gradient[j] = _finite_or_zero(gradient[j])
