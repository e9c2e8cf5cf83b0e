"""A stopwatch, and one row of the table."""

import time
from collections.abc import Callable
from typing import NamedTuple


class Row(NamedTuple):
    what: str
    measured: str
    target: str
    is_met: bool
    is_tolerated: bool = False  # It may miss a goal, but shows no real loss.


def cpu_seconds(action: Callable[[], object], repeats: int = 3) -> float:
    """Return the least CPU time of several calls. The first may have to compile."""
    laps = []
    for _ in range(repeats + 1):
        start = time.process_time()
        action()
        laps.append(time.process_time() - start)
    return min(laps)


def speedup(
    what: str, ours: float, peer: float, target: float, unit: str = "µs", floor: float | None = None
) -> Row:
    """With a `floor`, the target is a goal that depends on the CPU, and only the floor binds."""
    scale = {"s": 1, "ms": 1e3, "µs": 1e6}[unit]
    times = " against ".join(f"{float(f'{t * scale:.3g}'):,g} {unit}" for t in (ours, peer))
    ratio, wanted = peer / ours, f"{target:g}x"
    if floor is not None:
        wanted = f"goal {wanted}, at least {floor:g}x"
    measured = f"**{ratio:,.1f}x** ({times})"
    return Row(what, measured, wanted, ratio >= target, ratio >= (floor or target))


def at_most(what: str, value: float, limit: float, unit: str) -> Row:
    measured = f"**{float(f'{value:.3g}'):,g}{unit}**"
    return Row(what, measured, f"at most {limit:,g}{unit}", value <= limit)
