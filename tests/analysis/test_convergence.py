import pandas as pd

from ipog_mvmo.analysis.convergence import count_faster, run_length_ecdf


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
        {"run": (curves("mean", points), "ours"), "absent": (curves("mean", points), "x")}
    )
    assert counts.values.tolist() == [["run", 2, 1, 0]]


def test_ecdf_carries_a_finished_function_forward_and_drops_incomplete_entries():
    points = {
        ("a", 1, "evaluations"): {1: 0.5, 10: 1.0},
        ("a", 2, "evaluations"): {10: 0.25, 100: 0.5},
        ("b", 1, "evaluations"): {1: 1.0},
    }
    ecdf = run_length_ecdf(curves("targets_hit", points))
    assert ecdf.values.tolist() == [["a", 10, 1, 0.25], ["a", 10, 10, 0.625], ["a", 10, 100, 0.75]]
