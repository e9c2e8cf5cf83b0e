import pandas as pd

from ipog_mvmo.analysis.profiles import checkpoint_curves, run_length_ecdf, targets_reached
from ipog_mvmo.evaluation.checkpoints import TARGETS
from ipog_mvmo.results.columns import CHECKPOINT_COLUMNS


def test_ecdf_carries_a_finished_function_forward_and_drops_incomplete_entries():
    points = [
        ("a", 1, 1, 0.5),
        ("a", 1, 10, 1.0),
        ("a", 2, 10, 0.25),
        ("a", 2, 100, 0.5),
        ("b", 1, 1, 1.0),
    ]
    curves = pd.DataFrame(points, columns=["algorithm", "function", "step", "targets_hit"])
    ecdf = run_length_ecdf(curves.assign(dim=10))
    assert ecdf.values.tolist() == [["a", 10, 1, 0.25], ["a", 10, 10, 0.625], ["a", 10, 100, 0.75]]


def test_checkpoints_give_quartiles_at_the_evaluations_of_their_own_budget():
    runs = pd.DataFrame({column: [0, 200, 400, 600, 800] for column in CHECKPOINT_COLUMNS})
    curves = checkpoint_curves(
        runs.assign(algorithm="a", function=1, dim=2), lambda name, dim: 500 * dim
    )
    assert curves["step"].tolist() == [10, *range(100, 1001, 100)]
    assert curves.iloc[-1][["q25", "median", "q75"]].tolist() == [200, 400, 600]


def test_each_entry_keeps_a_curve_of_its_own():
    runs = pd.DataFrame({column: [0, 200] for column in CHECKPOINT_COLUMNS})
    runs = runs.assign(algorithm=["a", "b"], function=1, dim=2)
    curves = targets_reached(runs, lambda name, dim: {"a": 100, "b": 1000}[name], TARGETS)
    last = run_length_ecdf(curves).groupby("algorithm")[["step", "targets_hit"]].max()
    assert last.values.tolist() == [[100, 1], [1000, 0]]
