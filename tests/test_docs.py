"""Run the Python examples of the README and the docs, and follow their links."""

import re
import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", re.MULTILINE | re.DOTALL)


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if EXAMPLE.search(text_of(page))], ids=lambda page: page.name
)
def test_examples_run_and_print_what_the_page_shows(page, monkeypatch, capsys):
    """A page's examples share their names. A `text` block right after one is its output."""
    monkeypatch.chdir(ROOT)
    text, names = text_of(page), {"__name__": "example"}
    for example in EXAMPLE.finditer(text):
        padding = "\n" * text.count("\n", 0, example.start(1))  # tracebacks show the page's lines
        exec(compile(padding + example[1], page, "exec"), names)
        printed = capsys.readouterr().out
        assert example[2] is None or printed == example[2]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!\w+:|#)([^)#\s]+)", text_of(page))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_plug_in_in_the_docs_is_the_one_that_ships():
    assert text_of(ROOT / "plugins" / "scipy_de.py") in text_of(ROOT / "docs" / "extending.md")


def test_the_filled_blocks_are_current():
    filled = runpy.run_path(str(ROOT / "docs/fill.py"))["filled"]
    assert [page.name for page in PAGES if filled(page) != text_of(page)] == [], (
        "Run `make report`."
    )
