"""The audit's own sums, on made-up runs whose answers can be worked by hand."""

from dataclasses import replace

import pandas as pd
import pytest

from ipog_mvmo import load_results
from ipog_mvmo.algorithms import load_algorithm
from ipog_mvmo.analysis.summary import summarise
from ipog_mvmo.paper.audit import Audit
from ipog_mvmo.paper.checks import ablation, consistency, convergence, readings, zero_error
from ipog_mvmo.paper.checks.claims import case_outcomes

LEVELS = {"ipog-mvmo": 1, "nbipop-acma": 2, "pvade": 3, "ipog-mvmo-equal": 4, "mvmo": 5, "yypo": 6}


@pytest.fixture
def audit(make_results):
    """Every function has the order of LEVELS. The uncapped entry uses four times the others'."""
    grid = {"entries": list(LEVELS), "functions": (8, 9), "seeds": 8}
    return Audit(load_results(make_results(grid, level=lambda _s, name, *_: 1e3 * LEVELS[name])))


def test_the_cost_is_set_against_the_mean_of_the_papers_rivals(audit):
    assert (audit.cost_ratio(), audit.cost_ratio("ipog-mvmo-equal")) == (4, 1)


def test_each_setting_of_a_claim_counts_its_own_entry(audit):
    claim = audit.claims.query("measure == 'lowest' and statistic == 'mean' and cases == 84")
    counts = claim[["default_reading", "equal_budget", "equal_budget_cases", "origin_cases"]]
    assert counts.values.tolist() == [[2, 0, 2, 0]]


def test_the_record_is_the_uncapped_entrys_against_the_papers_others(audit):
    record = audit.head_to_head.query("algorithm == 'ipog-mvmo'").set_index("rival")
    others = ["nbipop-acma", "pvade", "mvmo", "yypo"]
    assert record["ahead"].to_dict() == dict.fromkeys(others, 2)
    assert set(record["overall"]) == {"not tested"}  # Two functions prove nothing.


def test_a_miss_is_shared_where_a_rival_is_worse_than_printed_too(make_results):
    def level(_suite, name, function, _dim):
        return 1e6 if (name, function) in (("ipog-mvmo", 9), ("pvade", 9), ("mvmo", 8)) else 0

    grid = {"entries": ["ipog-mvmo", "pvade", "mvmo"], "functions": (8, 9)}
    audit = Audit(load_results(make_results(grid, level=level)))
    assert audit.shared_misses.to_dict() == {"ipog-mvmo": 1, "pvade": 1, "mvmo": 0}


def test_a_tie_is_lowest_but_not_sole_lowest(runs_of):
    ours, rival, other = [1.0, 2.001, 3.0, 0.0], [2.0, 2.004, 2.0, 0.0], [9.0] * 4
    samples = {
        (name, function, 10): [error]
        for name, errors in {"us": ours, "a": rival, "b": other}.items()
        for function, error in enumerate(errors, 1)
    }
    outcomes = case_outcomes(summarise(runs_of(samples)), "us", ["a", "b"])
    assert outcomes["lowest", "mean"].tolist() == [True, True, False, True]
    assert outcomes["sole-lowest", "mean"].tolist() == [True, False, False, False]
    assert outcomes["zero", "mean"].tolist() == [False, False, False, True]


def row(best, worst, mean, std, digit=0.0):
    values = {"best": best, "worst": worst, "mean": mean, "std": std}
    return values | {f"{name}_digit": digit for name in values}


@pytest.mark.parametrize(
    ("possible", "impossible"),
    [
        # 49 runs at 50 and one at 100 have the mean 51, and the other way round 99.
        (row(50, 100, 51.01, 7.05), row(50, 100, 50.99, 7.05)),
        (row(50, 100, 98.99, 7.05), row(50, 100, 99.01, 7.05)),
        # sqrt(2 x 8 x 50 / 49) = 4.041 and sqrt((4 + 64) / 50) = 1.166.
        (row(10, 20, 12, 4.04), row(10, 20, 12, 4.05)),
        (row(10, 20, 12, 1.17), row(10, 20, 12, 1.16)),
        # Digits of 0.1: sqrt(2.2 x 8 x 50 / 49) = 4.238 and sqrt((2^2 + 7.8^2) / 50) = 1.139.
        (row(10, 20, 12, 4.33, digit=0.1), row(10, 20, 12, 4.34, digit=0.1)),
        (row(10, 20, 12, 1.04, digit=0.1), row(10, 20, 12, 1.03, digit=0.1)),
    ],
)
def test_where_a_row_becomes_impossible(possible, impossible):
    assert not consistency.contradiction(possible)
    assert consistency.contradiction(impossible)


