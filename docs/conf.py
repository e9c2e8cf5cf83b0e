"""Sphinx's settings for `make docs`. The source folder is the repository's root."""

import re
from pathlib import Path

import ipog_mvmo

project, release = "ipog-mvmo", ipog_mvmo.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "numpydoc"]
root_doc = "docs/index"
myst_heading_anchors = 3
myst_enable_extensions = ["dollarmath"]
autodoc_typehints = "none"
numpydoc_show_class_members = False
html_copy_source = False

_ROOT = Path(__file__).resolve().parents[1]
_PAGES = [*_ROOT.glob("*.md"), *_ROOT.glob("docs/*.md")]


def _with_linked_tables(pages: list[Path]) -> set[Path]:
    """Add the generated Markdown that the manual links to, directly or not."""
    found, waiting = set(), list(pages)
    while waiting:
        page = waiting.pop()
        if page.exists() and page not in found:
            found.add(page)
            links = re.findall(r"\]\(([^)#:]+\.md)", page.read_text("utf-8"))
            waiting += [(page.parent / link).resolve() for link in links]
    return found


include_patterns = ["docs", "docs/*.rst"]
for _page in _with_linked_tables(_PAGES):
    _path = _page.relative_to(_ROOT)
    include_patterns += [part.as_posix() for part in (_path, *_path.parents[:-1])]
# Generated tables are in no table of contents, and have no top heading.
suppress_warnings = ["toc.not_included", "myst.header"]
