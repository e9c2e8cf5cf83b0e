"""Store a finished experiment as the reference, and compare a fresh one with it."""

import gzip
import json
import zlib
from collections import Counter
from pathlib import Path

from ipog_mvmo.experiment.aggregate import COLUMNS, RESULT_FILES, checksum
from ipog_mvmo.experiment.files import read_rows, read_stored, write_atomically
from ipog_mvmo.experiment.plan import name_run
from ipog_mvmo.experiment.record import KEY_COLUMNS

__all__ = ["REFERENCE", "compare_with_reference", "store_reference"]

REFERENCE = Path("data/reference")
MAX_BYTES = 25_000_000
ROW_CHECKSUMS = "row_checksums.json"
PER_RUN_FILES = ("runs.csv", "phases.csv", "checkpoints.csv")
REPEATABLE_COLUMNS = ("error", "evaluations", "iterations", "stop")
_COMPRESSED = {*COLUMNS, ROW_CHECKSUMS} - {"runs.csv"}


def store_reference(results: Path, reference: Path) -> None:
    """Copy the CSVs and their provenance. Other files in `reference` are left alone."""
    checksums = json.loads(read_stored(results / "provenance.json"))["sha256"]
    if altered := [name for name, known in checksums.items() if checksum(results / name) != known]:
        raise ValueError(f"{', '.join(altered)} in {results} changed after aggregation.")
    contents = {name: read_stored(results / name) for name in RESULT_FILES}
    rows = {
        name: " ".join(map(row_checksum, contents[name].splitlines())) for name in PER_RUN_FILES
    }
    contents[ROW_CHECKSUMS] = json.dumps(rows).encode()
    for name in _COMPRESSED:
        contents[f"{name}.gz"] = gzip.compress(contents.pop(name), mtime=0)
    if (size := sum(map(len, contents.values()))) > MAX_BYTES:
        raise ValueError(f"The reference would take {size:,} bytes; the limit is {MAX_BYTES:,}.")
    for name, content in contents.items():
        with write_atomically(reference / name, "wb") as stream:
            stream.write(content)
    for name in _COMPRESSED:  # readers would prefer an unpacked copy of the old reference
        (reference / name).unlink(missing_ok=True)


def row_checksum(line: bytes) -> str:
    return f"{zlib.crc32(line):08x}"


def compare_with_reference(results: Path, reference: Path) -> str:
    """Say in a few lines how many runs the two have in common, and how many agree exactly."""
    if not (reference / "runs.csv").exists():
        return f"There is no reference in {reference} to compare with."
    stored_settings, settings = _settings(reference), _settings(results)
    comparable = {name for name in settings if settings[name] == stored_settings.get(name)}
    stored = _outcomes(reference)
    fresh = {key: outcome for key, outcome in _outcomes(results).items() if key[1] in settings}
    shared = [key for key in fresh if key[1] in comparable and key in stored]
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


def _settings(folder: Path) -> dict[str, tuple[object, ...]]:
    entries = json.loads(read_stored(folder / "experiment.json"))["entries"]
    return {
        entry["name"]: (entry["algorithm"], entry["options"], entry["evaluations_per_dim"])
        for entry in entries
        if not entry["imported"]
    }


def _outcomes(folder: Path) -> dict[tuple[str, ...], tuple[str, ...]]:
    return {
        tuple(row[c] for c in KEY_COLUMNS): tuple(row[c] for c in REPEATABLE_COLUMNS)
        for row in read_rows(folder / "runs.csv")
    }
