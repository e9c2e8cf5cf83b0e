from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))


def shown(notebook):
    """The printed text, and a mark for each figure. Warnings name paths, and are left out."""
    return "".join(
        output.text if output.get("name") == "stdout" else "[figure]"
        for cell in notebook.cells
        for output in cell.get("outputs", [])
        if output.get("name") == "stdout" or "image/png" in output.get("data", {})
    )


@pytest.mark.parametrize(
    "path",
    [
        pytest.param(path, marks=() if "audit" in path.name else pytest.mark.slow)
        for path in NOTEBOOKS
    ],
    ids=lambda path: path.stem,
)
def test_a_notebook_runs_and_shows_what_is_stored(path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)  # it would switch inline figures off
    notebook = nbformat.read(path, as_version=4)
    stored = shown(notebook)
    assert '"stderr"' not in path.read_text(encoding="utf-8"), "A warning is stored."
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": path.parent}}).execute()
    assert shown(notebook) == stored, "The stored outputs are out of date: run `make notebooks`."
    assert "[figure]" in stored
