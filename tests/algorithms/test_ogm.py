import numpy as np
import pytest

from ipog_mvmo.algorithms.method import ogm
from ipog_mvmo.algorithms.method.population import allocate_population
from ipog_mvmo.evaluation.objective import UNLIMITED
from ipog_mvmo.numerics.memory import matrix


def bowl(x):
    return (x[0] - 0.4) ** 2


def on_the_bowl(*points):
    q = allocate_population(len(points), 2)
    q.points[:, :2] = points
    q.values[:] = [bowl(point) for point in points]
    q.gradients[:, 0] = 2 * (q.points[:, 0] - 0.4)
    return q


def test_equations_1_to_3(jit):
    # The flattest rising member has slope 0.6 at 0.7, the flattest falling one -0.2 at 0.3.
    # So delta = 0.2 / 0.8 * (0.3 - 0.7) w = -0.1 w, and at w = 1 (3) is the secant's root.
    q, candidates = on_the_bowl([0.9, 0.1], [0.7, 0.2], [0.0, 0.3], [0.3, 0.4]), matrix(2, 2)
    make = jit(ogm.make_candidates)
    assert make(candidates, q, 0, 1.0, False)
    np.testing.assert_allclose(candidates[:, :2], [[0.6, 0.2], [0.4, 0.4]])
    assert make(candidates, q, 0, 0.5, False)
    np.testing.assert_allclose(candidates[:, :2], [[0.65, 0.2], [0.35, 0.4]])
    assert not make(candidates, q, 1, 1.0, False)  # No member rises or falls along it.
    assert make(candidates, q, 0, 2.0, True)  # The norm is that of (0.4, 0.2).
    np.testing.assert_allclose(candidates[:, 0], [0.7 + 0.05**0.5, 0.3 - 0.05**0.5])


def test_weight_and_skipping():
    weights = [
        ogm.weight(sweep, ogm.Schedule(100_000, 1.0, 0)) for sweep in (1, 5000, 10_000, 100_000)
    ]
    assert weights == pytest.approx([1, 1, 0.5, 0.05])
    assert ogm.sweep_after_stall(7, ogm.Schedule(100_000, 0.5, UNLIMITED)) == 10_001
    assert ogm.sweep_after_stall(7, ogm.Schedule(100_000, 1.0, UNLIMITED)) == 8


def test_accepted_candidates_replace_the_worst_and_q_is_cut(objective_of):
    objective, q = objective_of(bowl, 2), on_the_bowl([0.9, 0.1], [0.7, 0.2], [0, 0.3], [0.3, 0.4])
    archive = ogm.improve(objective.tally, q, 3, ogm.Schedule(1, 1.0, UNLIMITED), True)
    # With NP = 1, w = 0.05. Each accepted candidate costs one value and one gradient.
    np.testing.assert_allclose(archive.points[:, :2], [[0.305, 0.4], [0.3, 0.4], [0.695, 0.2]])
    assert archive.gradients[0, 0] == pytest.approx(-0.19, abs=1e-6)
    assert objective.evaluations == 2 * (1 + 2)


@pytest.mark.parametrize("value", [0.09, 1.0])
def test_a_candidate_no_better_than_the_worst_is_dropped(objective_of, value):
    objective, q = objective_of(lambda x: value, 2), on_the_bowl([0.7, 0.2], [0.3, 0.4])
    q.values[:] = 0.09, 0.01
    archive = ogm.improve(objective.tally, q, 2, ogm.Schedule(1, 1.0, UNLIMITED), True)
    assert archive.points[:, :2].tolist() == [[0.3, 0.4], [0.7, 0.2]]
    assert objective.evaluations == 2
