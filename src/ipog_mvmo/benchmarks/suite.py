"""What a suite is. Nothing outside a suite's own files knows its functions or its box."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from importlib import metadata
from typing import NamedTuple

import numpy as np

from ipog_mvmo.evaluation.checkpoints import ZERO_BELOW
from ipog_mvmo.evaluation.evaluators import Evaluator
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.plugin import Plugin
from ipog_mvmo.numerics.fingerprint import digest
from ipog_mvmo.numerics.memory import Array
from ipog_mvmo.numerics.versions import version_of


class Case(NamedTuple):
    suite: str
    function: int
    dim: int
    instance: int


class Function(NamedTuple):
    """One function of a suite in one dimension."""

    evaluator: Evaluator
    bounds: Array  # (D, 2)
    f_opt: float | None  # None if it is not known.


class Complexity(NamedTuple):
    """How a competition times an algorithm."""

    function: int
    dims: tuple[int, ...]
    passes: int  # Of the loop that gives T0,
    restarts: bool  # and whether each starts from a number of its own.


class UsualProtocol(NamedTuple):
    """How papers use a suite."""

    dims: tuple[int, ...]
    runs: int
    evaluations_per_dim: int | Mapping[int, int]  # Or one for each dimension.
    # Of the budget and the dimension, if its competition has others than the usual 11.
    checkpoints: Callable[[int, int], list[int]] | None = None
    lists_evaluations: bool = False  # Whether its files end with a row of the evaluations used.
    solved_as: float = 0.0  # What its files write for a solved run.
    score: str = ""  # Its official score, if any, is of "means" or of "trials".
    complexity: Complexity | None = None

    def per_dim(self, dim: int) -> int:
        given = self.evaluations_per_dim
        return given[dim] if isinstance(given, Mapping) else given

    def own_checkpoints(self, budget: int | None, dim: int) -> list[int]:
        steps = self.checkpoints(budget or self.per_dim(dim) * dim, dim) if self.checkpoints else []
        return [max(step, 1) for step in steps]


class OwnProblem(NamedTuple):
    """What sets a function of a user's suite apart from the others."""

    name: str
    dim: int
    has_optimum: bool
    tolerance: float = ZERO_BELOW


@dataclass(frozen=True, eq=False)
class Suite:
    name: str
    title: str  # In a sentence.
    classes: Mapping[str, Sequence[int]]  # The numbers of the functions of each kind.
    dims: tuple[int, ...]
    protocol: UsualProtocol
    build: Callable[[Case], Function]
    instances: tuple[int, ...] = (1,)  # Seeds 1, 2, ... take these in turn.
    library: str = ""  # The package that computes it, whose last bits may depend on the machine.
    problems: Mapping[int, OwnProblem] = field(default_factory=dict)
    plugin: Plugin | None = None  # A user's file.
    optima: Mapping[int, float] = field(default_factory=dict)  # Spares building a function for it.

    @cached_property
    def class_of(self) -> dict[int, str]:
        return {function: name for name, members in self.classes.items() for function in members}

    @cached_property
    def functions(self) -> tuple[int, ...]:
        return tuple(sorted(self.class_of))

    @cached_property
    def without_optimum(self) -> frozenset[int]:
        return frozenset(n for n, problem in self.problems.items() if not problem.has_optimum)

    @cached_property
    def thresholds(self) -> dict[int, float | None]:
        """Of the functions whose runs are not solved at the usual error."""
        stated = {n: p.tolerance if p.has_optimum else None for n, p in self.problems.items()}
        return {number: error for number, error in stated.items() if error != ZERO_BELOW}

    def solved_below(self, function: int) -> float | None:
        """The error below which a run is solved and stops. None if no optimum is known."""
        return self.thresholds.get(function, ZERO_BELOW)

    def label(self, function: int) -> str:
        return self.problems[function].name if self.problems else f"F{function}"

    def case(self, function: int, dim: int, seed: int) -> Case:
        return Case(self.name, function, dim, self.instances[(seed - 1) % len(self.instances)])

    def f_opt(self, function: int, dim: int, seed: int) -> float | None:
        if function in self.optima:
            return self.optima[function]
        self.require_library()
        return self.build(self.case(function, dim, seed)).f_opt

    def require_library(self) -> str:
        """Return its version, or raise ValueError with the way to get it."""
        try:
            return metadata.version(self.library) if self.library else ""
        except metadata.PackageNotFoundError:
            raise ValueError(
                f"The suite {self.name} needs {self.library}. Install this package again with "
                "its extra [suites]."
            ) from None

    @cached_property
    def fingerprint(self) -> str:
        return digest(
            version_of(self.build.__module__),
            self.require_library(),
            self.plugin.fingerprint if self.plugin else "",
        )

    @cached_property
    def probe(self) -> str:
        """A digest of every function's values at fixed points: how this machine rounds them."""
        rng, values = np.random.default_rng(0), []
        for function in self.functions:
            f = self.build(self.case(function, self.protocol.dims[0], 1))
            points = rng.uniform(f.bounds[:, 0], f.bounds[:, 1], (64, len(f.bounds)))
            values.append(
                Objective(f.evaluator, f.bounds, budget=None, starts=rng).evaluate(points)
            )
        return digest(np.concatenate(values).tobytes().hex())
