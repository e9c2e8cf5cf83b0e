"""What a suite is. Nothing outside a suite's own files knows its functions or its box."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

from ipog_mvmo.evaluation.evaluators import Evaluator
from ipog_mvmo.numerics.fingerprint import fingerprint
from ipog_mvmo.numerics.memory import Array


class Function(Protocol):
    """One function of a suite in one dimension."""

    @property
    def bounds(self) -> Array: ...  # (D, 2)

    @property
    def f_opt(self) -> float: ...

    @property
    def evaluator(self) -> Evaluator: ...


class UsualProtocol(NamedTuple):
    """How papers use a suite."""

    dims: tuple[int, ...]
    runs: int
    evaluations_per_dim: int


@dataclass(frozen=True, eq=False)
class Suite:
    name: str
    title: str  # In a sentence.
    classes: Mapping[str, Sequence[int]]  # The numbers of the functions of each kind.
    dims: tuple[int, ...]
    protocol: UsualProtocol
    build: Callable[[int, int, str], Function]  # Of the function, the dimension and `name`.

    @cached_property
    def class_of(self) -> dict[int, str]:
        return {function: name for name, members in self.classes.items() for function in members}

    @cached_property
    def functions(self) -> tuple[int, ...]:
        return tuple(sorted(self.class_of))

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self.build.__module__)
