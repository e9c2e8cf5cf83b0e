"""Run the Python examples of the README and the docs, and follow their links."""

import re
import shlex
from pathlib import Path

import pytest

from dev.docs.fill import PAGES, filled
from ipog_mvmo.cli import main

ROOT = Path(__file__).parents[2]
EXAMPLE = re.compile(r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(
    r"^```sh\nipog-mvmo ([^\n]*)\n```\n\n```text\n(.*?)^```", re.MULTILINE | re.DOTALL
)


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


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.*)", text_of(page).lower())
    return {re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_their_headings(page):
    for file, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", text_of(page)):
        target = page.parent / (file or page.name)
        assert target.exists()
        assert not anchor or anchor in anchors_of(target)


@pytest.mark.parametrize(
    ("command", "shown"), [found for page in PAGES for found in COMMAND.findall(text_of(page))]
)
def test_a_command_prints_what_the_page_shows(command, shown, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    assert (main(shlex.split(command)), capsys.readouterr().out) == (0, shown)


def test_the_filled_blocks_are_current():
    stale = [page.name for page in PAGES if filled(page) != text_of(page)]
    assert stale == [], "Run `make report`."
