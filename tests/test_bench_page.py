"""`make bench ARGS=--record` replaces the table of docs/performance.md, and nothing else."""

from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_recording_replaces_the_table_and_shows_a_miss(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    for name in "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS":
        monkeypatch.setenv(name, "1")  # as the import does, but undone after the test
    from speed import run
    from speed.timing import at_most

    original = run.PAGE.read_text("utf-8")
    page = tmp_path / "performance.md"
    page.write_text(original, "utf-8")
    monkeypatch.setattr(run, "PAGE", page)
    monkeypatch.setattr(run, "GROUPS", {"made-up": lambda: [at_most("Memory", 3, 2, " MB")]})
    monkeypatch.setattr("sys.argv", ["bench", "--record"])

    assert run.main() == 1
    before, table_onwards = original.split(run.HEADER)
    after = table_onwards[table_onwards.index("\n\n") + 1 :]
    row = "| Memory | **3 MB** | at most 2 MB | **no** |\n"
    assert page.read_text("utf-8") == before + run.HEADER + row + after
