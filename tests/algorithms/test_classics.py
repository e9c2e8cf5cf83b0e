"""The classics against their papers' figures, and against independent programs."""

import numpy as np
import pytest
from scipy.optimize import differential_evolution
from scipy.stats import mannwhitneyu

from ipog_mvmo import minimize


def sphere(x):
    return np.sum(x * x, axis=0)


def rastrigin(x):
    return np.sum(x * x - 10 * np.cos(2 * np.pi * x) + 10, axis=0)


def finals(method, function, bounds, budget, runs=15):
    settings = {"max_evals": budget, "vectorized": True, "calibrate": False}
    return [minimize(function, bounds, method, rng=k, **settings).fun for k in range(runs)]


@pytest.mark.parametrize(
    ("method", "function", "half_width", "lowest", "highest"),
    [
        ("gwo", sphere, 100, 1e-31, 1e-25),
        ("gwo", rastrigin, 5.12, 0, 15),
        ("woa", sphere, 100, 0, 1e-30),
        ("woa", rastrigin, 5.12, 0, 0),
    ],
)
def test_the_papers_protocol(method, function, half_width, lowest, highest):
    """D = 30, 30 agents, 500 sweeps, and the optimum at the origin."""
    errors = finals(method, function, [(-half_width, half_width)] * 30, 30 * 500, runs=9)
    assert lowest <= np.median(errors) <= highest


@pytest.mark.parametrize("method", ["gwo", "woa"])
def test_their_pull_is_towards_the_origin_wherever_the_box_is(method):
    assert max(finals(method, sphere, [(-10, 150)] * 5, 9000, runs=3)) < 1e-35


BOX = [(-30, 70)] * 10


def test_de_is_like_scipys():
    settings = {"mutation": 0.5, "recombination": 0.9, "popsize": 5, "init": "random", "tol": 0}
    settings |= {"updating": "deferred", "vectorized": True, "polish": False, "maxiter": 79}
    theirs = [
        differential_evolution(sphere, BOX, strategy="rand1bin", rng=k, **settings).fun
        for k in range(15)
    ]
    assert mannwhitneyu(finals("de", sphere, BOX, 50 * 80), theirs).pvalue > 0.01


def test_pso_is_like_pygmos():
    pygmo = pytest.importorskip("pygmo")

    class Sphere:
        def fitness(self, x):
            return [x @ x]

        def get_bounds(self):
            return tuple(np.transpose(BOX))

    def theirs(seed):
        swarm = pygmo.pso_gen(gen=99, omega=0.72984, max_vel=0.2, neighb_type=1, seed=seed)
        population = pygmo.population(Sphere(), 40, seed=seed)
        return pygmo.algorithm(swarm).evolve(population).champion_f[0]

    ours = finals("pso", sphere, BOX, 40 * 100)
    assert mannwhitneyu(ours, list(map(theirs, range(15)))).pvalue > 0.01
