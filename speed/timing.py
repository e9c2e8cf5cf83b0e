"""A stopwatch, and one row of the table."""

import time
from collections.abc import Callable
from typing import NamedTuple


class Row(NamedTuple):
    what: str
    measured: str
    target: str
    is_met: bool


def cpu_seconds(action: Callable[[], object], repeats: int = 3) -> float:
    """Return the least CPU time of several calls. The first may have to compile."""
    laps = []
    for _ in range(repeats + 1):
        start = time.process_time()
        action()
        laps.append(time.process_time() - start)
    return min(laps)


def speedup(what: str, ours: float, peer: float, target: float, unit: str = "µs") -> Row:
    scale = {"s": 1, "ms": 1e3, "µs": 1e6}[unit]
    times = " against ".join(f"{float(f'{t * scale:.3g}'):,g} {unit}" for t in (ours, peer))
    return Row(what, f"**{peer / ours:,.1f}x** ({times})", f"{target:g}x", peer / ours >= target)


def at_most(what: str, value: float, limit: float, unit: str) -> Row:
    measured = f"**{float(f'{value:.3g}'):,g}{unit}**"
    return Row(what, measured, f"at most {limit:,g}{unit}", value <= limit)
