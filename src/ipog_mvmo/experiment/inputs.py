"""What a run of users' code depends on besides that code: the files that it reads, and libraries.

These are known only once the run is made, so its record lists them, and its path cannot.
"""

import math
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path

from ipog_mvmo.locations import relative_path
from ipog_mvmo.plugins.loader import Plugin
from ipog_mvmo.plugins.user_files import (
    PASSED,
    WRITTEN,
    Access,
    content_digest,
    reporting_accesses,
)
from ipog_mvmo.results.record import Record

_STARTED = time.time()


class _Reads:
    """The files that the runs of this process have read. Those that they wrote are no inputs."""

    def __init__(self) -> None:
        self._digests: dict[Path, str] = {}  # At the first use. Empty for an output.
        self._counts: Counter[Path] = Counter()
        self._functions: dict[Path, dict[Path, set[int]]] = defaultdict(dict)  # By plug-in, file.

    def note(self, access: Access, plugins: Sequence[Plugin], function: int) -> None:
        path = access.path
        if access.kind == WRITTEN:
            self._digests[path] = ""
        elif path not in self._digests:
            self._digests[path] = ""  # Digesting it is an access too.
            self._digests[path] = content_digest(path) if _is_older(path) else ""
        if self._digests[path]:
            self._counts[path] += 1
            owners = [plugin for plugin in plugins if access.user in plugin.files] or plugins
            for plugin in (owner for owner in owners if path not in owner.files):
                self._functions[plugin.path].setdefault(path, set()).add(function)

    def of(self, plugin: Plugin, function: int | None) -> dict[Path, str]:
        """Return a plug-in's inputs. What was read just once may have been kept for all runs."""
        return {
            path: self._digests[path]
            for path, functions in self._functions[plugin.path].items()
            if self._digests[path] and (function in (None, *functions) or self._counts[path] == 1)
        }


_reads = _Reads()


def _is_older(path: Path) -> bool:
    return path.exists() and path.stat().st_mtime < _STARTED


@contextmanager
def recorded_inputs(
    algorithm: Plugin | None, suite: Plugin | None, function: int
) -> Iterator[dict[str, str]]:
    """Give a dict that, after the block, has the digest of each file that the run has needed."""
    plugins, inputs = [plugin for plugin in (suite, algorithm) if plugin], dict[str, str]()
    passed: dict[Access, None] = {}

    def listen(access: Access) -> None:
        if access.kind == PASSED:  # Only afterwards does it show whether a program wrote it.
            passed[access] = None
        else:
            _reads.note(access, plugins, function)

    with reporting_accesses(listen) if plugins else nullcontext():
        yield inputs
    for access in passed:
        _reads.note(access, plugins, function)
    for plugin in plugins:
        for path, digest in _reads.of(plugin, function if plugin is suite else None).items():
            inputs[relative_path(path, plugins[0].folder)] = digest


def input_files(record: Record, plugins: Sequence[Plugin]) -> dict[Path, str]:
    """Return the digests of a record's inputs. The suite comes first among the plug-ins."""
    inputs: Mapping[str, str] = record.get("inputs", {})
    return {(plugins[0].folder / name).resolve(): digest for name, digest in inputs.items()}


def is_outdated(record: Record, plugins: Sequence[Plugin], digests: dict[Path, str]) -> bool:
    """Return whether the run must be made again. `digests` keeps those of today's files."""
    for path, digest in input_files(record, plugins).items():
        if path not in digests:
            digests[path] = content_digest(path)
        if digests[path] != digest:
            return True
    then, now = record["environment"], [item for p in plugins for item in p.libraries.items()]
    has_no_value = record["error"] == record.get("violation", math.inf) == math.inf
    return (
        any(then.get(library, version) != version for library, version in now)
        or has_no_value  # The function may have been out of order.
        or "untracked_files" in record  # 0.4.0 named them, but kept no digest.
    )
