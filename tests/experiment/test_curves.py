import pytest

from ipog_mvmo.experiment.curves import mean_curves


def test_a_run_that_ends_early_carries_its_final_error_on():
    solved = {"by_evaluation": [[1, 1000.0], [10, 2.0]], "evaluations": 15, "error": 5e-9}
    slow = {"by_evaluation": [[1, 3000.0], [10, 500.0], [100, 200.0]], "evaluations": 120}
    points = list(mean_curves([solved, slow | {"error": 100.0}], 1e-8))
    assert [point[:4] for point in points] == [
        ("evaluations", 1, 2, 2000.0),
        ("evaluations", 10, 2, 251.0),
        ("evaluations", 100, 2, 100.0),
        ("evaluations", 120, 2, 50.0),
    ]
    # Five targets a decade: 2.0 reaches the nine from 100 down to 2.51; 100.0 reaches one.
    assert [point[4] * 2 * 51 for point in points] == pytest.approx([0, 9, 51, 52])


def test_a_run_without_any_iteration_counts_with_its_final_error():
    common = {"by_evaluation": [[1, 9.0]], "evaluations": 1}
    early = common | {"by_iteration": [], "iterations": 0, "error": 1.0}
    late = common | {"by_iteration": [[0, 7.0], [1, 5.0]], "iterations": 2, "error": 3.0}
    points = [point for point in mean_curves([early, late], 1e-8) if point[0] == "iterations"]
    assert [(step, mean) for _, step, _, mean, _ in points] == [(0, 4.0), (1, 3.0), (2, 2.0)]
