"""What an imported run holds, and which values it may take."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple, TypeVar

from ipog_mvmo.benchmarks.registry import DEFAULT_SUITE, load_suite
from ipog_mvmo.benchmarks.suite import Suite
from ipog_mvmo.evaluation.checkpoints import ZERO_BELOW
from ipog_mvmo.exchange.lines import parse_number
from ipog_mvmo.text.names import match_name, squash
from ipog_mvmo.text.values import parse_integer

MAX_RUNS = 50_000
FUNCTION_ROWS, FUNCTION_COLUMNS, FINAL_ERRORS = LAYOUTS = (
    "function-rows",
    "function-columns",
    "final-errors",
)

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


class ImportedSummary(NamedTuple):
    """A case of which only the mean error, and perhaps its deviation, was published."""

    suite: str
    function: int
    dim: int
    mean: float
    std: float | None


def parse_error(cell: str) -> float:
    error = parse_number(cell)
    if error < -ZERO_BELOW:
        raise ValueError(
            f"{cell} is negative. Give errors f - f*, or pass --values for function values."
        )
    return error


@dataclass(frozen=True)
class Reading:
    """What the user says that the files do not."""

    suite: Suite = field(default_factory=lambda: load_suite(DEFAULT_SUITE))
    algorithm: str | None = None
    dim: int | None = None
    layout: str | None = None  # One of LAYOUTS.
    values: bool = False  # Function values in place of errors.
    renumbered: bool = False  # The functions are counted without the gaps in the suite's numbers.

    def function(self, cell: object) -> int:
        """The number of a withdrawn function passes here. The import leaves it out."""
        known = self.suite.functions
        if self.renumbered:
            return known[parse_integer(cell, "A function", 1, len(known), prefix="F") - 1]
        return parse_integer(cell, "A function", known[0], known[-1], prefix="F")

    def error(self, cell: str, function: int, dim: int, seed: int) -> float:
        if not self.values:
            return parse_error(cell)
        f_opt = _f_opt(self.suite, function, dim, seed) or 0.0
        if (error := parse_number(cell) - f_opt) < -ZERO_BELOW:
            raise ValueError(
                f"{cell} is below the optimum, {f_opt:g}. Are these errors? Then drop --values."
            )
        return error


_f_opt = lru_cache(maxsize=4096)(Suite.f_opt)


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
