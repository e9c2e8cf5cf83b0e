"""MVMO-SH, against small cases that can be worked by hand."""

import math

import numpy as np
import pytest

from ipog_mvmo.algorithms import load_algorithm
from ipog_mvmo.algorithms.method import swarm
from ipog_mvmo.algorithms.method.population import allocate_population
from ipog_mvmo.numerics.memory import vector


def point(*coordinates):
    row = vector(len(coordinates))
    row[: len(coordinates)] = coordinates
    return row


def swarm_of(points, values, archive_size=3):
    start = allocate_population(len(points), len(points[0]))
    start.points[:], start.values[:] = [point(*each) for each in points], values
    return swarm.start_swarm(start, archive_size, 1.0)


def test_an_archive_takes_only_better_points_and_counts_distinct_values(jit):
    state, offer = swarm_of([(0.2, 0.5), (0.9, 0.9)], [5, 3]), jit(swarm.offer)
    offer(state, 0, point(0.7, 0.7), 5.0)  # There is room, but it is no better.
    assert (state.mean[0, :2].tolist(), state.sharpness[0, :2].tolist()) == ([0.2, 0.5], [0, 0])

    offer(state, 0, point(0.4, 0.5), 4.0)
    assert state.mean[0, :2] == pytest.approx([0.3, 0.5])
    assert state.sharpness[0, :2] == pytest.approx([-math.log(0.01), 0])
    assert state.order.tolist() == [1, 0]

    offer(state, 0, point(0.4, 0.1), 3.0)  # A tie for the lead goes to the lower index.
    assert state.mean[0, :2] == pytest.approx([0.3, 0.3])
    assert (state.order.tolist(), state.rank.tolist()) == ([0, 1], [0, 1])

    offer(state, 0, point(0.8, 0.1), 1.0)  # The first point drops out.
    assert state.mean[0, :2] == pytest.approx([0.6, 0.3])
    assert sorted(state.values[0]) == [1, 3, 4]


def test_the_good_share_falls_from_seven_to_two_tenths():
    assert [swarm.count_good(150, t) for t in (0, 0.5, 1)] == [105, 68, 30]


@pytest.mark.parametrize(("progress", "low", "high"), [(0.0, -1, 1), (1.0, -0.01, 1.99)])
def test_a_bad_particle_steps_from_a_good_one_along_first_less_last(
    jit, random, progress, low, high
):
    state = swarm_of([(0.6, 0.3), (0.5, 0.5), (0.5, 0.5), (0.0, 0.0)], [1, 2, 3, 4])
    state.archives[2, :, :2] = 0.5, 0.4
    cross, parent, steps = jit(swarm.cross), vector(2), []
    for _ in range(2000):
        cross(parent, state, 3, progress, 2, random)
        steps.append((parent[:2] - 0.5) / [0.1, -0.1])
    first, second = np.transpose(steps)
    assert first == pytest.approx(second)  # One b for all coordinates.
    assert (first.min(), first.max()) == pytest.approx((low, high), abs=0.01)


def test_local_search_is_what_solves_an_ill_conditioned_bowl(objective_of):
    def error(**options):
        def bowl(x):
            return 1e6 * (x[0] + x[1] - 0.7) ** 2 + (x[0] - x[1]) ** 2

        objective = objective_of(bowl, 2, budget=400)
        return load_algorithm("mvmo-sh").run(objective, options, np.random.default_rng(0)).value

    assert error(local_search=1) < 1e-8 < 1e-5 < error(local_search=0)


def test_batches_leave_the_trace_by_iteration_exact(objective_of):
    objective = objective_of(np.sum, 3, budget=1000)
    outcome = load_algorithm("mvmo-sh").run(
        objective, {"local_search": 0}, np.random.default_rng(0)
    )
    best = np.minimum.accumulate([np.sum(x) for x in objective.seen])
    assert outcome.iterations == 1000 - 45
    assert outcome.by_iteration == tuple((i, best[44 + i]) for i, _ in outcome.by_iteration)
