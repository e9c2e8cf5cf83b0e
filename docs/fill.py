"""Fill the marked blocks of the README and the docs from the stored results.

A block runs from `<!-- fill: NAME -->` to `<!-- end -->`. NAME is a function below, or a Markdown
file in data/reference/tables.
"""

import os
import re
from pathlib import Path

from ipog_mvmo import load_results

ROOT = Path(__file__).resolve().parents[1]
TABLES = ROOT / "data/reference/tables"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
_BLOCK = re.compile(r"(<!-- fill: (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)


def _hours(experiment: str = "") -> tuple[int, float]:
    provenance = load_results(ROOT / "data/reference" / experiment).provenance
    return provenance["runs"], provenance["solver_seconds"] / 3600


def time_in_short() -> str:
    runs, hours = _hours()
    return f"The full experiment has {runs:,} runs, which take {hours:.1f} CPU hours.\n"


def times() -> str:
    commands = {"": "snakemake --cores all", "readings": "make readings", "closest": "make closest"}
    lines = [
        "| command | runs | CPU hours | minutes on 2 cores | on 16 | on 256 |",
        "|---" * 6 + "|",
    ]
    for experiment, command in commands.items():
        runs, hours = _hours(experiment)
        minutes = " | ".join(f"{max(60 * hours / cores, 1):.0f}" for cores in (2, 16, 256))
        lines.append(f"| `{command}` | {runs:,} | {hours:.1f} | {minutes} |")
    return "\n".join(lines) + "\n"


def filled(page: Path) -> str:
    def content(name: str) -> str:
        if not name.endswith(".md"):
            return {"time_in_short": time_in_short, "times": times}[name]()
        folder = Path(os.path.relpath(TABLES, page.parent)).as_posix()
        return (TABLES / name).read_text("utf-8").replace("](", f"]({folder}/")

    return _BLOCK.sub(
        lambda block: block[1] + content(block[2]) + block[3], page.read_text("utf-8")
    )


if __name__ == "__main__":
    for each in PAGES:
        each.write_text(filled(each), "utf-8")
