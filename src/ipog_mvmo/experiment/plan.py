"""What an experiment consists of: entries, studies and the runs they ask for."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from ipog_mvmo.algorithms import algorithm_names, load_algorithm
from ipog_mvmo.benchmarks.own_problems import describe_suite
from ipog_mvmo.benchmarks.registry import load_suite
from ipog_mvmo.benchmarks.suite import Suite
from ipog_mvmo.evaluation.checkpoints import EVALUATIONS_PER_DIM
from ipog_mvmo.evaluation.plugin import BrokenPlugin
from ipog_mvmo.experiment.trial import trial_fingerprint
from ipog_mvmo.results import description
from ipog_mvmo.results.description import USUAL, Study
from ipog_mvmo.results.files import FORMAT_VERSION
from ipog_mvmo.results.tables import Key, name_run
from ipog_mvmo.text.names import match_name

RECORD_PATTERN = "{entry}/{digest}/{suite}-D{dim}/F{function}-seed{seed}.json"


def digest_of(*content: object) -> str:
    text = json.dumps(content, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:12]


@cache
def _joined(*digests: object) -> str:
    return digest_of(*digests)


@dataclass(frozen=True)
class Entry(description.Entry):
    """An entry whose algorithm can be run here."""

    plugin_folders: tuple[Path, ...] = ()
    is_broken: bool = False  # Its plug-in does not load, which stops only what needs it.

    def require_code(self) -> None:
        if self.is_broken:
            load_algorithm(self.algorithm, self.plugin_folders)

    @cached_property
    def fingerprint(self) -> str:
        return trial_fingerprint(load_algorithm(self.algorithm, self.plugin_folders))

    @cached_property
    def digest(self) -> str:
        """Changes exactly when the entry's finished runs go out of date on every suite."""
        return digest_of(
            FORMAT_VERSION, self.algorithm, self.fingerprint, self.options, self.evaluations_per_dim
        )


def make_entry(
    name: str,
    plugin_folders: tuple[Path, ...],
    *,
    algorithm: object = None,
    label: str | None = None,
    options: Mapping[str, Any] | None = None,
    evaluations_per_dim: int | str | None = USUAL,
) -> Entry:
    """Check an entry against its algorithm, and fill in the defaults."""
    per_dim = EVALUATIONS_PER_DIM if isinstance(evaluations_per_dim, str) else evaluations_per_dim
    rest = per_dim, False, evaluations_per_dim == USUAL, plugin_folders
    try:
        solver = load_algorithm(str(algorithm or name), plugin_folders)
    except BrokenPlugin:
        return Entry(name, label or name, str(algorithm or name), options or {}, *rest, True)
    if evaluations_per_dim is None and solver.needs_budget:
        raise ValueError(f"{solver.name} stops only at its budget, which cannot be unlimited.")
    label = label or (solver.label if name == solver.name else name)
    return Entry(name, label, solver.name, solver.resolve_options(options or {}), *rest)


class Run(NamedTuple):
    entry: Entry
    suite: str
    function: int
    dim: int
    seed: int

    @property
    def key(self) -> Key:
        """The first five columns of runs.csv."""
        return self.suite, self.entry.name, self.function, self.dim, self.seed

    @property
    def benchmark(self) -> Suite:
        return load_suite(self.suite, self.entry.plugin_folders)

    @property
    def budget(self) -> int | None:
        return self.entry.budget(self.benchmark, self.dim)

    @property
    def fingerprint(self) -> str:
        """Of all the code that can change this run."""
        return _joined(self.entry.fingerprint, self.benchmark.fingerprint)

    @property
    def record_name(self) -> str:
        """The record's path within the records folder."""
        entry, suite = self.entry, self.benchmark
        digest = _joined(entry.digest, suite.fingerprint, entry.per_dim(suite, self.dim))
        return RECORD_PATTERN.format_map(self._asdict() | {"entry": entry.name, "digest": digest})

    def __str__(self) -> str:
        return name_run(*self.key)


@dataclass(frozen=True)
class Experiment:
    """A checked config. Selections from one config file share that file's records."""

    name: str
    config_name: str
    entries: Mapping[str, Entry] = field(default_factory=dict)
    studies: Mapping[str, Study] = field(default_factory=dict)
    plugin_folders: tuple[Path, ...] = ()
    config_file: str | None = None  # None for the default
    is_subset: bool = True
    subject: str | None = None
    reuse: tuple[Path, ...] = ()
    imports: tuple[Path, ...] | None = None  # None for all that there are
    out: Path | None = None
    time_limit: float | None = None  # Seconds for each run.

    def entry(self, name: str) -> Entry:
        """Find an entry; an algorithm that has none gets its defaults."""
        known = dict.fromkeys([*self.entries, *algorithm_names(self.plugin_folders)])
        name = match_name(name, known, "algorithm")
        return self.entries.get(name) or make_entry(name, self.plugin_folders)

    @cached_property
    def suites(self) -> dict[str, Suite]:
        return {s.suite: load_suite(s.suite, self.plugin_folders) for s in self.studies.values()}

    @cached_property
    def used_entries(self) -> list[Entry]:
        names = dict.fromkeys(name for study in self.studies.values() for name in study.entries)
        return [self.entries[name] for name in names]

    @cached_property
    def runs(self) -> list[Run]:
        """Every run once, sorted as in runs.csv."""
        keys = {
            (study.suite, name, *case, seed)
            for study in self.studies.values()
            for name, case, seed in product(study.entries, study.cases, study.seeds)
        }
        return [Run(self.entries[name], suite, *case) for suite, name, *case in sorted(keys)]

    def describe(self) -> dict[str, Any]:
        """The content of experiment.json, before imported results join."""
        own = {name: describe_suite(suite) for name, suite in self.suites.items() if suite.problems}
        return {
            "name": self.name,
            "config_file": self.config_file,
            "subset": self.is_subset,
            "subject": self.subject,
            "entries": list(map(self._describe_entry, self.used_entries)),
            "studies": [study.describe() for study in self.studies.values()],
            **({"own_suites": own} if own else {}),
        }

    def _describe_entry(self, entry: Entry) -> dict[str, Any]:
        """The budget is given as a number, unless it differs from case to case."""
        studies = [study for study in self.studies.values() if entry.name in study.entries]
        budgets = {entry.per_dim(self.suites[s.suite], dim) for s in studies for dim in s.dims}
        stated = {"evaluations_per_dim": budgets.pop()} if len(budgets) == 1 else {}
        return entry.describe() | stated | {"imported": False}
