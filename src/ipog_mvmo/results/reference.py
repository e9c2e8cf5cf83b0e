"""Store a finished experiment as the reference, and compare a fresh one with it."""

import gzip
import json
import tempfile
import zlib
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from ipog_mvmo.results import tables
from ipog_mvmo.results.description import read_description
from ipog_mvmo.results.files import (
    checksum,
    find_stored,
    read_json,
    read_stored,
    write_atomically,
    write_json,
)
from ipog_mvmo.results.tables import COLUMNS, Key, key_of, name_run, read_rows

REFERENCE = Path("data/reference")
MAX_BYTES = 25_000_000
_ROW_CHECKSUMS = "row_checksums.json"
_COMPRESSED = {*COLUMNS, _ROW_CHECKSUMS} - {"runs.csv"}


def store_reference(results: Path, reference: Path) -> None:
    """Copy the CSVs and their provenance. Other files in `reference` are left alone."""
    tables.refuse_altered(results)
    contents = {name: read_stored(results / name) for name in tables.RESULT_FILES}
    contents |= _without_sources(results)
    rows = {
        name: " ".join(map(_row_checksum, contents[name].splitlines()))
        for name in tables.PER_RUN_FILES
    }
    contents[_ROW_CHECKSUMS] = json.dumps(rows).encode()
    for name in _COMPRESSED:
        contents[f"{name}.gz"] = gzip.compress(contents.pop(name), mtime=0)
    if (size := sum(map(len, contents.values()))) > MAX_BYTES:
        raise ValueError(f"The reference would take {size:,} bytes; the limit is {MAX_BYTES:,}.")
    for name, content in contents.items():
        with write_atomically(reference / name, "wb") as stream:
            stream.write(content)
    for name in _COMPRESSED:  # readers would prefer an unpacked copy of the old reference
        (reference / name).unlink(missing_ok=True)


def _without_sources(results: Path) -> dict[str, bytes]:
    """In a reference every run is stored, so only provenance.json says which were reused."""
    with tempfile.TemporaryDirectory() as scratch:
        runs, described = Path(scratch, "runs.csv"), Path(scratch, "provenance.json")
        with tables.write_rows(runs, COLUMNS[runs.name]) as writer:
            writer.writerows(read_rows(results / runs.name))
        with read_json(results / described.name) as provenance:
            provenance["sha256"][runs.name] = checksum(runs)
        write_json(described, provenance)
        return {path.name: path.read_bytes() for path in (runs, described)}


def _row_checksum(line: bytes) -> str:
    return f"{zlib.crc32(line):08x}"


def altered_rows(folder: Path) -> Iterator[str]:
    """Name the lines that changed after they were stored. Only a reference can tell."""
    if find_stored(folder / _ROW_CHECKSUMS):
        for name, listed in json.loads(read_stored(folder / _ROW_CHECKSUMS)).items():
            known = set(listed.split())
            for number, line in enumerate(read_stored(folder / name).splitlines(), start=1):
                if _row_checksum(line) not in known:
                    yield f"{name}, line {number}, was altered: {line.decode(errors='replace')}"


def compare_with_reference(results: Path, reference: Path) -> str:
    """Say in a few lines how many of the runs made here the reference has, and how many agree."""
    if not (reference / "runs.csv").exists():
        return f"There is no reference in {reference} to compare with."
    known, described = read_description(reference).entries, read_description(results)
    entries = described.entries

    @cache
    def is_comparable(suite: str, name: str, dim: int) -> bool:
        budgets = {each[name].budget(described.suite(suite), dim) for each in (entries, known)}
        return len(budgets) == 1 and entries[name].searches_like(known[name])

    stored = _outcomes(reference)
    fresh = {key: each for key, each in _outcomes(results).items() if not entries[key[1]].imported}
    shared = [key for key in fresh if key in stored and is_comparable(*key[:2], key[3])]
    different = [key for key in shared if fresh[key] != stored[key]]

    lines = [
        f"Compared with {reference}: {len(shared) - len(different):,} of {len(shared):,} shared "
        f"runs are identical, bit for bit, and {len(different):,} differ."
    ]
    if len(shared) < len(fresh):
        lines.append(f"The reference lacks {len(fresh) - len(shared):,} runs with these settings.")
    examples = {key[1]: key for key in reversed(different)}
    for entry, count in Counter(key[1] for key in different).items():
        key = examples[entry]
        lines.append(
            f"{count:,} of {entry} differ. {name_run(*key)}: "
            f"{', '.join(fresh[key])} here, {', '.join(stored[key])} in the reference."
        )
    return "\n".join(lines)


def _outcomes(folder: Path) -> dict[Key, tuple[str, ...]]:
    """A reused run would agree with the reference whatever the code does, so it is left out."""
    return {
        key_of(row): tuple(row[column] for column in tables.REPEATABLE_COLUMNS)
        for row in read_rows(folder / "runs.csv")
        if row.get(tables.SOURCE) != tables.STORED
    }
