"""L-SHADE, jSO and L-SRTDE, against small cases that can be worked by hand."""

import math

import numpy as np
import pytest

from ipog_mvmo.algorithms import differential as de
from ipog_mvmo.algorithms import load_algorithm
from ipog_mvmo.algorithms.solvers import jso, l_srtde
from ipog_mvmo.benchmarks.registry import load_suite
from ipog_mvmo.experiment.trial import run_trial


@pytest.mark.parametrize(
    ("name", "first", "rounded"),
    [("l-shade", 180, round), ("jso", 182, round), ("l-srtde", 200, int)],
)
def test_the_population_falls_linearly_to_four(objective_of, name, first, rounded):
    counts = [first]
    objective = objective_of(np.sum, 10, 5001, callback=lambda o: counts.append(o.evaluations))
    load_algorithm(name).run(objective, {}, np.random.default_rng(0))
    planned = [max(4, rounded(first + (4 - first) * count / 5001)) for count in counts[1:-2]]
    assert np.diff(counts)[:-1].tolist() == [first, *planned]


def test_lehmer_means_are_weighted_by_gain_and_mark_a_rate_of_zero():
    state = de.allocate_state(3, 2, 1)
    state.values[:], state.trial_values[:] = [5, 5, 5], [4, 2, 6]
    state.rates[:], state.factors[:] = [0.2, 0.6, 0.9], [1.0, 0.5, 0.1]
    assert de.lehmer_means(de.sum_successes(state, 3)) == pytest.approx((1.12 / 2, 1.75 / 2.5))
    state.rates[:2] = 0
    assert de.lehmer_means(de.sum_successes(state, 3))[0] == de.NO_CROSSOVER


def test_a_marked_memory_gives_no_crossover(jit, random):
    state = de.allocate_state(50, 1, 2)
    state.rate_memory[:] = -0.01
    jit(de.draw_parameters)(state, 50, random)
    assert not state.rates.any()


def test_jsos_stages():
    stages = [
        (0.7, 0.7, 0.7),
        (0.7, 0.7, 0.8),
        (0.6, 0.7, 0.8),
        (0.6, 0.7, 1.2),
        (0, 0.7, 1.2),
        (0, 1, 1.2),
    ]
    assert list(map(jso.stage, (0, 0.2, 0.25, 0.4, 0.5, 0.6))) == stages


def test_l_srtde_steers_f_by_success_and_favours_low_ranks(jit, random):
    assert jit(l_srtde.mean_factor)(0.3) == pytest.approx(0.4 + 0.25 * math.tanh(1.5))
    draw = jit(l_srtde.draw_rank)
    shares = np.bincount([draw(4, random) for _ in range(20_000)]) / 20_000
    weights = np.exp(-3 * np.arange(4) / 4)
    assert shares == pytest.approx(weights / weights.sum(), abs=0.01)


def test_l_srtde_trial_by_trial_reaches_its_authors_zero_on_rosenbrock():
    def error(batch):
        case = {"suite": load_suite("cec2017"), "function": 4, "dim": 10, "seed": 101}
        return run_trial(load_algorithm("l-srtde"), {"batch": batch}, budget=100_000, **case).value

    assert error(False) < 1e-8 < 0.1 < error(True)
