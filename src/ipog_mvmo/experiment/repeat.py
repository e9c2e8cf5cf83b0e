"""The one check of stored runs: choose some, make them again, and compare every digit.

`verify`, reuse and the comparison with the reference all go through `differences`.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from ipog_mvmo.results.folder import Results, open_results
from ipog_mvmo.results.record import Record, rows_of
from ipog_mvmo.results.rows import PER_RUN_FILES, SOURCE, STORED, Row, key_of
from ipog_mvmo.results.schema import Entry, Experiment, Key

FEWEST_REPEATS = 8
_MAY_DIFFER = ("algorithm", "seconds", SOURCE)

RowsIn = Callable[[str], Sequence[Row]]  # One run's rows in the CSV of that name.


class Source(NamedTuple):
    """An entry of a results folder, which may go by another name there."""

    results: Results
    entry: str

    def has(self, key: Key) -> bool:
        there = key._replace(algorithm=self.entry)
        return any(there in study for study in self.results.studies.values())

    def rows(self, name: str, key: Key) -> list[Row]:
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
            if experiment.entries[name].searches_like(theirs)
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
    """Some runs of every function, since each has code of its own, across dimensions and seeds."""
    by_function = [list(own) for _, own in groupby(keys, key=lambda key: key.function)]
    count = -(-FEWEST_REPEATS // len(by_function)) * len(by_function)
    chosen = []
    for turn in range(count):  # The functions take turns, each from further along its runs.
        own = by_function[turn % len(by_function)]
        chosen.append(own[len(own) * turn // count])
    return list(dict.fromkeys(chosen))


def rows_in(record: Record) -> RowsIn:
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
                if old != new and column not in _MAY_DIFFER:
                    yield f"{name}, {key}: {column} is stored as {old}, but the rerun gives {new}."
                    break


def compare_with_reference(results: Path, reference: Path) -> str:
    """Say in a few lines how many of the runs made here the reference has, and how many agree."""
    if not (reference / "runs.csv").exists():
        return f"There is no reference in {reference} to compare with."
    fresh = open_results(results)
    find_source = source_finder(fresh, [open_results(reference)])
    # A reused run would agree with the reference whatever the code does, so it is left out.
    reused = {key_of(row) for row in fresh.rows("runs.csv") if row.get(SOURCE) == STORED}
    made = [key for key in fresh.keys if key not in reused]
    shared = {key: source for key in made if (source := find_source(key))}
    found = {}
    for key, source in shared.items():
        rows = partial(Source(fresh, key.algorithm).rows, key=key)
        if difference := next(differences(key, rows, source), None):
            found[key] = difference
    lines = [
        f"Compared with {reference}: {len(shared) - len(found):,} of {len(shared):,} shared "
        f"runs are identical, bit for bit, and {len(found):,} differ."
    ]
    if len(shared) < len(made):
        lines.append(f"The reference lacks {len(made) - len(shared):,} runs with these settings.")
    examples = {key.algorithm: difference for key, difference in reversed(found.items())}
    for name, count in Counter(key.algorithm for key in found).items():
        lines.append(f"{count:,} of {name} differ. {examples[name]}")
    return "\n".join(lines)
