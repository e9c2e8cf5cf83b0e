"""Take runs from stored experiments, once it is clear that today's code would make the same."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from ipog_mvmo.experiment.plan import Experiment, Run
from ipog_mvmo.results.archive import StoredExperiment
from ipog_mvmo.results.records import Record
from ipog_mvmo.results.tables import REPEATABLE_COLUMNS, Key, Row

FEWEST_REPEATS = 8

# Makes the runs, and gives None for one that fails.
Maker = Callable[[Sequence[Run]], Sequence[Record | None]]


class Source(NamedTuple):
    """An entry of a stored experiment, which may go by another name there."""

    experiment: StoredExperiment
    entry: str

    def rows(self, name: str, key: Key) -> list[Row]:
        stored = self.experiment.rows(name, (key[0], self.entry, *key[2:]))
        return [row | {"algorithm": key[1]} for row in stored]


@dataclass
class Reuse:
    sources: dict[Key, Source] = field(default_factory=dict)
    repeated: Counter[str] = field(default_factory=Counter)  # Runs made as a check, by entry.
    refused: dict[str, str] = field(default_factory=dict)  # A run that differed, by entry.
    rounded_otherwise: set[str] = field(default_factory=set)  # Suites, where the runs were stored.

    @property
    def experiments(self) -> list[StoredExperiment]:
        return list(dict.fromkeys(source.experiment for source in self.sources.values()))

    def notes(self) -> Iterator[str]:
        for entry, count in self.repeated.items():
            outcome = "All are identical, so its stored runs are used."
            if entry in self.refused:
                outcome = f"{self.refused[entry]} differs, so all of its runs are made afresh."
            yield f"{entry} was stored by other code, and {count} runs were repeated. {outcome}"
        for suite in sorted(self.rounded_otherwise):
            yield (
                f"The stored runs on {suite} are from a machine on which its library rounds "
                "otherwise. They are as valid as new ones, but would not repeat here bit for bit."
            )


def plan_reuse(experiment: Experiment, make: Maker) -> Reuse:
    """Find each run in the first stored experiment that has it with the same settings."""
    stored = [StoredExperiment(folder) for folder in experiment.reuse]
    candidates = {
        entry.name: [
            Source(each, name)
            for each in stored
            for name, theirs in each.description.entries.items()
            if entry.searches_like(theirs)
        ]
        for entry in experiment.used_entries
    }
    reuse, groups = Reuse(), defaultdict(list)
    for run in experiment.runs:
        for source in candidates[run.entry.name]:
            theirs = source.experiment.description.entries[source.entry]
            if theirs.budget(run.benchmark, run.dim) == run.budget and source.rows(
                "runs.csv", run.key
            ):
                reuse.sources[run.key] = source
                groups[run.entry.name, run.suite, source].append(run)
                break

    repeats = [
        run
        for (name, suite, source), runs in groups.items()
        if source.experiment.fingerprints(source.entry, suite)
        != (experiment.entries[name].fingerprint, experiment.suites[suite].fingerprint)
        for run in choose_repeats(runs)
    ]
    for run, record in zip(repeats, make(repeats), strict=True):
        row = reuse.sources[run.key].rows("runs.csv", run.key)[0]
        reuse.repeated[run.entry.name] += 1
        if record is None or any(str(record[key]) != row[key] for key in REPEATABLE_COLUMNS):
            reuse.refused.setdefault(run.entry.name, str(run))
    reuse.sources = {k: each for k, each in reuse.sources.items() if k[1] not in reuse.refused}
    reuse.rounded_otherwise = {
        suite
        for name, suite, source in groups
        if name not in reuse.refused
        and not source.experiment.rounds_alike(experiment.suites[suite])
    }
    return reuse


def choose_repeats(runs: Sequence[Run]) -> list[Run]:
    """Some runs of every function, which each has code of its own, across dimensions and seeds."""
    by_function = [list(own) for _, own in groupby(runs, key=lambda run: run.function)]
    each = -(-FEWEST_REPEATS // len(by_function))
    return [
        own[place]
        for index, own in enumerate(by_function)
        for place in sorted(
            {
                len(own) * (k * len(by_function) + index) // (each * len(by_function))
                for k in range(each)
            }
        )
    ]
