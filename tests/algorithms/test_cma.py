import math
from types import SimpleNamespace

import cma as pycma
import numpy as np
import pytest

from ipog_mvmo.algorithms import load_algorithm
from ipog_mvmo.algorithms.cma import run as cma_run
from ipog_mvmo.algorithms.cma import strategy as cma
from ipog_mvmo.algorithms.solvers.nbipop_acma import Regime, restart_scheme
from ipog_mvmo.benchmarks import cec2013
from ipog_mvmo.benchmarks.registry import load_suite
from ipog_mvmo.experiment.trial import run_trial
from ipog_mvmo.numerics.memory import zeros


def test_learning_rates_for_ten_dimensions():
    expected = [3.1673, 0.31961, 1.31961, 0.29499, 0.015284, 0.020154, 0.016196, 3.0847]
    assert list(cma.learning_rates(10, 10)) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("size", "stretch"), [(8, 1), (80, 1), (80, 4)])
def test_a_generation_follows_the_formulas(jit_adapt, size, stretch):
    n, mu, sigma, rng = 5, size // 2, 0.3, np.random.default_rng(size)
    r, d = cma.learning_rates(n, size), cma.allocate_distribution(n)
    g, update = cma.allocate_generation(n, size)
    b, s = np.linalg.qr(rng.normal(size=(n, n))).Q, rng.uniform(0.5, 2, n)
    mean, p_s, p_c = 0.3 * rng.normal(size=(3, n))
    z, c_old = rng.normal(size=(size, n)), b * s**2 @ b.T
    z[:, 0] *= stretch
    y = z @ (b * s).T
    d.mean[:n], d.path_s[:n], d.path_c[:n], g.z[:, :n], g.y[:, :n] = mean, p_s, p_c, z, y
    d.covariance[:, :n], d.eigen.vectors[:, :n], g.order[:] = c_old, b.T, rng.permutation(size)
    new_sigma = jit_adapt(d, g, update, r, sigma, (1 - r.c_s) ** 6)

    w, best, worst = g.weights, g.order[:mu], g.order[::-1][:mu]
    p_s = (1 - r.c_s) * p_s + math.sqrt(r.c_s * (2 - r.c_s) * r.mu_eff) * b @ (w @ z[best])
    length = np.linalg.norm(p_s) / r.chi
    h = length / math.sqrt(1 - (1 - r.c_s) ** 6) < 1.4 + 2 / (n + 1)
    p_c = (1 - r.c_c) * p_c + h * math.sqrt(r.c_c * (2 - r.c_c) * r.mu_eff) * w @ y[best]
    norms = np.linalg.norm(z[worst], axis=1)
    u = z[worst] * (np.sort(norms)[::-1][norms.argsort().argsort()] / norms)[:, None]
    big_z, c = u.T * w @ u, r.c_neg
    if 1 - c * np.trace(big_z) < 0.66:
        c = min(c, 0.34 * (1 - r.c_mu) / np.linalg.eigvalsh(big_z)[-1])
    assert stretch == 1 or c < r.c_neg
    c_new = (
        (1 - r.c_1 - r.c_mu + c / 2 + (1 - h) * r.c_1 * r.c_c * (2 - r.c_c)) * c_old
        + r.c_1 * np.outer(p_c, p_c)
        + (r.c_mu + c / 2) * y[best].T * w @ y[best]
        - c * (b * s) @ big_z @ (b * s).T
    )
    np.testing.assert_allclose(d.mean[:n], mean + sigma * w @ y[best], atol=1e-14)
    np.testing.assert_allclose(d.covariance[:, :n], c_new, atol=1e-13)
    assert new_sigma == pytest.approx(sigma * math.exp(min(1, r.c_s / r.d_s * (length - 1))))


@pytest.fixture(scope="module")
def jit_adapt(jit):
    return jit(cma.adapt)


@pytest.mark.parametrize("function", [1, 2, 4])
def test_converges_as_fast_as_pycma(function):
    f, ours, theirs = cec2013(function, 10), [], []
    for seed in range(1001, 1004):
        case = {
            "suite": load_suite("cec2013"),
            "function": function,
            "dim": 10,
            "seed": seed,
            "budget": 10**5,
        }
        ours.append(
            run_trial(load_algorithm("nbipop-acma"), {"bounded": False}, **case).evaluations
        )
        rng = np.random.default_rng(seed)
        settings = {"seed": np.nan, "randn": lambda *shape, rng=rng: rng.normal(size=shape)}
        peer = pycma.CMAEvolutionStrategy(
            rng.uniform(-100, 100, 10), 120, settings | {"verbose": -9}
        )
        while peer.best.f - f.f_opt >= 1e-8 and peer.countevals < 20_000:
            points = peer.ask()
            peer.tell(points, f(points).tolist())
        theirs.append(peer.countevals)
    assert 0.75 < np.mean(ours) / np.mean(theirs) < 1 / 0.75


def test_restarts_share_the_budget_between_the_regimes():
    calls, objective = [], SimpleNamespace(running=True)
    results = iter([(100, 5), (300, 4), (400, 9), (500, 3), (1000, 9), (50, 2), (1, 9)])

    def run(number, size, sigma, generations=math.inf):
        calls.append((size, sigma, generations))
        objective.running = number < 7
        return Regime(*next(results))

    runner = SimpleNamespace(run=run, default_size=10, objective=objective)
    restart_scheme(runner, 1.0, SimpleNamespace(random=lambda: 0.5))
    # Small has spent 200, then 600: twice large's 300, so large goes on. Large then leads, and
    # small waits until 600 is less than half of large's 1800. Then small leads.
    expected = [
        (10, 1, math.inf),
        (20, 1 / 1.6, math.inf),
        (10, 0.1, 15),
        (40, 1 / 1.6**2, math.inf),
        (80, 1 / 1.6**3, math.inf),
        (10, 0.1, 90),
        (10, 0.1, 90),
    ]
    np.testing.assert_allclose(calls, expected)


def test_flat_history():
    almost = np.array([5, 1, 1 + 1e-13, 1, 1])
    assert cma_run.is_flat(almost, 7.0, t=5, recent=4)
    assert not cma_run.is_flat(almost, 1.0, t=5, recent=5)
    assert not cma_run.is_flat(almost[1:], 7.0, t=4, recent=10)
    assert cma_run.is_flat(almost[1:], 1.0, t=4, recent=10)


def test_ties_stop_a_run_at_once_early_and_only_when_frequent_later():
    tied = SimpleNamespace(values=np.zeros(10), order=np.arange(10))
    assert cma_run.has_many_ties(zeros(12), tied, 35)
    ties = zeros(12)
    assert [cma_run.has_many_ties(ties, tied, t) for t in range(100, 112)] == [False] * 11 + [True]


def test_stagnation_needs_both_series_to_stall():
    history = cma_run.allocate_history(2)
    assert cma_run.has_stagnated(history, 200, 200, 2, 6)
    assert not cma_run.has_stagnated(history, 100, 100, 2, 6)
    history.median[:200] = -np.arange(200)
    assert not cma_run.has_stagnated(history, 200, 200, 2, 6)


@pytest.mark.parametrize("bounded", [True, False])
def test_only_the_unbounded_search_leaves_the_box(objective_of, bounded):
    objective = objective_of(lambda x: np.sum((x - 1.5) ** 2), 3, budget=3000)
    result = load_algorithm("nbipop-acma").run(
        objective, {"bounded": bounded}, np.random.default_rng(0)
    )
    np.testing.assert_allclose(result.x, 1.0 if bounded else 1.5, atol=1e-5)
