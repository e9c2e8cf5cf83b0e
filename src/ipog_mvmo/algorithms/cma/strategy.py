"""One generation of CMA-ES with the active covariance update of Hansen and Ros (2010).

C = B S^2 B^T. The rows of `eigen.vectors` are the columns of B, and those of `axes` are of B S.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from ipog_mvmo.numerics.compiler import inline, routine
from ipog_mvmo.numerics.eigen import Eigen, allocate_eigen, decompose
from ipog_mvmo.numerics.elementary import exp, portable_log
from ipog_mvmo.numerics.lanes import sqrt
from ipog_mvmo.numerics.memory import Array, Indices, matrix, vector, zeros
from ipog_mvmo.numerics.products import combine_rows, multiply, multiply_transposed
from ipog_mvmo.numerics.random import Random, fill_normal
from ipog_mvmo.numerics.sorting import argsort
from ipog_mvmo.numerics.statistics import extremes
from ipog_mvmo.numerics.vectors import add_scaled, copy, dot, fill, mix, scale, set_identity

_MIN_REMAINING = 0.66  # The share of variance that the active update must leave.


class Rates(NamedTuple):
    """The learning rates and other constants, with Hansen's symbols."""

    mu_eff: float
    c_s: float
    d_s: float
    c_c: float
    c_1: float
    c_mu: float
    c_neg: float
    chi: float


class Distribution(NamedTuple):
    """The search distribution and its evolution paths."""

    mean: Array
    covariance: Array
    axes: Array
    path_s: Array
    path_c: Array
    eigen: Eigen


class Generation(NamedTuple):
    """One generation's samples: standard normal z, y = B S z, and the points x."""

    weights: Array
    z: Array
    y: Array
    x: Array
    values: Array
    order: Indices


class Update(NamedTuple):
    """Scratch space. C gains the outer products of `rows` and `scaled_rows`."""

    rows: Array
    scaled_rows: Array
    gain: Array
    z_mean: Array
    y_mean: Array
    lengths: Array  # Squared, of the worst z.
    by_length: Indices
    eigen: Eigen


@cache
def recombination_weights(size: int) -> tuple[float, ...]:
    """Return the positive recombination weights for a population size."""
    mu = size // 2
    raw = [portable_log(mu + 0.5) - portable_log(float(i)) for i in range(1, mu + 1)]
    total = math.fsum(raw)
    return tuple(weight / total for weight in raw)


def learning_rates(n: int, size: int) -> Rates:
    """Return the default constants for n variables and a population size."""
    mu_eff = 1 / math.fsum(weight * weight for weight in recombination_weights(size))
    c_s = (mu_eff + 2) / (n + mu_eff + 3)
    a = min(2, size / 3)
    c_1 = a / ((n + 1.3) * (n + 1.3) + mu_eff)
    c_mu = min(1 - c_1, a * (mu_eff - 2 + 1 / mu_eff) / ((n + 2) ** 2 + mu_eff))
    return Rates(
        mu_eff=mu_eff,
        c_s=c_s,
        d_s=1 + c_s + 2 * max(0, math.sqrt((mu_eff - 1) / (n + 1)) - 1),
        c_c=(4 + mu_eff / n) / (n + 4 + 2 * mu_eff / n),
        c_1=c_1,
        c_mu=c_mu,
        c_neg=0.25 * (1 - c_mu) * mu_eff / ((n + 2) * math.sqrt(n + 2) + 2 * mu_eff),
        chi=math.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n)),
    )


def allocate_distribution(n: int) -> Distribution:
    """Allocate a distribution over n variables."""
    return Distribution(
        vector(n), matrix(n, n), matrix(n, n), vector(n), vector(n), allocate_eigen(n)
    )


def allocate_generation(n: int, size: int) -> tuple[Generation, Update]:
    """Allocate the arrays of a generation and of its update."""
    mu, weights = size // 2, np.array(recombination_weights(size))
    z, y, x = (matrix(size, n) for _ in range(3))
    return Generation(weights, z, y, x, zeros(size), np.arange(size)), Update(
        rows=matrix(2 * mu + 1, n),
        scaled_rows=matrix(2 * mu + 1, n),
        gain=matrix(n, n),
        z_mean=vector(n),
        y_mean=vector(n),
        lengths=zeros(mu),
        by_length=np.arange(mu),
        eigen=allocate_eigen(n),
    )


@inline
def reset(distribution: Distribution) -> None:
    """Reset C to the identity and the evolution paths to zero."""
    n = len(distribution.axes)
    for square in (distribution.covariance, distribution.axes, distribution.eigen.vectors):
        set_identity(square, n, 1.0)
    fill(distribution.eigen.values, 1.0)
    fill(distribution.path_s, 0.0)
    fill(distribution.path_c, 0.0)


@inline
def sample(
    generation: Generation, distribution: Distribution, sigma: float, random: Random
) -> None:
    """Sample a generation from the distribution."""
    fill_normal(random, generation.z)
    multiply(generation.y, generation.z, distribution.axes)
    for k in range(len(generation.x)):
        add_scaled(generation.x[k], distribution.mean, sigma, generation.y[k])


