"""The version of a built-in algorithm or suite, which records and stored experiments name.

versions.json says which source is known to reproduce each version, and `make pin` keeps it so.
Any other source, such as a solver that was edited in a clone, is a version of its own.
"""

import json
from functools import cache
from pathlib import Path
from typing import Any

from ipog_mvmo.numerics.fingerprint import fingerprint

VERSIONS = Path(__file__).with_name("versions.json")


@cache
def pinned() -> dict[str, dict[str, Any]]:
    """Return each module's `version`, `source` fingerprint and digests of `results`."""
    return dict(json.loads(VERSIONS.read_text("utf-8")))


def version_of(module: str) -> str:
    """Return a module's pinned version, or its fingerprint if its source is not the pinned one."""
    source, known = fingerprint(module), pinned().get(module, {})
    return known["version"] if known.get("source") == source else source
