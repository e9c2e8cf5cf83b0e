"""Fill the marked blocks of the README and the docs: `make report`.

A block runs from `<!-- fill: NAME -->` to `<!-- end -->`, over lines or within one. NAME is a
function of a module beside this one, a key of limits.py, or a Markdown file in
data/reference/tables. The article marks its many numbers more briefly: `<!--NAME-->7<!--/-->`.
"""

import os
import re
from collections import ChainMap
from pathlib import Path

from dev.docs import article, costly, measured, methods, real_problems
from dev.docs.limits import LIMITS

ROOT = Path(__file__).resolve().parents[2]
TABLES = ROOT / "data/reference/tables"
MANUAL = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]
PAGES = [*MANUAL, *sorted(ROOT.glob("data/measurements/*.md"))]
_BLOCK = re.compile(r"(<!-- fill: (\S+) -->\n?).*?(<!-- end -->)", re.DOTALL)
_NUMBER = re.compile(r"<!--(\w+)-->.*?<!--/-->")


def filled(page: Path) -> str:
    def content(name: str) -> str:
        if name in LIMITS:
            return f"{LIMITS[name]:,}"
        if not name.endswith(".md"):
            return ChainMap(*map(vars, (article, costly, measured, methods, real_problems)))[name]()
        folder = Path(os.path.relpath(TABLES, page.parent)).as_posix()
        return (TABLES / name).read_text("utf-8").replace("](", f"]({folder}/")

    text = _BLOCK.sub(lambda at: at[1] + content(at[2]) + at[3], page.read_text("utf-8"))
    return _NUMBER.sub(lambda at: f"<!--{at[1]}-->{article.numbers()[at[1]]}<!--/-->", text)


if __name__ == "__main__":
    for each in PAGES:
        each.write_text(filled(each), "utf-8")
    real_problems.draw()
