"""An experiment that can be run here, and the runs that it asks for. Nothing here makes one."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple

from ipog_mvmo.algorithms.options import as_json
from ipog_mvmo.algorithms.registry import (
    BUILT_IN_PREFIX,
    Algorithm,
    algorithm_names,
    load_algorithm,
)
from ipog_mvmo.benchmarks.registry import load_suite
from ipog_mvmo.benchmarks.suite import Suite
from ipog_mvmo.benchmarks.user_problems import describe_suite
from ipog_mvmo.evaluation.checkpoints import EVALUATIONS_PER_DIM
from ipog_mvmo.experiment.trial import trial_fingerprint
from ipog_mvmo.plugins.loader import BrokenPlugin, Plugin
from ipog_mvmo.results.schema import HOLM, USUAL, Entry, Experiment, Key
from ipog_mvmo.text.names import match_name

_DIGEST_SALT = 1  # Part of released records' paths. It must not follow the format's version.
RECORD_PATTERN = "{entry}/{digest}/{suite}-D{dim}/F{function}-seed{seed}.json"


def digest_of(*content: object) -> str:
    """Return a short digest, for a path that must change with some settings.

    Parameters
    ----------
    *content
        Values that JSON can hold.

    Returns
    -------
    str

    Examples
    --------
    >>> from ipog_mvmo.workflow import digest_of
    >>> digest_of("cec2013", [10]) == digest_of("cec2013", [30])
    False
    """
    text = json.dumps(content, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:12]


_joined = cache(digest_of)


def make_entry(
    name: str,
    plugin_folders: tuple[Path, ...],
    *,
    algorithm: object = None,
    label: str | None = None,
    options: Mapping[str, Any] | None = None,
    evaluations_per_dim: int | str | None = USUAL,
    evaluations: int | None = None,
) -> Entry:
    """Check an entry against its algorithm, and fill in the defaults."""
    algorithm, options = str(algorithm or name), options or {}
    try:
        solver = load_algorithm(algorithm, plugin_folders)
    except BrokenPlugin:
        pass  # That stops only a plan that runs this entry.
    else:
        if evaluations_per_dim is None and not evaluations and solver.needs_budget:
            raise ValueError(f"{solver.name} stops only at its budget, which cannot be unlimited.")
        algorithm = (
            BUILT_IN_PREFIX + solver.name if algorithm.startswith(BUILT_IN_PREFIX) else solver.name
        )
        options = as_json(solver.resolve_options(options))
        label = label or (solver.label if name == solver.name else name)
    per_dim = EVALUATIONS_PER_DIM if isinstance(evaluations_per_dim, str) else evaluations_per_dim
    is_usual = evaluations_per_dim == USUAL and not evaluations
    if evaluations:
        per_dim = EVALUATIONS_PER_DIM  # Unused, but None would mean that there is no cap.
    return Entry(
        name,
        label or name,
        algorithm,
        options,
        per_dim,
        has_usual_budget=is_usual,
        evaluations=evaluations,
    )


class Code(NamedTuple):
    """The code behind an entry, as it was when the runs were planned."""

    plugin_folders: tuple[Path, ...]
    fingerprint: str
    digest: str  # With the entry's settings: it changes when the entry's runs go out of date.


class Run(NamedTuple):
    """All that is needed to make one run."""

    entry: Entry
    suite: str
    function: int
    dim: int
    seed: int
    code: Code

    @property
    def key(self) -> Key:
        return Key(self.suite, self.entry.name, self.function, self.dim, self.seed)

    @property
    def benchmark(self) -> Suite:
        return load_suite(self.suite, self.code.plugin_folders)

    @property
    def budget(self) -> int | None:
        return self.entry.budget(self.benchmark, self.dim)

    @property
    def fingerprint(self) -> str:
        """The fingerprint of all the code that can change this run."""
        return _joined(self.code.fingerprint, self.benchmark.fingerprint)

    @property
    def record_name(self) -> str:
        """The record's path within the records folder."""
        entry, suite = self.entry, self.benchmark
        digest = _joined(self.code.digest, suite.fingerprint, entry.per_dim(suite, self.dim))
        return RECORD_PATTERN.format_map(self._asdict() | {"entry": entry.name, "digest": digest})

    def __str__(self) -> str:
        return str(self.key)