@routine
def adapt(
    distribution: Distribution,
    generation: Generation,
    update: Update,
    rates: Rates,
    sigma: float,
    fading: float,
) -> float:
    """Learn from a ranked generation t, where fading = (1 - c_s)^(2 t). Return the new sigma."""
    n, weights = len(distribution.axes), generation.weights
    fill(update.z_mean, 0.0)
    fill(update.y_mean, 0.0)
    for i in range(len(weights)):
        add_scaled(update.z_mean, update.z_mean, weights[i], generation.z[generation.order[i]])
        add_scaled(update.y_mean, update.y_mean, weights[i], generation.y[generation.order[i]])
    add_scaled(distribution.mean, distribution.mean, sigma, update.y_mean)

    c_s, c_c, rotated = rates.c_s, rates.c_c, update.rows[0]
    combine_rows(rotated, update.z_mean, distribution.eigen.vectors)
    mix(distribution.path_s, 1 - c_s, sqrt(c_s * (2 - c_s) * rates.mu_eff), rotated)
    length = sqrt(dot(distribution.path_s, distribution.path_s, n)) / rates.chi
    h = 1.0 if length / sqrt(1 - fading) < 1.4 + 2 / (n + 1) else 0.0
    mix(distribution.path_c, 1 - c_c, h * sqrt(c_c * (2 - c_c) * rates.mu_eff), update.y_mean)

    _adapt_covariance(distribution, generation, update, rates, h)
    return float(sigma * exp(min(1.0, c_s / rates.d_s * (length - 1))))


@inline
def _adapt_covariance(
    distribution: Distribution, generation: Generation, update: Update, rates: Rates, h: float
) -> None:
    n, weights, order = len(distribution.axes), generation.weights, generation.order
    mu, last = len(weights), len(order) - 1
    for i in range(mu):
        z = generation.z[order[last - i]]
        update.lengths[i] = dot(z, z, n)
    argsort(update.by_length, update.lengths, mu)
    c = _active_rate(generation, update, rates)

    _gather_worst(update, generation.y, generation, -c)
    for i in range(mu):
        copy(update.rows[mu + i], generation.y[order[i]])
        scale(update.scaled_rows[mu + i], (rates.c_mu + c / 2) * weights[i], update.rows[mu + i])
    copy(update.rows[2 * mu], distribution.path_c)
    scale(update.scaled_rows[2 * mu], rates.c_1, distribution.path_c)
    multiply_transposed(update.gain, update.scaled_rows, update.rows)
    kept = 1 - rates.c_1 - rates.c_mu + c / 2 + (1 - h) * rates.c_1 * rates.c_c * (2 - rates.c_c)
    mix(distribution.covariance, kept, 1.0, update.gain)


@inline
def _gather_worst(update: Update, samples: Array, generation: Generation, factor: float) -> None:
    """Take the worst samples, worst first, with their lengths handed out in reverse."""
    mu, last = len(generation.weights), len(generation.order) - 1
    for rank in range(mu):
        i, opposite = update.by_length[rank], update.by_length[mu - 1 - rank]
        weight = factor * generation.weights[i] * update.lengths[opposite] / update.lengths[i]
        copy(update.rows[i], samples[generation.order[last - i]])
        scale(update.scaled_rows[i], weight, update.rows[i])


@inline
def _active_rate(generation: Generation, update: Update, rates: Rates) -> float:
    """Return c_neg, reduced if it would remove too much variance in one direction."""
    mu, n, trace = len(generation.weights), len(update.gain), 0.0
    for rank in range(mu):
        opposite = update.by_length[mu - 1 - rank]
        trace += generation.weights[update.by_length[rank]] * update.lengths[opposite]
    if 1 - rates.c_neg * trace >= _MIN_REMAINING:
        return rates.c_neg
    _gather_worst(update, generation.z, generation, 1.0)
    multiply_transposed(update.gain, update.scaled_rows[:mu], update.rows[:mu])
    room = (1 - _MIN_REMAINING) * (1 - rates.c_mu)
    # The Frobenius norm bounds the largest eigenvalue, and usually spares computing it.
    squares = 0.0
    for i in range(n):
        squares += dot(update.gain[i], update.gain[i], n)
    if rates.c_neg * sqrt(squares) <= room:
        return rates.c_neg
    decompose(update.eigen, update.gain)
    return min(rates.c_neg, room / extremes(update.eigen.values[:n])[1])


@inline
def refresh_axes(distribution: Distribution) -> float:
    """Recompute B and S. Return the condition number of C, or inf if C is not positive."""
    n, eigen = len(distribution.axes), distribution.eigen
    decompose(eigen, distribution.covariance)
    for i in range(n):
        if not eigen.values[i] > 0.0:
            return math.inf
        scale(distribution.axes[i], sqrt(eigen.values[i]), eigen.vectors[i])
    smallest, largest = extremes(eigen.values[:n])
    return largest / smallest
