"""What a run found."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from ipog_mvmo.numerics.memory import Array

Trace = tuple[tuple[int, float], ...]


class PhaseEnd(NamedTuple):
    """The evaluations and the best value at the end of a phase."""

    name: str
    evaluations: int
    value: float


class Design(NamedTuple):
    """The cost and the constraints at the best point of a constrained problem."""

    cost: float
    violation: float  # The sum of the positive constraints.
    constraints: tuple[float, ...]


@dataclass(frozen=True)
class Outcome:
    """What a run found. Traces are pairs of a count and the best value by then.

    With constraints, a value is inf until a feasible point has been found.
    """

    x: Array
    value: float
    evaluations: int
    iterations: int
    stop: str
    phases: tuple[PhaseEnd, ...]
    by_evaluation: Trace
    by_iteration: Trace
    checkpoints: tuple[float, ...]
    design: Design | None = None
    uses_constraints: bool = False  # Whether the algorithm asked for each constraint's value.

    def mapped(self, change: Callable[[float], float]) -> "Outcome":
        """Change every value, for instance into an error."""
        return replace(
            self,
            value=change(self.value),
            phases=tuple(phase._replace(value=change(phase.value)) for phase in self.phases),
            by_evaluation=tuple((count, change(value)) for count, value in self.by_evaluation),
            by_iteration=tuple((count, change(value)) for count, value in self.by_iteration),
            checkpoints=tuple(map(change, self.checkpoints)),
        )
