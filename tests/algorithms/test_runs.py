"""What holds for whole runs of every built-in algorithm."""

import numpy as np
import pytest

from ipog_mvmo.algorithms import BUILT_IN, load_algorithm
from ipog_mvmo.benchmarks import cec2013
from ipog_mvmo.benchmarks.registry import load_suite
from ipog_mvmo.experiment.trial import run_trial

every_algorithm = pytest.mark.parametrize("name", BUILT_IN)


def trial(name, function, budget, options=None, seed=1001):
    case = {
        "suite": load_suite("cec2013"),
        "function": function,
        "dim": 10,
        "seed": seed,
        "budget": budget,
    }
    return run_trial(load_algorithm(name), options or {}, **case)


@every_algorithm
def test_stops_at_exactly_the_budget_and_reports_the_truth(name):
    outcome, f = trial(name, 15, 12_345), cec2013(15, 10)
    assert (outcome.evaluations, outcome.stop) == (12_345, "budget")
    assert outcome.value == f(outcome.x) - f.f_opt == outcome.checkpoints[-1]
    assert outcome.phases[-1][1:] == (12_345, outcome.value)
    assert outcome.checkpoints[0] == dict(outcome.by_evaluation)[123]


@pytest.mark.parametrize("name", [name for name in BUILT_IN if name not in ("gwo", "woa")])
def test_stops_at_the_first_error_below_1e_8(name):
    """GWO and WOA do not solve a sphere that is off the centre."""
    outcome = trial(name, 1, 100_000)
    assert outcome.stop == "target"
    assert 0 <= outcome.value < 1e-8
    assert all(error >= 1e-8 for at, error in outcome.by_evaluation if at < outcome.evaluations)


@every_algorithm
def test_starts_from_the_shared_points(name):
    assert trial(name, 9, 1).x.tolist() == trial("shade", 9, 1).x.tolist()
    assert trial(name, 9, 1).x.tolist() != trial(name, 9, 1, seed=1002).x.tolist()


def test_the_trace_is_the_running_minimum(objective_of):
    objective = objective_of(np.sum, 3, budget=1000)
    outcome = load_algorithm("shade").run(objective, {}, np.random.default_rng(0))
    best = np.minimum.accumulate([np.sum(x) for x in objective.seen])
    assert outcome.by_evaluation == tuple((at, best[at - 1]) for at, _ in outcome.by_evaluation)
    assert outcome.by_iteration == tuple((i, best[100 * i + 99]) for i in (0, 1, 2, 3, 4, 5, 7))
    assert outcome.checkpoints == (best[9], *best[99::100])


def test_ipog_mvmo_phases_with_and_without_a_budget():
    ipm, ogm, mvmo = trial("ipog-mvmo", 9, None).phases
    assert ipm.evaluations > 15 * 10 * 11
    assert 0 < ogm.evaluations - ipm.evaluations <= 5000 + 22
    assert mvmo.evaluations - ogm.evaluations == 100_000
    assert ipm.value >= ogm.value >= mvmo.value
    ipm, ogm, mvmo = trial("ipog-mvmo", 9, 100_000).phases
    assert 50_000 <= ipm.evaluations <= 70_100
    assert mvmo.evaluations == 100_000
    phases = trial("ipog-mvmo", 9, 10_000, {"use_ipm": False}).phases
    assert [phase.name for phase in phases] == ["ogm", "mvmo"]


@pytest.mark.parametrize(
    ("options", "children"),
    [({"children": 3}, 3 * 41), ({"phase3": "swarm"}, 41), ({"phase3": "swarm-sweeps"}, 41 * 20)],
)
def test_each_reading_of_phase_3_makes_its_number_of_children(options, children):
    outcome = trial("ipog-mvmo", 9, None, options | {"iterations": 41, "starts_per_dim": 2})
    _, ogm, mvmo = outcome.phases
    assert mvmo.evaluations - ogm.evaluations == outcome.iterations == children


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("ipog-mvmo", {"t0": 0}, "'t0' must be above 0"),
        ("ipog-mvmo", {"t0": "nan"}, "finite number"),
        ("ipog-mvmo", {"polished": 1.5}, "whole number"),
        ("ipog-mvmo", {"selection": "clasic"}, "Did you mean 'classic'"),
        ("ipog-mvmo", {"ipm_share": 0.9}, "add up to more than 1"),
        ("ipog-mvmo", {"phase3": "swarm", "selection": "all"}, "A swarm has no selection"),
        ("nbipop-acma", {"bounded": "maybe"}, "true or false"),
        ("pvade", {"population": 3}, "at least 4"),
        ("yypo", {"i_min": 11}, "must not exceed"),
        ("shade", {"memroy": 5}, "Did you mean 'memory'"),
    ],
)
def test_bad_options_are_named(name, options, message):
    with pytest.raises(ValueError, match=message):
        load_algorithm(name).resolve_options(options)
