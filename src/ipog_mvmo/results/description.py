"""experiment.json: the entries and studies that a results folder holds."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ipog_mvmo.evaluation.checkpoints import EVALUATIONS_PER_DIM
from ipog_mvmo.results.files import read_json

if TYPE_CHECKING:
    from ipog_mvmo.benchmarks.suite import Suite

MAIN_STUDY = "main"
USUAL = "usual"  # In place of a number of evaluations: the suite's own.


@dataclass(frozen=True)
class Entry:
    """A contestant: an algorithm with its options and budget, or results made elsewhere."""

    name: str
    label: str
    algorithm: str
    options: Mapping[str, Any]
    evaluations_per_dim: int | None
    imported: bool = False
    has_usual_budget: bool = False  # Then each suite's own budget replaces the number above.
    # Of an import without runs: (suite, function, dim, mean, std) for each case.
    summaries: Sequence[Sequence[Any]] = field(default=(), kw_only=True)

    def describe(self) -> dict[str, Any]:
        fields = {key: getattr(self, key) for key in ("name", "label", "algorithm", "options")}
        return fields | {
            "evaluations_per_dim": USUAL if self.has_usual_budget else self.evaluations_per_dim
        }

    def per_dim(self, suite: "Suite", dim: int) -> int | None:
        """Its evaluations for each variable. An import is taken to have the usual number."""
        is_usual = self.has_usual_budget or self.imported
        return suite.protocol.per_dim(dim) if is_usual else self.evaluations_per_dim

    def budget(self, suite: "Suite", dim: int) -> int | None:
        per_dim = self.per_dim(suite, dim)
        return per_dim and per_dim * dim

    def searches_like(self, stored: "Entry") -> bool:
        """Whether algorithm and options are the same. One added since must be at its default."""
        from ipog_mvmo.algorithms import BUILT_IN, load_algorithm  # Slow to import.

        if self.algorithm != stored.algorithm or self.imported or stored.imported:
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
    own_dims: tuple[int, ...] = ()  # Of functions 1, 2, ..., if each has only one.

    @property
    def cases(self) -> list[tuple[int, int]]:
        every = product(self.functions, self.dims)
        return [(f, dim) for f, dim in every if not self.own_dims or self.own_dims[f - 1] == dim]

    def describe(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if value or key != "own_dims"}

    def __len__(self) -> int:
        return len(self.entries) * len(self.cases) * len(self.seeds)


@dataclass(frozen=True)
class Description:
    name: str
    subset: bool
    config_file: str | None
    subject: str | None
    entries: Mapping[str, Entry]
    studies: Mapping[str, Study]
    own_suites: Mapping[str, Any] = field(default_factory=dict, kw_only=True)

    def suite(self, name: object) -> "Suite":
        from ipog_mvmo.benchmarks.own_problems import suite_from  # Slow to import.
        from ipog_mvmo.benchmarks.registry import load_suite

        described = self.own_suites.get(str(name))
        return suite_from(str(name), described) if described else load_suite(name)

    @property
    def main(self) -> Study:
        """The study that the report is about."""
        return self.studies.get(MAIN_STUDY) or next(iter(self.studies.values()))


def read_description(folder: Path) -> Description:
    if not (folder / "experiment.json").is_file():
        raise ValueError(f"{folder} is not a results folder: it has no experiment.json.")
    with read_json(folder / "experiment.json") as stored:
        entries = {entry["name"]: _read_entry(entry) for entry in stored["entries"]}
        studies = {
            study["name"]: Study(
                study["name"],
                study["suite"],
                tuple(entries[name].name for name in study["entries"]),
                **{axis: tuple(sorted(study[axis])) for axis in ("functions", "dims", "seeds")},
                own_dims=tuple(study.get("own_dims", ())),
            )
            for study in stored["studies"]
        }
        if not studies:
            raise ValueError("it lists no study")
        optional = stored.get("config_file"), stored.get("subject")
        return Description(
            stored["name"],
            stored["subset"],
            *optional,
            entries,
            studies,
            own_suites=stored.get("own_suites", {}),
        )


def _read_entry(stored: Mapping[str, Any]) -> Entry:
    name, per_dim = stored["name"], stored["evaluations_per_dim"]
    return Entry(
        *(name, stored["label"], stored.get("algorithm", name), stored["options"]),
        evaluations_per_dim=EVALUATIONS_PER_DIM if per_dim == USUAL else per_dim,
        imported=stored["imported"],
        has_usual_budget=per_dim == USUAL,
        summaries=stored.get("summaries", ()),
    )
