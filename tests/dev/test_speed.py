"""`make bench ARGS=--record` replaces a table of its page, and nothing else."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def importable(monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    for name in "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS":
        monkeypatch.setenv(name, "1")  # as the import does, but undone after the test


@pytest.mark.parametrize(("ratio", "code", "met"), [(51, 0, "yes"), (40, 0, "no"), (29, 1, "no")])
def test_a_goal_is_shown_and_only_its_floor_binds(ratio, code, met, monkeypatch, capsys):
    from dev.speed import run
    from dev.speed.timing import speedup

    monkeypatch.setattr(run, "GROUPS", {"a": lambda: [speedup("All", 1, ratio, 50, floor=30)]})
    monkeypatch.setattr("sys.argv", ["bench"])
    assert (run.main(), capsys.readouterr().out.split()[-2].strip("*")) == (code, met)


def test_recording_replaces_the_table_and_shows_a_miss(tmp_path, monkeypatch):
    from dev.speed import run
    from dev.speed.timing import at_most

    page = tmp_path / "performance.md"
    page.write_text("<!-- bench: a -->\n| old |\n\ntext\n<!-- bench: b -->\n| kept |\n")
    monkeypatch.setattr(run, "PAGE", page)
    monkeypatch.setattr(run, "GROUPS", {"a": lambda: [at_most("Memory", 3, 2, " MB")], "b": list})
    monkeypatch.setattr("sys.argv", ["bench", "--record", "--only", "a"])

    assert run.main() == 1
    row = "| Memory | **3 MB** | at most 2 MB | **no** |"
    assert page.read_text().splitlines()[3:] == [row, "", "text", "<!-- bench: b -->", "| kept |"]
