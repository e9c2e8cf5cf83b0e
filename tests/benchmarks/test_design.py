"""The design problems' values, and runs on them."""

import csv
from pathlib import Path

import numpy as np
import pytest

from ipog_mvmo.algorithms import load_algorithm
from ipog_mvmo.benchmarks import design
from ipog_mvmo.benchmarks.registry import load_suite
from ipog_mvmo.experiment.trial import run_trial

SUITE = load_suite("design")
ROWS = list(
    csv.DictReader((Path(__file__).parent / "data/design_values.csv").read_text().splitlines())
)


def run(algorithm, name, budget, seed=1):
    function = SUITE.number_of[name]
    case = {"function": function, "dim": SUITE.problems[function].dim, "seed": seed}
    return run_trial(load_algorithm(algorithm), {}, suite=SUITE, budget=budget, **case)


@pytest.mark.parametrize("name", SUITE.number_of)
def test_the_values_are_those_of_another_implementation(name):
    p, rows = design(name), [row for row in ROWS if row["problem"] == name]
    assert len(rows) == 6
    for row in rows:
        x, g = np.array(row["x"].split(), float), [row[f"g{k}"] for k in range(1, 12)]
        assert p(x) == pytest.approx(float(row["cost"]), rel=1e-12, abs=0)
        np.testing.assert_allclose(p.constraints(x), [float(v) for v in g if v], 1e-12, 1e-12)
        assert str(all(p.constraints(x) <= 0)) == row["feasible"]
    assert p.f_opt == pytest.approx(float(rows[0]["cost"]), rel=1e-11, abs=0)


@pytest.mark.parametrize("name", sorted(SUITE.number_of.keys() - {"gear-train"}))
def test_auto_solves_it_with_a_design_that_can_be_checked(name):
    outcome, p = run("auto", name, 15_000), design(name)
    assert outcome.value == (p(outcome.x) - p.f_opt) / abs(p.f_opt) < 1e-8
    assert outcome.design == (p(outcome.x), 0, tuple(p.constraints(outcome.x)))
    places = ((outcome.x - p.bounds[:, 0])[p.steps > 0]) / p.steps[p.steps > 0]
    np.testing.assert_allclose(places, places.round(), atol=1e-12)


def test_an_infeasible_run_shows_no_substitute_value():
    outcome = run("de", "speed-reducer", 5)
    assert outcome.design.violation > 0
    assert {outcome.value, *outcome.checkpoints, *dict(outcome.by_evaluation).values()} == {np.inf}
    assert not outcome.uses_constraints
