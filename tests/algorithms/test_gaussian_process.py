"""The model behind `auto`'s search on small budgets, against the textbook formulas."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from ipog_mvmo.algorithms.surrogate.distances import Distances
from ipog_mvmo.algorithms.surrogate.gaussian_process import GaussianProcess


def matern(squares):
    r = np.sqrt(5 * squares)
    return (1 + r + r * r / 3) * np.exp(-r)


@pytest.mark.parametrize(("count", "dim"), [(1, 1), (4, 3), (7, 12), (90, 40)])
def test_distances_and_the_kernel_follow_their_formulas(count, dim):
    rng = np.random.default_rng(count)
    points, others = 1 + rng.random((count, dim)), rng.random((9, dim))
    distances, squares = Distances(points), cdist(others, points, "sqeuclidean")
    assert distances.to_nearest(others) == pytest.approx(squares.min(axis=1), rel=1e-11)
    assert np.all(distances.to_nearest(points) >= 0)
    kernel, falls = distances.matern(others)
    assert kernel[:, :count] == pytest.approx(matern(squares), rel=1e-10)
    slopes = (matern(squares + 1e-6) - matern(squares - 1e-6)) / 2e-6
    assert falls[:, :count] == pytest.approx(-6 / 5 * slopes, rel=1e-6)


def fitted():
    rng = np.random.default_rng(0)
    points, others = rng.uniform(-1.5, 1.5, (2, 40, 2))
    model = GaussianProcess(np.arange(2))
    for _ in range(10):
        model.fit(points, outputs_at(points))
    return model, points, others


def outputs_at(points):
    return np.column_stack([np.sin(points).sum(axis=1), points.prod(axis=1)])


def test_it_interpolates_each_output_and_is_less_sure_between_its_points():
    model, points, others = fitted()
    (at_points, there), (between, elsewhere) = model.predict(points), model.predict(others)
    assert at_points == pytest.approx(outputs_at(points), abs=0.01)
    assert between == pytest.approx(outputs_at(others), abs=0.1)
    assert np.all(there.mean(axis=0) < elsewhere.mean(axis=0) / 2)


def test_pending_points_lose_their_uncertainty_and_leave_the_mean():
    model, _, others = fitted()
    pending = 3 * others[:3] / np.abs(others[:3]).max(axis=1, keepdims=True)
    mean, deviation = model.predict(pending)
    model.also_know(pending)
    same_mean, less = model.predict(pending)
    assert np.array_equal(same_mean, mean)
    assert np.all(less < deviation / 10)
