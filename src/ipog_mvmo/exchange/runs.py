"""What an imported run holds, and which values it may take."""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple, TypeVar

from ipog_mvmo.exchange.text import parse_number
from ipog_mvmo.results.threshold import ZERO_BELOW
from ipog_mvmo.text.names import match_name, squash

Curve = tuple[float, ...]
Place = TypeVar("Place")


class ImportedRun(NamedTuple):
    """One run of somebody else's program."""

    suite: str
    function: int
    dim: int
    seed: int
    error: float
    evaluations: int | None
    checkpoints: Curve | None


def parse_error(cell: str) -> float:
    error = parse_number(cell)
    if error < -ZERO_BELOW:
        raise ValueError(f"{cell} is negative. Give errors f - f*, not function values.")
    return error


def select_algorithm(names: Mapping[Place, str], wanted: str | None) -> list[Place]:
    """Return the files or lines of one algorithm, so that the runs of several are never pooled."""
    firsts: dict[str, Place] = {}
    for place, name in names.items():
        firsts.setdefault(squash(name), place)
    found = {names[place]: place for place in firsts.values()}
    if wanted is None and len(found) > 1:
        listing = "".join(f"\n  {name!r}: {place}" for name, place in list(found.items())[:20])
        raise ValueError(f"There are several algorithms. Choose one with --algorithm:{listing}")
    chosen = next(iter(found)) if wanted is None else match_name(wanted, found, "algorithm")
    return [place for place, name in names.items() if squash(name) == squash(chosen)]


def first_rise(curve: Curve) -> int | None:
    """Return the first checkpoint that is worse than the one before it, if any is."""
    steps = enumerate(pairwise(curve), start=1)
    return next((step for step, (old, new) in steps if new > max(old, ZERO_BELOW)), None)
