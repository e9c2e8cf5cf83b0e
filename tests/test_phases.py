from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import rosen

from ipog_mvmo import minimize, phases
from ipog_mvmo.algorithms import find_algorithm
from ipog_mvmo.benchmarks.registry import load_suite
from ipog_mvmo.experiment.trial import run_trial

CHAIN = """
from ipog_mvmo import phases
NEEDS_BUDGET, SEEDED_AS = False, "ipog-mvmo"
def solve(problem, rng):
    q = phases.interior_point(problem)
    q = phases.opposite_gradient(problem, q)
    phases.mean_variance_mapping(problem, q, rng)
"""


@pytest.fixture
def chain(tmp_path):
    (tmp_path / "chain.py").write_text(CHAIN)
    return tmp_path / "chain.py"


@pytest.mark.parametrize("budget", [None, 1, 40, 700, 20_000])
@pytest.mark.parametrize(("function", "dim"), [(1, 10), (9, 2), (15, 5)])
def test_the_chained_phases_are_the_built_in_bit_for_bit(chain, budget, function, dim):
    case = {"suite": load_suite("cec2013"), "function": function, "dim": dim, "budget": budget}
    ours, built_in = (
        vars(run_trial(find_algorithm(method), {}, seed=3, **case))
        for method in (chain, "ipog-mvmo")
    )
    np.testing.assert_equal(ours, built_in)


@pytest.mark.parametrize("scale", [1, 1e-30])
def test_they_are_calibrated_as_the_built_in_is(chain, scale):
    ours, built_in = (
        minimize(
            lambda x: scale * rosen(x), [(-2, 3), (1, 1), (0, 9)], method, max_evals=3000, rng=1
        )
        for method in (chain, "ipog-mvmo")
    )
    assert (ours.fun, ours.phases) == (built_in.fun, built_in.phases)


def test_a_plug_in_that_uses_them_has_their_version(chain, monkeypatch):
    plain = chain.with_name("plain.py")
    plain.write_text("def solve(problem, rng): pass")
    before = [find_algorithm(path).fingerprint for path in (chain, plain)]
    monkeypatch.setattr("ipog_mvmo.algorithms.registry.version_of", lambda _: "another")
    after = [find_algorithm(path).fingerprint for path in (chain, plain)]
    assert [a == b for a, b in zip(before, after, strict=True)] == [False, True]


def test_an_endless_loop_of_phases_ends_with_the_budget():
    def solve(problem, rng):
        while True:
            phases.interior_point(problem, starts_per_dim=1)

    assert minimize(rosen, [(-2, 2)] * 2, solve, max_evals=900).nfev == 900


@pytest.mark.parametrize("phase3", ["archive", "swarm"])
def test_an_archive_has_the_functions_own_values_and_is_left_alone(phase3):
    def solve(problem, rng):
        start = phases.evaluate(problem, phases.starts(problem, 20))
        kept = start.points.copy()
        q = phases.mean_variance_mapping(problem, start, rng, phase3=phase3)
        assert np.array_equal(start.points, kept)
        assert q.values == pytest.approx([rosen(4 * u - 2) for u in q.points])
        ended.append(q.values.min() < start.values.min())

    ended = []
    minimize(rosen, [(-2, 2)] * 3, solve, max_evals=500, rng=1)
    assert ended == [True]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: phases.evaluate(p, [[0.5, 1.5]]), "unit cube"),
        (lambda p: phases.evaluate(p, [[0.5, np.nan]]), "unit cube"),
        (lambda p: phases.opposite_gradient(p, phases.Archive(np.zeros((3, 2)), [1])), "shape"),
        (lambda p: phases.interior_point(p, mu=1), "at least 1.01"),
        (lambda p: phases.interior_point(p, fs_final=1), "fs_final"),
    ],
)
def test_bad_arguments_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        minimize(rosen, [(-2, 2)] * 2, lambda problem, rng: call(problem))


def test_the_mapping_is_equations_6_and_7():
    u, mean, s1, s2 = np.random.default_rng(1).random((4, 7)) * [[1], [1], [30], [30]]

    def h(x):
        return mean * (1 - np.exp(-x * s1)) + (1 - mean) * np.exp(-(1 - x) * s2)

    assert phases.mapping(u, mean, s1, s2) == pytest.approx(h(u) + (1 - h(1) + h(0)) * u - h(0))


def test_the_pages_example_is_the_shipped_one():
    root = Path(__file__).parents[1]
    body = (root / "workflow/examples/opposition.py").read_text().partition("-> None:")[2]
    assert body in (root / "docs/extending.md").read_text("utf-8")
