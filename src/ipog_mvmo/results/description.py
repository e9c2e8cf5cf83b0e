"""experiment.json: the entries and studies that a results folder holds."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ipog_mvmo.results.files import read_json

MAIN_STUDY = "main"


@dataclass(frozen=True)
class Entry:
    """A contestant: an algorithm with its options and budget, or results made elsewhere."""

    name: str
    label: str
    algorithm: str
    options: Mapping[str, Any]
    evaluations_per_dim: int | None
    imported: bool = False

    def describe(self) -> dict[str, Any]:
        keys = ("name", "label", "algorithm", "options", "evaluations_per_dim")
        return {key: getattr(self, key) for key in keys}

    def budget(self, dim: int) -> int | None:
        return self.evaluations_per_dim and self.evaluations_per_dim * dim

    def makes_the_runs_of(self, stored: "Entry") -> bool:
        """Whether the settings are the same. An option added since must be at its default."""
        from ipog_mvmo.algorithms import BUILT_IN, load_algorithm  # Slow to import.

        ours, theirs = ((e.algorithm, e.evaluations_per_dim, e.imported) for e in (self, stored))
        if ours != theirs or self.imported:
            return False
        defaults = load_algorithm(self.algorithm).defaults if self.algorithm in BUILT_IN else {}
        ours_text, theirs_text = (
            json.dumps({**defaults, **entry.options}, sort_keys=True, default=str)
            for entry in (self, stored)
        )
        return ours_text == theirs_text


@dataclass(frozen=True)
class Study:
    """A grid of runs."""

    name: str
    suite: str
    entries: tuple[str, ...]
    functions: tuple[int, ...]
    dims: tuple[int, ...]
    seeds: tuple[int, ...]

    def __len__(self) -> int:
        return len(self.entries) * len(self.functions) * len(self.dims) * len(self.seeds)


@dataclass(frozen=True)
class Description:
    name: str
    subset: bool
    config_file: str | None
    subject: str | None
    entries: Mapping[str, Entry]
    studies: Mapping[str, Study]

    @property
    def main(self) -> Study:
        """The study that the report is about."""
        return self.studies.get(MAIN_STUDY) or next(iter(self.studies.values()))


def read_description(folder: Path) -> Description:
    if not (folder / "experiment.json").is_file():
        raise ValueError(f"{folder} is not a results folder: it has no experiment.json.")
    with read_json(folder / "experiment.json") as stored:
        fields = ("name", "label", "algorithm", "options", "evaluations_per_dim", "imported")
        entries = {
            entry["name"]: Entry(*(({"algorithm": entry["name"]} | entry)[key] for key in fields))
            for entry in stored["entries"]
        }
        studies = {
            study["name"]: Study(
                study["name"],
                study["suite"],
                tuple(entries[name].name for name in study["entries"]),
                *(tuple(sorted(study[axis])) for axis in ("functions", "dims", "seeds")),
            )
            for study in stored["studies"]
        }
        if not studies:
            raise ValueError("it lists no study")
        optional = stored.get("config_file"), stored.get("subject")
        return Description(stored["name"], stored["subset"], *optional, entries, studies)
