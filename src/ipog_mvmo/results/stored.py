"""The stored experiments: the reference in data/reference, and the others in folders beside it."""

from pathlib import Path

from ipog_mvmo.locations import in_project, package_path
from ipog_mvmo.results.earlier import earlier_versions
from ipog_mvmo.results.files import REFERENCE
from ipog_mvmo.text.names import match_name

PAPER = "paper"  # The reference's own name.
AUDITED = (
    "readings",
    "closest",
    "origin",
    "leads",
)  # The experiments in it that the audit reads too.


def stored_folders() -> list[Path]:
    """Return the stored experiments of the working directory, and then those of the package."""
    roots = dict.fromkeys(
        root.resolve() for root in (in_project(REFERENCE), package_path(REFERENCE))
    )
    patterns = ("experiment.json", "*/experiment.json")
    return [path.parent for root in roots for each in patterns for path in sorted(root.glob(each))]


def stored_by_name() -> dict[str, Path]:
    """Return the stored experiments by name."""
    named: dict[str, Path] = {}
    for folder in stored_folders():
        is_reference = folder.parts[-2:] == REFERENCE.parts
        named.setdefault(PAPER if is_reference else folder.name, folder)
    return named


def find_results(typed: Path | str) -> Path:
    """Return the folder of that path or, if there is none, the stored experiment of that name."""
    path = in_project(typed)
    if path.exists() or len(path.parts) > 1:
        return path
    stored = stored_by_name()
    return stored[match_name(str(typed), stored, "results folder or stored experiment")]


def parts_of(folder: Path) -> list[Path]:
    """Return the other results folders from which this one's report draws its verdict."""
    inside = [folder / name for name in AUDITED if (folder / name).exists()]
    return [*inside, *earlier_versions(folder)]
