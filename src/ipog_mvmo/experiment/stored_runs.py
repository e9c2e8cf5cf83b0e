"""Find a run in a results folder, and compare it with a repeat, digit by digit."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import groupby
from typing import NamedTuple

from ipog_mvmo.results.columns import PER_RUN_FILES, SOURCE, required_columns
from ipog_mvmo.results.folder import Results
from ipog_mvmo.results.record import Record, rows_of
from ipog_mvmo.results.rows import Row
from ipog_mvmo.results.schema import Entry, Experiment, Key

MIN_REPEATS = 8
_MAY_DIFFER = ("algorithm", "seconds", SOURCE)

RowsIn = Callable[[str], Sequence[Row]]  # One run's rows in the CSV of that name.


class Source(NamedTuple):
    """An entry of a results folder, which may go by another name there."""

    results: Results
    entry: str

    def has(self, key: Key) -> bool:
        """Return whether the folder has this run."""
        there = key._replace(algorithm=self.entry)
        return any(there in study for study in self.results.studies.values())

    def rows(self, name: str, key: Key) -> list[Row]:
        """Return a run's rows in one CSV, under the name that the key gives its algorithm."""
        stored = self.results.rows(name)[key._replace(algorithm=self.entry)]
        return [row | {"algorithm": key.algorithm} for row in stored]


def source_finder(
    experiment: Experiment, stored: Sequence[Results]
) -> Callable[[Key], Source | None]:
    """Return a function that finds a run in the first folder that has it with the same settings."""

    @cache
    def alike(name: str) -> list[tuple[Source, Entry]]:
        return [
            (Source(results, theirs.name), theirs)
            for results in stored
            for theirs in sorted(results.entries.values(), key=lambda entry: entry.name != name)
            if experiment.entries[name].has_same_settings(theirs)
        ]

    @cache
    def candidates(name: str, suite_name: str, dim: int) -> list[Source]:
        suite = experiment.suite(suite_name)
        budget = experiment.entries[name].budget(suite, dim)
        return [source for source, theirs in alike(name) if theirs.budget(suite, dim) == budget]

    def find(key: Key) -> Source | None:
        sources = candidates(key.algorithm, key.suite, key.dim)
        return next((source for source in sources if source.has(key)), None)

    return find


def choose_repeats(keys: Sequence[Key]) -> list[Key]:
    """Choose runs to repeat: some of every function, across dimensions and seeds."""
    by_function = [
        list(candidates) for _, candidates in groupby(keys, key=lambda key: key.function)
    ]
    count = -(-MIN_REPEATS // len(by_function)) * len(by_function)
    chosen = []
    for turn in range(count):  # The functions take turns, each from further along its runs.
        candidates = by_function[turn % len(by_function)]
        chosen.append(candidates[len(candidates) * turn // count])
    return list(dict.fromkeys(chosen))


def rows_in(record: Record) -> RowsIn:
    """Return a function that gives a record's rows in each CSV."""
    rows = list(rows_of(record))
    return lambda name: [row for file, row in rows if file == name]


def differences(key: Key, fresh: RowsIn, source: Source) -> Iterator[str]:
    """Say how a run that was made again differs from the stored one."""
    for name in PER_RUN_FILES:
        old_rows, new_rows = source.rows(name, key), fresh(name)
        if len(old_rows) != len(new_rows):
            yield f"{name}, {key}: {len(old_rows)} rows stored, {len(new_rows)} rerun."
        for old_row, new_row in zip(old_rows, new_rows, strict=False):
            for column in filter(new_row.__contains__, old_row):
                old, new = old_row[column], str(new_row[column])
                is_left_out = not old and column not in required_columns(name)
                if old != new and column not in _MAY_DIFFER and not is_left_out:
                    yield f"{name}, {key}: {column} is stored as {old}, but the rerun gives {new}."
                    break