@dataclass(frozen=True, kw_only=True, eq=False)
class Plan(Experiment):
    """An experiment with all that is needed to run it. Selections from one config share records."""

    config_name: str = ""
    plugin_folders: tuple[Path, ...] = ()
    reuse: tuple[Path, ...] = ()
    imports: tuple[Path, ...] | None = None  # None for all that there are.
    out: Path | None = None
    time_limit: float | None = None  # Seconds for each run.
    bias: bool = True  # Whether to check the subject for it.
    default_budget: int | str = USUAL  # Evaluations per variable, of an entry that states none.
    left_out: tuple[str, ...] = ()  # Studies that a selection or a subject has dropped.

    def entry(self, name: str) -> Entry:
        """Find an entry; an algorithm that has none gets its defaults."""
        known = dict.fromkeys([*self.entries, *algorithm_names(self.plugin_folders)])
        name = match_name(name, known, "algorithm")
        return self.entries.get(name) or make_entry(
            name, self.plugin_folders, evaluations_per_dim=self.default_budget
        )

    def suite(self, name: object) -> Suite:
        """Load a built-in suite, or one from this plan's plug-ins."""
        return load_suite(name, self.plugin_folders)

    def algorithm(self, entry: Entry) -> Algorithm:
        """Load an entry's algorithm, once for each plan. A broken plug-in raises ValueError."""
        if entry.algorithm not in self._algorithms:
            self._algorithms[entry.algorithm] = load_algorithm(entry.algorithm, self.plugin_folders)
        return self._algorithms[entry.algorithm]

    @cached_property
    def _algorithms(self) -> dict[str, Algorithm]:
        return {}

    def code(self, name: str) -> Code:
        """Return the fingerprint and digest of an entry."""
        if name not in self._code:
            entry = self.entry(name)
            fingerprint = trial_fingerprint(self.algorithm(entry))
            settings = entry.options, entry.evaluations_per_dim
            digest = digest_of(_DIGEST_SALT, entry.algorithm, fingerprint, *settings)
            self._code[name] = Code(self.plugin_folders, fingerprint, digest)
        return self._code[name]

    @cached_property
    def _code(self) -> dict[str, Code]:
        return {}

    def run(self, key: Key) -> Run:
        """Return the run that a key names."""
        entry = self.entries.get(key.algorithm) or self.entry(key.algorithm)
        return Run(entry, key.suite, key.function, key.dim, key.seed, self.code(key.algorithm))

    @cached_property
    def runs(self) -> list[Run]:
        return list(map(self.run, self.keys))

    @cached_property
    def suites(self) -> dict[str, Suite]:
        return {study.suite: self.suite(study.suite) for study in self.studies.values()}

    @cached_property
    def used_entries(self) -> list[Entry]:
        names = dict.fromkeys(name for study in self.studies.values() for name in study.entries)
        return [self.entries[name] for name in names]

    @cached_property
    def plugins(self) -> list[Plugin]:
        """The users' algorithms and files of problems that the runs need."""
        algorithms = map(self.algorithm, self.used_entries)
        found = [a.plugin for a in algorithms] + [suite.plugin for suite in self.suites.values()]
        return list({plugin.path.resolve(): plugin for plugin in found if plugin}.values())

    def plugins_of(self, entry: str, suite: str) -> list[Plugin]:
        """Return the users' files that a run goes through: of its suite, then of its algorithm."""
        found = self.suites[suite].plugin, self.algorithm(self.entries[entry]).plugin
        return [plugin for plugin in found if plugin]

    def describe(self) -> dict[str, Any]:
        """Return the content of experiment.json, without imported results."""
        user_suites = {
            name: describe_suite(suite)
            for name, suite in self.suites.items()
            if suite.is_user_defined
        }
        return {
            "name": self.name,
            "config_file": self.config_file,
            "subset": self.subset,
            "subject": self.subject,
            "entries": list(map(self._describe_entry, self.used_entries)),
            "studies": [study.describe() for study in self.studies.values()],
            **({"own_suites": user_suites} if user_suites else {}),
            **({"marks": self.marks} if self.marks != HOLM else {}),
        }

    def _describe_entry(self, entry: Entry) -> dict[str, Any]:
        """Describe an entry, with its budget as a number unless that differs between cases."""
        studies = [study for study in self.studies.values() if entry.name in study.entries]
        budgets = {entry.per_dim(self.suites[s.suite], dim) for s in studies for dim in s.dims}
        is_one_number = len(budgets) == 1 and not isinstance(min(budgets, key=str), float)
        stated = {"evaluations_per_dim": budgets.pop()} if is_one_number else {}
        return entry.describe() | stated | {"imported": False}
