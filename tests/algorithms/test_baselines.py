"""The steps of PVADE, SHADE and YYPO, on cases that can be checked by hand."""

import math

import numpy as np
import pytest

from ipog_mvmo import minimize
from ipog_mvmo.algorithms import differential, load_algorithm
from ipog_mvmo.algorithms.solvers import pvade, shade, yypo
from ipog_mvmo.numerics.memory import matrix, vector, zeros


def test_pvade_diversity(jit):
    state, measure = pvade.allocate_state(4, 2), jit(pvade.measure_diversity)
    state.points[:, :2] = [[0, 0], [0, 0], [1, 0.5], [1, 0.5]]  # Variances 1/3 and 1/12.
    measure(state, 2, True)
    np.testing.assert_allclose(state.diversity[:2], [0.1, 0.025])
    state.points[:, 0] /= 2
    measure(state, 2, False)
    np.testing.assert_allclose(state.diversity[:2], [0.025, 0.1])


def test_pvade_mutants_follow_one_of_the_two_rules(jit, random):
    state, mutate, rules = pvade.allocate_state(50, 3), jit(pvade.mutate), set()
    x = state.points[:, :3] = np.random.default_rng(0).random((50, 3))
    state.best[:3], state.diversity[:3] = x[7], [0.1, 0.5, 0.9]
    for _ in range(30):
        mutate(state, 0.85, random)
        r1, r3 = x[state.donors], x[np.roll(state.donors, -3)]
        for s in 1, 2:
            gap = r1 - x[np.roll(state.donors, -s)]
            for rule, base, pull in ("best", x, x[7] - x + gap), ("rand", r3, gap):
                adaptive = np.isclose(state.trials[:, :3], base + [0.6, 0.5, 0.3] * pull)
                if (adaptive | np.isclose(state.trials[:, :3], base + 0.85 * pull)).all():
                    rules.add((rule, s))
                    assert 0.65 < adaptive.mean() < 0.95
    assert len(rules) == 4


def test_pvade_crossover_takes_a_ring_of_binomial_length(jit, random):
    state, cross_over = pvade.allocate_state(4000, 10), jit(pvade.cross_over)
    state.trials[:] = 1
    cross_over(state, 10, 0.3, random)
    taken = state.trials[:, :10]
    assert (np.sum(taken != np.roll(taken, 1, axis=1), axis=1) <= 2).all()
    np.testing.assert_allclose(taken.mean(axis=0), 0.3, atol=0.03)
    assert taken.sum(axis=1).var() == pytest.approx(10 * 0.3 * 0.7, rel=0.1)
    cross_over(state, 10, -0.5, random)
    assert not state.trials[:, :10].any()


def test_pvade_opposition_pulls_towards_the_middle(jit, random):
    state = pvade.allocate_state(2002, 2)
    state.trials[:, :2], state.diversity[:2] = 0.1, [1, 0]
    state.trials[-2:, 0] = 0, 1
    jit(pvade.pull_inwards)(state, 2, 0.25, random)
    moved = state.trials[:-2, 0][state.trials[:-2, 0] != 0.1]
    assert len(moved) == pytest.approx(500, rel=0.15)
    assert 0.1 < moved.min() < 0.11 and 0.49 < moved.max() < 0.5
    assert (state.trials[:, 1] == 0.1).all()


def test_shade_remembers_weighted_means():
    state = differential.allocate_state(3, 2, 1)
    state.values[:], state.trial_values[:] = [5, 5, 5], [4, 2, 6]
    state.rates[:], state.factors[:] = [0.2, 0.6, 0.9], [1.0, 0.5, 0.1]
    assert shade.remember_successes(state, 1)
    assert state.rate_memory == pytest.approx([0.5, (0.2 + 3 * 0.6) / 4])
    assert state.factor_memory == pytest.approx([0.5, (1 + 3 * 0.25) / (1 + 3 * 0.5)])
    state.trial_values[:] = 5
    assert not shade.remember_successes(state, 0)


def test_shade_forces_one_coordinate_and_repairs_halfway(jit, random):
    state = differential.allocate_state(100, 1, 7)
    x = state.pool[:100, :7] = np.random.default_rng(0).random((100, 7))
    state.factors[:] = 1e9  # Every mutant leaves the box.
    jit(shade.make_trials)(state, 0, 7, random)
    trials = state.trials[:, :7]
    assert (np.sum(trials != x, axis=1) == 1).all()
    assert ((trials == x) | (trials == x / 2) | (trials == (1 + x) / 2)).all()


def test_yypo_splits(jit, random):
    candidates, point = yypo.allocate_candidates(2), vector(2) + 0.5
    jit(yypo.split_one_way)(candidates, point, 0.1, random)
    steps = candidates.points[:, :2] - 0.5
    assert np.sign(steps).tolist() == [[1, 0], [-1, 0], [0, 1], [0, -1]]
    assert abs(steps).max() < 0.1
    split, longest = jit(yypo.split_d_way), 0
    for _ in range(100):
        split(candidates, point, 0.1, random)
        steps = candidates.points[:, :2] - 0.5
        assert len(np.unique(np.sign(steps), axis=0)) == 4
        longest = max(longest, abs(steps).max())
    assert longest == pytest.approx(0.1 / math.sqrt(2), rel=0.02)


def test_yypo_archive_keeps_the_two_best_with_duplicates(jit):
    archive, pair = (yypo.PointPair(matrix(2, 1), zeros(2)) for _ in range(2))
    archive.values[:], remember = math.inf, jit(yypo.remember)
    for values in [3, 1], [2, 5], [1, 4]:
        pair.values[:] = pair.points[:, 0] = values
        remember(archive, pair)
    assert archive.values.tolist() == archive.points[:, 0].tolist() == [1, 1]


@pytest.mark.parametrize(
    ("name", "first", "each"), [("yypo", 2, 40), ("pvade", 50, 50), ("shade", 100, 100)]
)
def test_cost_of_an_iteration(objective_of, name, first, each):
    counts = []
    objective = objective_of(np.sum, 10, 1000, callback=lambda o: counts.append(o.evaluations))
    load_algorithm(name).run(objective, {}, np.random.default_rng(0))
    assert counts[:3] == [first + each, first + 2 * each, first + 3 * each]


@pytest.mark.parametrize(("dim", "size"), [(10, 50), (30, 100), (50, 150)])
def test_pvades_default_population_is_its_authors(dim, size):
    default, stated = (
        minimize(np.linalg.norm, [(-1, 2)] * dim, "pvade", max_evals=600, rng=1, options=each).x
        for each in ({}, {"population": size})
    )
    assert np.array_equal(default, stated)