def test_a_phase_is_judged_against_the_same_run_without_it(runs_of):
    levels = {"ipog-mvmo-equal": 2, "ogm-mvmo": 3, "ipm-mvmo": 1, "ipm-ogm": 2}
    runs = runs_of({(name, f, 10): [level] * 9 for name, level in levels.items() for f in range(8)})
    assert ablation.phases_help(runs).set_index("phase")["overall"].to_dict() == {
        "interior point": "beats",
        "opposite gradient": "loses",
        "mapping": "no significant difference",
    }


@pytest.mark.parametrize(
    ("entries", "suite", "said", "is_subset"),
    [
        (LEVELS, "cec2013", False, False),
        (LEVELS, "cec2013", True, True),
        (LEVELS, "cec2013-origin", False, True),
        (list(LEVELS)[:-1], "cec2013", False, True),
    ],
)
def test_what_makes_a_subset(make_results, entries, suite, said, is_subset):
    folder = make_results({"entries": entries, "suite": suite}, subset=said)
    assert Audit(load_results(folder)).is_subset == is_subset


def test_mvmo_sh_fills_the_papers_column_and_each_study_keeps_its_own_runs(make_results):
    levels = LEVELS | {"mvmo-sh": 0.5, "ipm-only": 9}
    origin = {"suite": "cec2013-origin", "entries": ["ipog-mvmo"], "functions": (9,)}
    folder = make_results(
        {"entries": [*LEVELS, "mvmo-sh"], "functions": (9,)},
        origin | {"name": "centre-bias"},
        origin | {"name": "centre-bias-high", "dims": (30,)},
        {"name": "ablation", "entries": ["ipm-only"], "functions": (9,)},
        level=lambda _suite, name, *_: 100.0 * levels[name],
    )
    audit = Audit(load_results(folder))
    assert set(audit.paper_summary["algorithm"]) == {"nbipop-acma", "pvade", "mvmo-sh", "ipog-mvmo"}
    claims = audit.claims.query("measure == 'lowest'")
    assert (claims["default_reading"].max(), claims["default_reading_cases"].max()) == (0, 1)
    assert audit.origin_summary["dim"].tolist() == [10, 30]
    assert set(audit.ablation_runs["algorithm"]) == {"ipm-only"}
    assert audit.agreement["impossible"].sum() == len(audit.impossible_rows)
    assert 0 < audit.agreement["mean_outside_range"].sum() < len(audit.impossible_rows)


def test_the_distance_of_a_reading_is_in_powers_of_ten_and_the_least_breaks_a_tie(make_results):
    case = row(0, 99, 9, 1) | {"function": 9, "dim": 10}
    printed = pd.DataFrame([case | {"algorithm": name} for name in ("ipog-mvmo", "mvmo")])
    levels = {"far": 9999, "near": 999}
    folder = make_results({"entries": levels, "functions": (9,)}, level=lambda _s, n, *_: levels[n])
    results = load_results(folder)
    options = load_algorithm("ipog-mvmo").defaults
    entries = {name: replace(entry, options=options) for name, entry in results.entries.items()}
    cases = readings.judge_cases(printed, results)
    scores = readings.score(cases, replace(results, entries=entries))
    assert scores[["reading", "closest"]].values.tolist() == [["near", True], ["far", False]]
    assert scores["distance"].tolist() == pytest.approx([2, 3], abs=1e-3)


def test_shares_of_solved_runs_and_functions(runs_of):
    runs = runs_of({("ipog-mvmo-equal", 1, 10): [0, 1, 1, 1], ("ipog-mvmo-equal", 2, 10): [1] * 4})
    assert ablation.compare_combinations(runs)["solved"].tolist() == [1 / 8]
    assert zero_error.zero_error_shares(summarise(runs))["percent"].tolist() == [50]


def test_only_the_papers_panels_are_raced_and_a_dead_heat_is_no_win():
    points = [
        (name, function, dim, "evaluations", step, mean)
        for name in ("us", "them")
        for function, dim in [(9, 10), (1, 10), (9, 20)]
        for step, mean in [(1, 9), (10, 1)]
    ]
    curves = pd.DataFrame(points, columns=["algorithm", "function", "dim", "axis", "step", "mean"])
    raced = convergence.compare_speed(curves, "us", "them")
    assert raced.values.tolist() == [["evaluations", 9, 10, False]]
