import pandas as pd

from ipog_mvmo.paper.checks.convergence import count_faster


def curves(value, points):
    rows = [(*key, 10, step, y) for key, steps in points.items() for step, y in steps.items()]
    return pd.DataFrame(rows, columns=["algorithm", "function", "axis", "dim", "step", value])


def test_a_head_start_in_iterations_can_be_a_delay_in_evaluations():
    points = {
        ("mvmo", 9, "iterations"): {0: 9, 100: 2, 1000: 2},
        ("mvmo", 9, "evaluations"): {1: 9, 100: 2, 1000: 2},
        ("ours", 9, "iterations"): {0: 1},
        ("ours", 9, "evaluations"): {1: 9, 500: 1},
        ("mvmo", 14, "iterations"): {100: 2},
        ("ours", 14, "iterations"): {0: 3},  # Never gets there.
    }
    counts = count_faster(
        {"run": (curves("mean", points), "ours"), "absent": (curves("mean", points), "x")}, "mvmo"
    )
    assert counts.values.tolist() == [["run", 2, 1, 1, 0]]


def test_a_rival_that_runs_on_for_longer_is_met_where_both_have_run():
    points = {
        ("rival", 9, "iterations"): {0: 9, 100_000: 5, 500_000: 1},
        ("ours", 9, "iterations"): {0: 6, 10: 4, 100_000: 3},
    }
    counts = count_faster({"run": (curves("mean", points), "ours")}, "rival").iloc[0]
    assert (counts["equal_iterations"], counts["iterations"]) == (1, 0)
