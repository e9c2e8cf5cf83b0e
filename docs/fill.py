"""Fill the marked blocks of the README and the docs: `python docs/fill.py`.

A block runs from `<!-- fill: NAME -->` to `<!-- end -->`, over lines or within one. NAME is a
function of fill_measured.py or fill_methods.py, a key of fill_limits.py, or a Markdown file in
data/reference/tables.
"""

import os
import re
from pathlib import Path

import fill_measured
import fill_methods
from fill_limits import LIMITS

ROOT = Path(__file__).resolve().parents[1]
TABLES = ROOT / "data/reference/tables"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
_BLOCK = re.compile(r"(<!-- fill: (\S+) -->\n?).*?(<!-- end -->)", re.DOTALL)


def filled(page: Path) -> str:
    def content(name: str) -> str:
        if name in LIMITS:
            return f"{LIMITS[name]:,}"
        if not name.endswith(".md"):
            return (vars(fill_measured) | vars(fill_methods))[name]()
        folder = Path(os.path.relpath(TABLES, page.parent)).as_posix()
        return (TABLES / name).read_text("utf-8").replace("](", f"]({folder}/")

    return _BLOCK.sub(
        lambda block: block[1] + content(block[2]) + block[3], page.read_text("utf-8")
    )


if __name__ == "__main__":
    for each in PAGES:
        each.write_text(filled(each), "utf-8")
