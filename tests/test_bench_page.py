"""`make bench ARGS=--record` replaces a table of docs/performance.md, and nothing else."""

from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_recording_replaces_the_table_and_shows_a_miss(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    for name in "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS":
        monkeypatch.setenv(name, "1")  # as the import does, but undone after the test
    from speed import run
    from speed.timing import at_most

    page = tmp_path / "performance.md"
    page.write_text("<!-- bench: a -->\n| old |\n\ntext\n<!-- bench: b -->\n| kept |\n")
    monkeypatch.setattr(run, "PAGE", page)
    monkeypatch.setattr(run, "GROUPS", {"a": lambda: [at_most("Memory", 3, 2, " MB")], "b": list})
    monkeypatch.setattr("sys.argv", ["bench", "--record", "--only", "a"])

    assert run.main() == 1
    row = "| Memory | **3 MB** | at most 2 MB | **no** |"
    assert page.read_text().splitlines()[3:] == [row, "", "text", "<!-- bench: b -->", "| kept |"]
