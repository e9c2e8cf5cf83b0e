from ipog_mvmo.paper.checks.gaps import compare_settings
from ipog_mvmo.results.folder import Results
from ipog_mvmo.results.schema import Entry, Study


def test_settings_are_ranked_run_by_run(runs_of, tmp_path):
    runs = runs_of({("a", 1, 10): [0, 10, 100], ("b", 1, 10): [1e-9, 1, 10]}).assign(suite="s")
    entries = {
        name: Entry(name, name, name, {"t0": t0, "mu": 10}, None)
        for name, t0 in {"a": 1, "b": 2}.items()
    }
    studies = {"gap-t0": Study("gap-t0", "s", ["a", "b"], [1], [10], [1, 2, 3])}
    runs.to_csv(tmp_path / "runs.csv", index=False)
    table = compare_settings(
        Results(name="gaps", entries=entries, studies=studies, folder=tmp_path)
    )
    assert table[["choice", "setting", "default"]].to_numpy().tolist() == [
        ["t0", "t0 = 1", True],
        ["t0", "t0 = 2", False],
    ]
    assert table["mean_rank"].tolist() == [5.5 / 3, 3.5 / 3]
    assert table["mean_log_error"].tolist() == [-5 / 3, -7 / 3]
    assert table["solved"].tolist() == [1 / 3, 1 / 3]
