"""Turn the names and files that `compare` is given into the entries of a config."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ipog_mvmo.algorithms.registry import (
    BUILT_IN,
    BUILT_IN_PREFIX,
    find_algorithm,
    load_algorithm,
    shipped_plugins,
)
from ipog_mvmo.benchmarks.suite import Suite
from ipog_mvmo.evaluation.checkpoints import EVALUATIONS_PER_DIM
from ipog_mvmo.experiment.config import IMPORTS_FOLDER
from ipog_mvmo.plugins.discovery import algorithm_files
from ipog_mvmo.results.folder import Results, open_results
from ipog_mvmo.results.schema import MAIN_STUDY, Entry
from ipog_mvmo.results.stored import stored_folders
from ipog_mvmo.text.names import match_name, squash
from ipog_mvmo.text.values import as_name

GROUPS = {
    "winners": ("nbipop-acma", "l-shade", "jso", "l-srtde"),
    "classics": ("pso", "de", "gwo", "woa"),
    "paper": ("ipog-mvmo-equal", "mvmo-sh", "pvade", "nbipop-acma", "yypo"),
}
_DEFAULT_RIVALS = ("ipog-mvmo-equal", *GROUPS["winners"], *GROUPS["classics"])
_WITH_CHOICE = re.compile(r"((?:\w:[\\/])?[^:]+):([\w.+-]+)")  # A file may start with a drive.


def _rivals_in(results: Results) -> list[Entry]:
    """Return a folder's entries, with those marked that have their suite's usual budget."""
    suite, dims = results.suite(results.main.suite), results.main.dims

    def marked(entry: Entry) -> Entry:
        is_usual = all(entry.budget(suite, dim) == suite.protocol.budget(dim) for dim in dims)
        return replace(entry, has_usual_budget=is_usual)

    return [marked(entry) for entry in results.entries.values() if not entry.imported]


@dataclass
class EntryCollector:
    """Collects a comparison's entries, plug-ins and imports, one name at a time."""

    suite: Suite
    files: Sequence[Path]  # All the plug-ins that were named.
    entries: dict[str, dict[str, Any]] = field(default_factory=dict)
    plugins: list[Path] = field(default_factory=list)
    imports: dict[str, Path] = field(default_factory=dict)  # An import, or results to import.
    names: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._owners: dict[str, object] = {}
        stored = [r for r in map(open_results, stored_folders()) if MAIN_STUDY in r.studies]
        self.on_suite = [results for results in stored if results.main.suite == self.suite.name]
        # A name means what it meant on this suite.
        by_priority = reversed([*self.on_suite, *stored])
        known = {entry.name: entry for each in by_priority for entry in _rivals_in(each)}
        # A stored rival may leave the bounds, where a user's function means nothing.
        self._stored = {
            name: entry
            for name, entry in known.items()
            if entry.options.get("bounded", True) or self.suite.is_defined_outside_bounds
        }
        self._own = {squash(name) for name, _ in algorithm_files(["plugins", *self.files])}
        self._imported = {p.parent.name: p.parent for p in IMPORTS_FOLDER.glob("[!.]*/import.json")}

    def add(self, typed: Path) -> None:
        """Add an algorithm, a group, a plug-in's file or an import."""
        text = str(typed)
        if typed.suffix == ".py":
            return self._add_plugin(typed)
        if text.startswith(BUILT_IN_PREFIX):
            return self._add_built_in(
                match_name(text.removeprefix(BUILT_IN_PREFIX), BUILT_IN, "algorithm")
            )
        if (found := _WITH_CHOICE.fullmatch(text)) and not typed.exists():
            return self._add_choice(*found.groups())
        in_plugins = [name for name, _ in algorithm_files(["plugins"])]
        # Of equal names, the user's come first.
        names = [
            *in_plugins,
            *self._imported,
            *self._stored,
            *BUILT_IN,
            *GROUPS,
            *shipped_plugins(),
        ]
        first_spelling = {squash(name): name for name in reversed(names)}
        if squash(text) not in first_spelling and (typed.exists() or typed.suffix):
            return self._add_import(typed)
        name = match_name(text, sorted(first_spelling.values()), "algorithm")
        if name in in_plugins:
            self._add_entry(self._reserve(name, f"the algorithm {name}"), name)
        elif name in self._imported:
            self._add_import(self._imported[name])
        elif name in (*self._stored, *BUILT_IN, *GROUPS):
            for each in GROUPS.get(name, [name]):
                self._add_built_in(each)
        else:
            self._add_plugin(shipped_plugins()[name])
        return None

    def add_default_rivals(self) -> None:
        """Add the rivals that are stored for this suite, or else the usual ones."""
        stored: list[str] = []
        for results in self.on_suite:
            usual = {entry.name for entry in _rivals_in(results) if entry.has_usual_budget}
            stored += [name for name in results.main.entries if name in usual]
        for name in dict.fromkeys(stored) or _DEFAULT_RIVALS:
            self._add_built_in(name)

    def _add_built_in(self, name: str) -> None:
        """Add a built-in algorithm. Its name gets a suffix if a user's file or import has it."""
        ours = load_algorithm(
            BUILT_IN_PREFIX + (self._stored[name].algorithm if name in self._stored else name)
        )
        entry = self._stored.get(name) or Entry(
            name, ours.label, name, {}, EVALUATIONS_PER_DIM, has_usual_budget=True
        )
        owner = f"the algorithm {name}, built in"
        is_shadowed, label = squash(ours.name) in self._own, entry.label
        if squash(name) in self._own or self._owners.get(squash(name), owner) != owner:
            name, label = f"{name}-built-in", f"{label} (built-in)"
        changed = {key: v for key, v in entry.options.items() if v != ours.defaults.get(key)}
        budget = entry.evaluations_per_dim or "unlimited"
        self._add_entry(
            self._reserve(name, owner),
            BUILT_IN_PREFIX + ours.name if is_shadowed else ours.name,
            label=label,
            options=changed,
            evaluations_per_dim=None if entry.has_usual_budget else budget,
        )

    def _add_entry(self, name: str, algorithm: str, **more: object) -> None:
        stated = {key: value for key, value in more.items() if value}
        self.entries[name] = {"algorithm": algorithm, **stated}

    def _add_plugin(self, path: Path) -> None:
        algorithm = find_algorithm(path)
        name = self._reserve(as_name(algorithm.name) or "plug-in", path.resolve())
        self.plugins = list(dict.fromkeys([*self.plugins, path.resolve()]))
        self._add_entry(
            name, algorithm.name, label=algorithm.label if name != algorithm.name else None
        )

    def _add_choice(self, plugin: str, choice: str) -> None:
        """Add a plug-in with its option `method` set, under a name and label of that choice."""
        algorithm = find_algorithm(plugin, ["plugins"])
        if "method" not in algorithm.options:
            raise ValueError(f"{plugin}:{choice} sets the option `method`, which {plugin} lacks.")
        name = self._reserve(as_name(f"{algorithm.name}-{choice}"), f"{algorithm.name}:{choice}")
        if algorithm.plugin:
            self.plugins = list(dict.fromkeys([*self.plugins, algorithm.plugin.path.resolve()]))
        label_of = getattr(algorithm.plugin and algorithm.plugin.module, "label_of", str)
        label = f"{label_of(choice)} ({algorithm.label})"
        self._add_entry(name, algorithm.name, label=label, options={"method": choice})

    def _add_import(self, source: Path) -> None:
        if not source.exists():
            raise ValueError(f"There is no file or folder {source}.")
        source = source.resolve()
        name = as_name(source.name if source.is_dir() else source.stem) or "imported"
        self.imports[self._reserve(name, source)] = source

    def _reserve(self, name: str, owner: object) -> str:
        first = self._owners.setdefault(squash(name), owner)
        if first != owner:
            raise ValueError(f"{first} and {owner} would both be called {name}. Rename one.")
        self.names = list(dict.fromkeys([*self.names, name]))
        return name

    def set_budget(self, budget: dict[str, int]) -> None:
        """Give every entry this budget."""
        for entry in self.entries.values():
            entry.pop("evaluations_per_dim", None)
            entry |= budget
