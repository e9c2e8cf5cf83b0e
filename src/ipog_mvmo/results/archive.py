"""The stored experiments, whose runs a new experiment may take instead of making them."""

from functools import cached_property
from pathlib import Path

from ipog_mvmo.benchmarks.suite import Suite
from ipog_mvmo.results.description import read_description
from ipog_mvmo.results.files import in_project, read_json, shipped
from ipog_mvmo.results.reference import REFERENCE
from ipog_mvmo.results.tables import Key, Row, refuse_altered, rows_by_key


def stored_folders() -> list[Path]:
    """The working directory's reference and the package's, each with the experiments in it."""
    roots = dict.fromkeys(root.resolve() for root in (in_project(REFERENCE), shipped(REFERENCE)))
    patterns = ("experiment.json", "*/experiment.json")
    return [path.parent for root in roots for each in patterns for path in sorted(root.glob(each))]


class StoredExperiment:
    """A results folder. Each table is checked against its checksum when first read."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.description = folder, read_description(folder)
        refuse_altered(folder, ["experiment.json"])
        with read_json(folder / "provenance.json") as provenance:
            self.provenance = provenance
        self._tables: dict[str, dict[Key, list[Row]]] = {}

    def rows(self, name: str, key: Key) -> list[Row]:
        if name not in self._tables:
            refuse_altered(self.folder, [name])
            self._tables[name] = rows_by_key(self.folder / name)
        return self._tables[name].get(key, [])

    def fingerprints(self, entry: str, suite: str) -> tuple[str | None, str | None]:
        """Those of the code that is known to give these runs."""
        by_suite = self.provenance.get("suite_fingerprints", {})
        return self.provenance["fingerprints"].get(entry), by_suite.get(suite)

    def rounds_alike(self, suite: Suite) -> bool:
        """Whether this machine computes the suite's bits as the one that made these runs did."""
        return not suite.library or self.provenance.get("probes", {}).get(suite.name) == suite.probe

    @cached_property
    def environments(self) -> list[dict[str, object]]:
        """Everywhere that any of its runs was computed."""
        made = [
            {k: v for k, v in each.items() if k != "runs"}
            for each in self.provenance["computed_on"]
        ]
        return [*made, *self.provenance.get("reused_computed_on", [])]
