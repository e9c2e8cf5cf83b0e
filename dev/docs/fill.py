"""Fill the marked blocks of the README and the docs: `make report`.

A block runs from `<!-- fill: NAME -->` to `<!-- end -->`, over lines or within one. NAME is a
function of a module beside this one, a key of limits.py, or a Markdown file in
data/reference/tables.
"""

import os
import re
from pathlib import Path

from dev.docs import measured, methods, real_problems
from dev.docs.limits import LIMITS

ROOT = Path(__file__).resolve().parents[2]
TABLES = ROOT / "data/reference/tables"
MANUAL = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]
PAGES = [*MANUAL, *sorted(ROOT.glob("data/measurements/*.md"))]
_BLOCK = re.compile(r"(<!-- fill: (\S+) -->\n?).*?(<!-- end -->)", re.DOTALL)


def filled(page: Path) -> str:
    def content(name: str) -> str:
        if name in LIMITS:
            return f"{LIMITS[name]:,}"
        if not name.endswith(".md"):
            return (vars(measured) | vars(methods) | vars(real_problems))[name]()
        folder = Path(os.path.relpath(TABLES, page.parent)).as_posix()
        return (TABLES / name).read_text("utf-8").replace("](", f"]({folder}/")

    return _BLOCK.sub(
        lambda block: block[1] + content(block[2]) + block[3], page.read_text("utf-8")
    )


if __name__ == "__main__":
    for each in PAGES:
        each.write_text(filled(each), "utf-8")
    real_problems.draw()
