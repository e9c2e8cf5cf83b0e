import numpy as np
import pandas as pd

from ipog_mvmo.paper.checks.ablation import compare_combinations, phase_gains


def test_a_run_that_ends_early_spends_nothing_on_later_phases():
    ends = [(1, "ipm", 100, 0), (2, "ipm", 300, 10), (2, "ogm", 400, 10), (2, "mvmo", 900, 0.1)]
    phases = pd.DataFrame(ends, columns=["function", "phase", "evaluations", "error"])
    points = [(1, 1, 100), (1, 150, 20), (2, 1, 1000), (2, 200, 50)]
    curves = pd.DataFrame(points, columns=["function", "step", "mean"]).assign(axis="evaluations")
    gains = phase_gains(*(t.assign(algorithm="a", dim=10, seed=1) for t in (phases, curves)))
    assert gains["phase"].tolist() == ["ipm", "ogm", "mvmo"]
    np.testing.assert_allclose(
        gains[["evaluations", "share", "gain", "solved"]],
        [[200, 0.4, (10 + 2) / 2, 0.5], [50, 0.1, 0, 0.5], [250, 0.5, 1, 0.5]],
    )


def test_combinations_are_ranked_and_tested_against_all_three_phases(runs_of):
    errors = {"ipm-only": 100, "ipog-mvmo-equal": 1, "mvmo": 0}
    table = compare_combinations(runs_of({(n, 9, 10): [e] * 9 for n, e in errors.items()}))
    assert table["algorithm"].tolist() == ["mvmo", "ipog-mvmo-equal", "ipm-only"]
    assert table["decades"].tolist() == [-8, 0, 2]
    assert table.dropna()[["win", "loss"]].values.tolist() == [[1, 0], [0, 1]]
