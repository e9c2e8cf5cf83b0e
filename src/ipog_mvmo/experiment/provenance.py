"""Say where, with what and how long results were computed."""

import platform
import subprocess
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from pathlib import Path

import numpy as np

_PACKAGES = ("ipog-mvmo", "numba", "llvmlite", "numpy", "scipy")
_MAX_PAUSE = 10.0  # seconds without any run that still count as the workflow running


@cache
def environment() -> dict[str, str | None]:
    """Return the versions, the CPU and the commit of this process."""
    simd = np.show_config(mode="dicts").get("SIMD Extensions", {})
    return {
        "python": platform.python_version(),
        **{package: version(package) for package in _PACKAGES},
        "system": f"{platform.system()} {platform.machine()}",
        "cpu": _cpu_name(),
        # NumPy and the C library choose their code by the CPU, and round accordingly.
        "instruction_sets": " ".join(simd.get("baseline", []) + simd.get("found", [])),
        "libc": " ".join(platform.libc_ver()),
        "commit": _commit(),
    }


def wall_seconds(spans: Iterable[tuple[float, float]]) -> float:
    """Return the clock time that (start, duration) spans cover, without long breaks."""
    total, reached = 0.0, float("-inf")
    for start, duration in sorted(spans):
        since = reached if start - reached <= _MAX_PAUSE else start
        reached = max(reached, start + duration)
        total += reached - since
    return total


def _cpu_name() -> str:
    try:
        lines = Path("/proc/cpuinfo").read_text().splitlines()
    except OSError:
        lines = []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, None) or platform.processor() or platform.machine()


def _commit() -> str | None:
    """Return the commit that this package runs from, if it runs from a checkout."""
    checkout = Path(__file__).parents[3]
    if not (checkout / ".git").exists():
        return None
    command = ["git", "--no-optional-locks", "-C", str(checkout)]
    try:
        commit = subprocess.check_output([*command, "rev-parse", "HEAD"], text=True)
        edits = subprocess.check_output([*command, "status", "--porcelain", "src"], text=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    return commit.strip() + ("-modified" if edits else "")
