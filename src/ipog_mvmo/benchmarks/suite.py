"""The description of a suite. Only a suite's own files know its functions and bounds."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from importlib import metadata
from typing import Any, NamedTuple

import numpy as np

from ipog_mvmo.evaluation.checkpoints import EVALUATIONS_PER_DIM, ZERO_BELOW
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.user_function import UserFunction
from ipog_mvmo.numerics.fingerprint import digest
from ipog_mvmo.numerics.memory import Array
from ipog_mvmo.numerics.versions import version_of
from ipog_mvmo.plugins.loader import Plugin


class Case(NamedTuple):
    """Identifies one instance of a function in one dimension."""

    suite: str
    function: int
    dim: int
    instance: int


class Function(NamedTuple):
    """One function of a suite in one dimension."""

    evaluator: Any  # An `Evaluator`, which may have constraints.
    bounds: Array  # (D, 2)
    f_opt: float | None  # None if it is not known.
    steps: Array | None = None  # Of discrete variables.
    users: UserFunction | None = None  # Behind the evaluator, if the problem is a user's.
    has_default_tolerance: bool = False  # Of a user's problem.


class Complexity(NamedTuple):
    """How a competition times an algorithm."""

    function: int
    dims: tuple[int, ...]
    passes: int  # Of the loop that gives T0,
    restarts: bool  # and whether each starts from a number of its own.


class UsualProtocol(NamedTuple):
    """The dimensions, runs, budget and reporting that papers use on a suite."""

    dims: tuple[int, ...]
    runs: int
    evaluations_per_dim: int | Mapping[int, int] = EVALUATIONS_PER_DIM  # Or one for each dimension.
    # Of the budget and the dimension, if its competition has others than the usual 11.
    checkpoints: Callable[[int, int], list[int]] | None = None
    lists_evaluations: bool = False  # Whether its files end with a row of the evaluations used.
    solved_as: float = 0.0  # What its files write for a solved run.
    score: str = ""  # Its official score, if any, is of "means" or of "trials".
    complexity: Complexity | None = None
    compared_dims: tuple[int, ...] = ()  # The default of `compare`, if not the first of `dims`.
    compared_runs: int = 20  # And its number of runs, if the usual one is higher.
    evaluations: int | None = None  # A budget for every dimension, in place of the one above.

    def budget(self, dim: int) -> int:
        """Return the evaluations of a run."""
        given = self.evaluations_per_dim
        return self.evaluations or dim * (given[dim] if isinstance(given, Mapping) else given)

    def competition_checkpoints(self, budget: int | None, dim: int) -> list[int]:
        """Return the evaluations at the competition's checkpoints, unless they are the usual 11."""
        steps = self.checkpoints(budget or self.budget(dim), dim) if self.checkpoints else []
        return [max(step, 1) for step in steps]


class ProblemInfo(NamedTuple):
    """What is known of one of a suite's problems without building it."""

    name: str
    dim: int | None = None  # None if it exists in all of the suite's dimensions.
    has_optimum: bool = True
    tolerance: float = ZERO_BELOW  # A run is solved below this error.


@dataclass(frozen=True, eq=False)
class Suite:
    """A set of problems, with the protocol by which papers use it."""

    name: str
    title: str  # In a sentence.
    classes: Mapping[str, Sequence[int]]  # The numbers of the functions of each kind.
    dims: tuple[int, ...]
    protocol: UsualProtocol
    build: Callable[[Case], Function]
    instances: tuple[int, ...] = (1,)  # Seeds 1, 2, ... take these in turn.
    library: str = ""  # The package that computes it, whose last bits may depend on the machine.
    problems: Mapping[int, ProblemInfo] = field(default_factory=dict)  # Default: F1, F2, ...
    is_user_defined: bool = False
    stores_points: bool = False  # Whether runs.csv has each run's best point.
    is_defined_outside_bounds: bool = True
    has_relative_errors: bool = False  # Whether errors are divided by |f_opt|.
    plugin: Plugin | None = None  # A user's file.
    optima: Mapping[int, float] = field(default_factory=dict)  # Spares building a function for it.

    def __post_init__(self) -> None:
        if not self.problems:
            numbered = {number: ProblemInfo(f"F{number}") for number in self.functions}
            object.__setattr__(self, "problems", numbered)

    @cached_property
    def fixed_dims(self) -> tuple[int, ...]:
        """The dimension of each problem, or nothing if the problems are scalable."""
        return tuple(problem.dim for problem in self.problems.values() if problem.dim)

    @cached_property
    def number_of(self) -> dict[str, int]:
        """Each problem's number, by its name."""
        return {problem.name: number for number, problem in self.problems.items()}

    def check_dim(self, function: int, dim: int) -> None:
        """Raise ValueError if this problem has another, fixed dimension."""
        problem = self.problems.get(function)
        if problem and problem.dim not in (None, dim):
            raise ValueError(f"{problem.name} has D = {problem.dim}, not {dim}.")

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
        """The threshold of zero where it is not the usual one: None if no optimum is known."""
        stated = {n: p.tolerance if p.has_optimum else None for n, p in self.problems.items()}
        return {number: error for number, error in stated.items() if error != ZERO_BELOW}

    def solved_below(self, function: int) -> float | None:
        """Return the error below which a run is solved, or None if no optimum is known."""
        return self.thresholds.get(function, ZERO_BELOW)

    def label(self, function: int) -> str:
        """Return a problem's name."""
        return self.problems[function].name

    def case(self, function: int, dim: int, seed: int) -> Case:
        """Return the instance that a seed runs on."""
        return Case(self.name, function, dim, self.instances[(seed - 1) % len(self.instances)])

    def f_opt(self, function: int, dim: int, seed: int) -> float | None:
        """Return the optimal value of the instance that a seed runs on, if it is known."""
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
        """A digest of every function's values at fixed points, to notice other rounding."""
        rng, values = np.random.default_rng(0), []
        for function in self.functions:
            f = self.build(self.case(function, self.protocol.dims[0], 1))
            points = rng.uniform(f.bounds[:, 0], f.bounds[:, 1], (64, len(f.bounds)))
            values.append(
                Objective(f.evaluator, f.bounds, budget=None, starts=rng).evaluate(points)
            )
        return digest(np.concatenate(values).tobytes().hex())
