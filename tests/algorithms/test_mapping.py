import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ipog_mvmo.algorithms import load_algorithm
from ipog_mvmo.algorithms.method import mapping, shapes
from ipog_mvmo.numerics.memory import matrix, vector


@pytest.fixture(scope="module")
def mapped(jit):
    return jit(mapping.mapped)


@given(st.floats(0, 1), st.floats(0, 1), st.floats(0, 500), st.floats(0, 500))
def test_equations_6_and_7(mapped, u, mean, s1, s2):
    def h(x):
        return mean * (1 - math.exp(-x * s1)) + (1 - mean) * math.exp(-(1 - x) * s2)

    expected = h(u) + (1 - h(1) + h(0)) * u - h(0)
    assert mapped(u, mean, s1, s2) == pytest.approx(expected, abs=1e-14)


def test_equation_10():
    assert [mapping.scaling_factor(p, 1, 25) for p in (0, 0.5, 1)] == [1, 7, 25]


def test_algorithm_5_and_equation_11(jit):
    shapes = jit(mapping.shape_variables)  # s, d, delta_d0, rand, coin
    assert shapes(5.0, 2.0, 0.05, 1.0, 0.1) == pytest.approx((5, 2.2, 2.2))
    assert shapes(1.0, 2.1, 0.05, 0.5, 0.9) == pytest.approx((2, 1, 2))
    assert shapes(0.0, 2.0, 0.05, 0.5, 0.9) == (0, 0, 2)


@pytest.fixture(scope="module")
def measure_and_replace(jit):
    return jit(shapes.measure_all), jit(shapes.replace_member)


@pytest.mark.parametrize("counts_distinct", [True, False])
def test_equations_4_and_5_as_members_are_replaced(measure_and_replace, counts_distinct):
    (measure, replace), rng, levels = measure_and_replace, np.random.default_rng(0), [0.1, 0.7, 0.9]
    points, child, sharpness, zero_variances = matrix(4, 6), vector(6), np.zeros(6), 0
    points[:, :6] = rng.choice(levels, (4, 6))
    state = shapes.initial_shapes(points, 1.0, counts_distinct)
    measure(state, points)
    for _ in range(200):
        for j, column in enumerate(points.T[:6]):
            values = np.unique(column) if counts_distinct else column
            assert state.mean[j] == pytest.approx(values.mean())
            if np.ptp(values) > 0:  # Otherwise the last shape stays.
                sharpness[j] = -math.log(values.var())
            zero_variances += np.ptp(values) == 0
        np.testing.assert_allclose(state.sharpness[:6], sharpness)
        child[:6] = rng.choice(levels, 6)
        replace(state, points, rng.integers(4), child)
    assert zero_variances > 10


@pytest.mark.parametrize(("selection", "first", "last"), [("classic", 6, 1), ("all", 10, 10)])
def test_children_differ_from_the_best_in_the_selected_coordinates(
    objective_of, selection, first, last
):
    values = iter(range(10_000))  # Nothing beats the first point.
    objective = objective_of(lambda x: next(values), 10, budget=2015)
    load_algorithm("mvmo").run(objective, {"selection": selection}, np.random.default_rng(0))
    changed = np.array(objective.seen[15:]) != objective.seen[0]
    assert changed[:100].sum(axis=1).max() == first
    assert changed[-100:].sum(axis=1).max() == last
    assert changed[np.arange(2000), 9 - np.arange(2000) % 10].all()  # The pointer steps down.


def test_equations_8_and_9_scale_the_shape_by_a_uniform_factor_from_one_to_two(jit, random):
    # s = 3 (1 + rand) 2 lies above d = 10.5 a quarter of the time, and only then does d grow.
    state, settings = (
        shapes.initial_shapes(matrix(2, 1000), 10.5, True),
        mapping.Settings(1, 3.0, 3.0, 0.05, True),
    )
    state.sharpness[:] = 2.0
    chosen = mapping.allocate_chosen(1000)
    jit(mapping.map_coordinates)(vector(1000), 1000, 0.0, settings, state, chosen, random)
    assert np.mean(state.d[:1000] > 10.5) == pytest.approx(0.25, abs=0.05)
