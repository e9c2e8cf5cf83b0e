"""Store a finished experiment compactly, with a checksum for each of its rows."""

import gzip
import json
import tempfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from ipog_mvmo.results.files import find_stored, read_stored, write_atomically
from ipog_mvmo.results.folder import open_results, seal, write_csvs
from ipog_mvmo.results.rows import CHECKSUMMED_FILES, COLUMNS, PER_RUN_FILES, RESULT_FILES

MAX_BYTES = 25_000_000
_ROW_CHECKSUMS = "row_checksums.json"
_COMPRESSED = {*COLUMNS, _ROW_CHECKSUMS} - {"runs.csv"}


def store_reference(results: Path, reference: Path) -> None:
    """Copy the CSVs and their provenance. Other files in `reference` are left alone."""
    contents = _without_sources(results)
    rows = {
        name: " ".join(map(_row_checksum, contents[name].splitlines())) for name in PER_RUN_FILES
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


def _without_sources(folder: Path) -> dict[str, bytes]:
    """In a reference every run is stored, so only provenance.json says which were reused."""
    results = open_results(folder)
    results.refuse_altered(*CHECKSUMMED_FILES)
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch)
        for name in RESULT_FILES:
            (copy / name).write_bytes(read_stored(folder / name))
        runs = (("runs.csv", row) for row in results.rows("runs.csv"))
        write_csvs(copy, {"runs.csv": COLUMNS["runs.csv"]}, runs)
        seal(copy, results.provenance)
        return {name: (copy / name).read_bytes() for name in RESULT_FILES}


def _row_checksum(line: bytes) -> str:
    return f"{zlib.crc32(line):08x}"


def altered_rows(folder: Path) -> Iterator[str]:
    """Name the lines that changed after they were stored. Only a stored experiment can tell."""
    if find_stored(folder / _ROW_CHECKSUMS):
        for name, listed in json.loads(read_stored(folder / _ROW_CHECKSUMS)).items():
            known = set(listed.split())
            for number, line in enumerate(read_stored(folder / name).splitlines(), start=1):
                if _row_checksum(line) not in known:
                    yield f"{name}, line {number}, was altered: {line.decode(errors='replace')}"
