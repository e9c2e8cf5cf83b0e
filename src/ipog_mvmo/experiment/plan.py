"""What an experiment consists of: entries, studies and the runs they ask for."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from ipog_mvmo.algorithms import algorithm_names, load_algorithm
from ipog_mvmo.experiment.trial import trial_fingerprint
from ipog_mvmo.experiment.values import FUNCTIONS
from ipog_mvmo.names import match_name
from ipog_mvmo.objective import EVALUATIONS_PER_DIM

FORMAT_VERSION = 1
MAIN_STUDY = "main"
RECORD_PATTERN = "{entry}/{digest}/{suite}-D{dim}/F{function}-seed{seed}.json"

_PAPER_BUDGETS = {"ipog-mvmo": None} | dict.fromkeys(
    ("mvmo", "pvade", "nbipop-acma", "yypo"), EVALUATIONS_PER_DIM
)


def digest_of(*content: object) -> str:
    text = json.dumps(content, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:12]


@dataclass(frozen=True)
class Entry:
    """A contestant: an algorithm with its options and budget."""

    name: str
    label: str
    algorithm: str
    options: Mapping[str, Any]
    evaluations_per_dim: int | None
    plugin_folders: tuple[Path, ...] = ()

    @cached_property
    def fingerprint(self) -> str:
        return trial_fingerprint(load_algorithm(self.algorithm, self.plugin_folders))

    @cached_property
    def digest(self) -> str:
        """Changes exactly when the entry's finished runs go out of date."""
        return digest_of(
            FORMAT_VERSION, self.algorithm, self.fingerprint, self.options, self.evaluations_per_dim
        )

    def describe(self) -> dict[str, Any]:
        keys = ("name", "label", "algorithm", "options", "evaluations_per_dim")
        return {key: getattr(self, key) for key in keys}


def make_entry(
    name: str,
    plugin_folders: tuple[Path, ...],
    *,
    algorithm: object = None,
    label: str | None = None,
    options: Mapping[str, Any] | None = None,
    evaluations_per_dim: int | None = EVALUATIONS_PER_DIM,
) -> Entry:
    """Check an entry against its algorithm, and fill in the defaults."""
    solver = load_algorithm(str(algorithm or name), plugin_folders)
    if evaluations_per_dim is None and solver.needs_budget:
        raise ValueError(f"{solver.name} stops only at its budget, which cannot be unlimited.")
    label = label or (solver.label if name == solver.name else name)
    resolved = solver.resolve_options(options or {})
    return Entry(name, label, solver.name, resolved, evaluations_per_dim, plugin_folders)


class Run(NamedTuple):
    entry: Entry
    suite: str
    function: int
    dim: int
    seed: int

    @property
    def key(self) -> tuple[str, str, int, int, int]:
        """The first five columns of runs.csv."""
        return self.suite, self.entry.name, self.function, self.dim, self.seed

    @property
    def budget(self) -> int | None:
        per_dim = self.entry.evaluations_per_dim
        return None if per_dim is None else per_dim * self.dim

    @property
    def record_name(self) -> str:
        """The record's path within the records folder."""
        entry = self.entry
        return RECORD_PATTERN.format_map(
            self._asdict() | {"entry": entry.name, "digest": entry.digest}
        )

    def __str__(self) -> str:
        return name_run(*self.key)


def name_run(suite: str, entry: str, function: object, dim: object, seed: object) -> str:
    return f"{entry} on {suite} F{function}, D = {dim}, seed {seed}"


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
class Experiment:
    """A checked config. Selections from one config file share that file's records."""

    name: str
    config_name: str
    entries: Mapping[str, Entry]
    studies: Mapping[str, Study]
    plugin_folders: tuple[Path, ...] = ()
    config_file: str | None = None  # None for the default

    def entry(self, name: str) -> Entry:
        """Find an entry; an algorithm that has none gets its defaults."""
        known = dict.fromkeys([*self.entries, *algorithm_names(self.plugin_folders)])
        name = match_name(name, known, "algorithm")
        return self.entries.get(name) or make_entry(name, self.plugin_folders)

    @cached_property
    def used_entries(self) -> list[Entry]:
        names = dict.fromkeys(name for study in self.studies.values() for name in study.entries)
        return [self.entries[name] for name in names]

    @cached_property
    def runs(self) -> list[Run]:
        """Every run once, sorted as in runs.csv."""
        keys = {
            key
            for study in self.studies.values()
            for key in product(
                [study.suite], study.entries, study.functions, study.dims, study.seeds
            )
        }
        return [Run(self.entries[name], suite, *case) for suite, name, *case in sorted(keys)]

    @property
    def is_subset(self) -> bool:
        """False only if the main study covers the paper's grid at the paper's budgets."""
        main = self.studies.get(MAIN_STUDY)
        if main is None:
            return True
        budgets = {name: self.entries[name].evaluations_per_dim for name in main.entries}
        return not (
            main.suite == "cec2013"
            and budgets.items() >= _PAPER_BUDGETS.items()
            and main.functions == FUNCTIONS
            and set(main.dims) >= {10, 30, 50}
            and len(main.seeds) >= 50
        )

    def describe(self) -> dict[str, Any]:
        """The content of experiment.json, before imported results join."""
        return {
            "format_version": FORMAT_VERSION,
            "name": self.name,
            "config_file": self.config_file,
            "subset": self.is_subset,
            "entries": [entry.describe() | {"imported": False} for entry in self.used_entries],
            "studies": [dict(vars(study)) for study in self.studies.values()],
        }
