"""Make one run, and store or load its record (docs/workflow.md)."""

import json
import time
import zlib
from functools import cache
from pathlib import Path
from typing import Any

from ipog_mvmo.algorithms import Algorithm, load_algorithm
from ipog_mvmo.experiment.files import write_atomically
from ipog_mvmo.experiment.plan import FORMAT_VERSION, Run
from ipog_mvmo.experiment.provenance import environment
from ipog_mvmo.experiment.trial import run_trial, trial_fingerprint

__all__ = ["Record", "execute", "read_record", "write_record"]

Record = dict[str, Any]
KEY_COLUMNS = ("suite", "algorithm", "function", "dim", "seed")

# A record opens with the checksum of all that follows, so checking it needs no re-encoding.
_HEAD = b'{"crc32":"%08x",'
_HEAD_LENGTH = len(_HEAD % 0)


@cache
def _load(algorithm: str, plugin_folders: tuple[Path, ...]) -> tuple[Algorithm, str]:
    loaded = load_algorithm(algorithm, plugin_folders)
    return loaded, trial_fingerprint(loaded)


def execute(run: Run) -> Record:
    """Make a run. All of its record but `started`, `seconds` and `environment` is repeatable."""
    entry = run.entry
    algorithm, fingerprint = _load(entry.algorithm, entry.plugin_folders)
    if fingerprint != entry.fingerprint:
        raise RuntimeError(f"The code of {entry.algorithm} changed after the run was planned.")
    started, clock = time.time(), time.process_time()
    outcome = run_trial(
        algorithm,
        dict(entry.options),
        suite=run.suite,
        function=run.function,
        dim=run.dim,
        seed=run.seed,
        budget=run.budget,
    )
    seconds = time.process_time() - clock
    return {
        "format_version": FORMAT_VERSION,
        **dict(zip(KEY_COLUMNS, run.key, strict=True)),
        "settings": {
            "algorithm": entry.algorithm,
            "options": entry.options,
            "budget": run.budget,
            "fingerprint": entry.fingerprint,
        },
        "error": float(outcome.value),
        "evaluations": int(outcome.evaluations),
        "iterations": int(outcome.iterations),
        "stop": outcome.stop,
        "x": outcome.x.tolist(),
        "phases": [
            {"phase": end.name, "evaluations": int(end.evaluations), "error": float(end.value)}
            for end in outcome.phases
        ],
        "checkpoints": [float(error) for error in outcome.checkpoints],
        "by_evaluation": [[int(step), float(error)] for step, error in outcome.by_evaluation],
        "by_iteration": [[int(step), float(error)] for step, error in outcome.by_iteration],
        "started": started,
        "seconds": round(seconds, 6),
        "environment": environment(),
    }


def write_record(record: Record, path: Path) -> None:
    body = json.dumps(record, separators=(",", ":"), default=str).encode()[1:] + b"\n"
    with write_atomically(path, "wb") as stream:
        stream.write(_HEAD % zlib.crc32(body) + body)


def read_record(run: Run, folder: Path) -> Record:
    """Load the record of a run, or raise ValueError saying what is wrong with it."""
    path = folder / run.record_name
    try:
        content = path.read_bytes()
    except OSError as error:
        raise ValueError(f"{run}: {path} cannot be read ({error.strerror})") from None
    if content[:_HEAD_LENGTH] != _HEAD % zlib.crc32(content[_HEAD_LENGTH:]):
        raise ValueError(f"{run}: {path} is damaged")
    record: Record = json.loads(content)
    key = tuple(record[column] for column in KEY_COLUMNS)
    settings = record["settings"]
    if key != run.key or (settings["fingerprint"], settings["budget"]) != (
        run.entry.fingerprint,
        run.budget,
    ):
        raise ValueError(f"{run}: {path} belongs to another run")
    return record
