"""Store a finished experiment compactly, with a checksum for each of its rows."""

import gzip
import json
import tempfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from ipog_mvmo.results.columns import CHECKSUMMED_FILES, PER_RUN_FILES, RESULT_FILES, SOURCE, TABLES
from ipog_mvmo.results.files import find_stored, read_stored, write_atomically
from ipog_mvmo.results.folder import open_results, write_csvs, write_provenance

MAX_BYTES = 25_000_000
_ROW_CHECKSUMS = "row_checksums.json"
_COMPRESSED = {*TABLES, _ROW_CHECKSUMS} - {"runs.csv"}


def store_reference(results: Path, reference: Path) -> None:
    """Store a results folder compactly, with a checksum for each row.

    Parameters
    ----------
    results : Path
    reference : Path
        Gets the CSVs and their provenance. Its other files are kept.

    Examples
    --------
    >>> from pathlib import Path
    >>> from ipog_mvmo import load_results
    >>> from ipog_mvmo.workflow import store_reference
    >>> store_reference(load_results("origin").folder, Path("copy"))
    >>> len(load_results("copy").runs)
    560
    """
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
    """Return the folder's files without the column `source`, since a reference is all stored."""
    results = open_results(folder)
    results.check_unaltered(*CHECKSUMMED_FILES)
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch)
        for name in RESULT_FILES:
            (copy / name).write_bytes(read_stored(folder / name))
        runs = ({k: v for k, v in row.items() if k != SOURCE} for row in results.rows("runs.csv"))
        write_csvs(copy, ["runs.csv"], (("runs.csv", row) for row in runs))
        write_provenance(copy, results.provenance)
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
