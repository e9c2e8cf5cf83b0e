"""The archive Q, which the phases of IPOG-MVMO hand on to each other."""

import math
from typing import NamedTuple

import numpy as np

from ipog_mvmo.evaluation.tally import Tally, evaluate, evaluate_one, next_start, running
from ipog_mvmo.numerics.compiler import entry
from ipog_mvmo.numerics.memory import Array, matrix, zeros


class Population(NamedTuple):
    """Points of the unit cube, one a row, with their values and, where known, gradients."""

    points: Array
    values: Array
    gradients: Array


def allocate_population(size: int, dim: int) -> Population:
    """Allocate a population whose values are infinite."""
    values = zeros(size)
    values[:] = math.inf
    return Population(matrix(size, dim), values, matrix(size, dim))


def first(population: Population, count: int) -> Population:
    """Return a view of the first members."""
    return Population(*(array[:count] for array in population))


def best_of(population: Population, count: int, dim: int) -> Population:
    """Return a copy of the `count` best members, best first."""
    order = np.argsort(population.values, kind="stable")[:count]
    kept = allocate_population(len(order), dim)
    for target, source in zip(kept, population, strict=True):
        target[:] = source[order]
    return kept


def random_population(tally: Tally, size: int) -> Population:
    """Evaluate the next of the shared starting points."""
    population = allocate_population(size, int(tally["dim"]))
    _evaluate_starts(tally, population)
    return population


@entry
def _evaluate_starts(tally: Tally, population: Population) -> None:
    for i in range(len(population.points)):
        if running(tally):
            next_start(tally, population.points[i])
            population.values[i] = evaluate_one(tally, population.points[i])


@entry
def evaluate_members(tally: Tally, population: Population) -> None:
    """Evaluate the points in one batch."""
    evaluate(tally, population.points, population.values)
