"""What an experiment consists of, whether it is planned or finished: entries, studies and runs."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

from ipog_mvmo.evaluation.checkpoints import EVALUATIONS_PER_DIM

if TYPE_CHECKING:
    from ipog_mvmo.benchmarks.suite import Suite

MAIN_STUDY, SWEEP_STUDY, SWITCHES_STUDY = "main", "sweep", "switches"
HOLM, UNCORRECTED = MARKS = ("holm", "uncorrected")
USUAL = "usual"  # In place of a number of evaluations: the suite's own.
ALL_SEEDS = -1  # The seed of a mean curve.


class Key(NamedTuple):
    """Identifies a run. These are the first five columns of runs.csv."""

    suite: str
    algorithm: str  # The entry's name.
    function: int
    dim: int
    seed: int

    @property
    def case(self) -> "Key":
        return Key(self.suite, self.algorithm, self.function, self.dim, ALL_SEEDS)

    def __str__(self) -> str:
        seed = "" if self.seed == ALL_SEEDS else f", seed {self.seed}"
        return f"{self.algorithm} on {self.suite} F{self.function}, D = {self.dim}{seed}"


@dataclass(frozen=True)
class Entry:
    """An algorithm with its options and budget, or imported results, under a name."""

    name: str
    label: str
    algorithm: str
    options: Mapping[str, Any]
    evaluations_per_dim: int | None
    imported: bool = False
    has_usual_budget: bool = False  # Then each suite's own budget replaces the number above.
    # Of an import without runs: (suite, function, dim, mean, std) for each case.
    summaries: Sequence[Sequence[Any]] = field(default=(), kw_only=True)
    evaluations: int | None = field(default=None, kw_only=True)  # A budget for every dimension.

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Entry":
        """Parse an entry of experiment.json."""
        per_dim = stored["evaluations_per_dim"]
        return cls(
            name=stored["name"],
            label=stored["label"],
            algorithm=stored.get("algorithm", stored["name"]),
            options=stored["options"],
            evaluations_per_dim=EVALUATIONS_PER_DIM if per_dim == USUAL else per_dim,
            imported=stored["imported"],
            has_usual_budget=per_dim == USUAL,
            summaries=stored.get("summaries", ()),
            evaluations=stored.get("evaluations"),
        )

    def describe(self) -> dict[str, Any]:
        """Return the entry as experiment.json has it."""
        fields = {key: getattr(self, key) for key in ("name", "label", "algorithm", "options")}
        fields |= {"evaluations": self.evaluations} if self.evaluations else {}
        return fields | {
            "evaluations_per_dim": USUAL if self.has_usual_budget else self.evaluations_per_dim
        }

    def budget(self, suite: "Suite", dim: int) -> int | None:
        """Return its budget, or None if it has no cap. An import is taken to have the usual one."""
        if self.evaluations:
            return self.evaluations
        if self.has_usual_budget or self.imported:
            return suite.protocol.budget(dim)
        return self.evaluations_per_dim and self.evaluations_per_dim * dim

    def per_dim(self, suite: "Suite", dim: int) -> float | None:
        """Return its budget divided by the dimension, as an integer if it is one."""
        budget = self.budget(suite, dim)
        return budget and (budget / dim if budget % dim else budget // dim)

    def has_same_settings(self, stored: "Entry") -> bool:
        """Return whether algorithm and options are equal, taking new options at their defaults."""
        from ipog_mvmo.algorithms.registry import (  # Slow to import.
            BUILT_IN,
            BUILT_IN_PREFIX,
            load_algorithm,
        )

        name = self.algorithm.removeprefix(BUILT_IN_PREFIX)
        if (
            name != stored.algorithm.removeprefix(BUILT_IN_PREFIX)
            or self.imported
            or stored.imported
        ):
            return False
        defaults = load_algorithm(name).defaults if name in BUILT_IN else {}
        ours_text, theirs_text = (
            json.dumps(options, sort_keys=True, default=str)
            for options in (self.options, defaults | dict(stored.options))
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
    fixed_dims: tuple[int, ...] = ()  # Of functions 1, 2, ..., if each has only one.

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Study":
        """Parse a study of experiment.json."""
        axes = {axis: tuple(sorted(stored[axis])) for axis in ("functions", "dims", "seeds")}
        fixed_dims = tuple(stored.get("own_dims", ()))
        return cls(
            stored["name"], stored["suite"], tuple(stored["entries"]), fixed_dims=fixed_dims, **axes
        )

    @property
    def cases(self) -> list[tuple[int, int]]:
        every = product(self.functions, self.dims)
        return [
            (f, dim) for f, dim in every if not self.fixed_dims or self.fixed_dims[f - 1] == dim
        ]

    def describe(self) -> dict[str, Any]:
        """Return the study as experiment.json has it."""
        described = {key: value for key, value in vars(self).items() if key != "fixed_dims"}
        return described | ({"own_dims": self.fixed_dims} if self.fixed_dims else {})

    def __iter__(self) -> Iterator[Key]:
        for name, (function, dim), seed in product(self.entries, self.cases, self.seeds):
            yield Key(self.suite, name, function, dim, seed)

    def __contains__(self, key: Key) -> bool:
        return (
            key.suite == self.suite
            and key.algorithm in self.entries
            and key.dim in self.dims
            and key.function in self.functions
            and key.seed in self.seeds
        )

    @property
    def size(self) -> int:
        return len(self.entries) * len(self.cases) * len(self.seeds)


@dataclass(frozen=True, kw_only=True, eq=False)
class Experiment:
    """The content of experiment.json. A `Plan` adds how to run it, and `Results` its folder."""

    name: str
    entries: Mapping[str, Entry] = field(default_factory=dict)
    studies: Mapping[str, Study] = field(default_factory=dict)
    subject: str | None = None
    subset: bool = True
    marks: str = HOLM  # Whether the tests in each case are corrected.
    config_file: str | None = None  # None for the default.
    user_suites: Mapping[str, Any] = field(default_factory=dict)  # What a report needs of each.

    @property
    def main(self) -> Study:
        """The study that the report is about."""
        return self.studies.get(MAIN_STUDY, next(iter(self.studies.values())))

    @cached_property
    def keys(self) -> list[Key]:
        """Every run that is not imported, once, sorted as in runs.csv."""
        keys = {key for study in self.studies.values() for key in study}
        return sorted(key for key in keys if not self.entries[key.algorithm].imported)

    def suite(self, name: object) -> "Suite":
        """Return a built-in suite, or a user's from its description. No user's code runs."""
        from ipog_mvmo.benchmarks.registry import load_suite
        from ipog_mvmo.benchmarks.user_problems import suite_from  # Slow to import.

        described = self.user_suites.get(str(name))
        return suite_from(str(name), described) if described else load_suite(name)


def experiment_from_json(stored: Mapping[str, Any]) -> Experiment:
    """Parse and check the content of experiment.json."""
    entries = {entry["name"]: Entry.from_json(entry) for entry in stored["entries"]}
    studies = {study["name"]: Study.from_json(study) for study in stored["studies"]}
    if not studies:
        raise ValueError("it lists no study")
    if unknown := {name for study in studies.values() for name in study.entries} - set(entries):
        raise ValueError(f"the entry {min(unknown)!r} is missing")
    return Experiment(
        name=stored["name"],
        entries=entries,
        studies=studies,
        subject=stored.get("subject"),
        subset=stored["subset"],
        marks=stored.get("marks", HOLM),
        config_file=stored.get("config_file"),
        user_suites=stored.get("own_suites", {}),
    )
