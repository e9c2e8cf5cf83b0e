"""Any algorithm of NiaPy, such as niapy:HarrisHawksOptimization. It needs `pip install niapy`."""

import difflib
from typing import Any

import numpy as np

from ipog_mvmo import Problem

LABEL = "NiaPy"
OPTIONS = {"method": "DifferentialEvolution", "population": 30}
OUT_OF_BOUNDS = "clip"


def _algorithms() -> dict[str, Any]:
    try:
        from niapy.algorithms import basic, modified, other
    except ImportError:
        raise ValueError("The plug-in niapy needs `pip install niapy`.") from None
    members = {name: getattr(m, name) for m in (basic, modified, other) for name in m.__all__}
    return {name: member for name, member in members.items() if hasattr(member, "Name")}


def _find(method: str) -> Any:
    """Return the class of this name or abbreviation."""
    known = _algorithms()
    found = [kind for name, kind in known.items() if method.lower() == name.lower()]
    found = found or [kind for kind in known.values() if method.upper() == kind.Name[-1].upper()]
    if len(found) != 1:
        near = [kind.__name__ for kind in found] or difflib.get_close_matches(method, known, 3, 0.4)
        hint = f"Try {' or '.join(near)}" if near else f"It has {', '.join(sorted(known))}"
        raise ValueError(f"NiaPy has no single algorithm {method}. {hint}.")
    return found[0]


def label_of(method: str) -> str:
    """Return the method's abbreviation."""
    return min(_find(method).Name, key=len)


def _with_a_step(kind: Any) -> Any:
    """Give SCA the step of its paper (Mirjalili, 2016), with draws for each coordinate.

    NiaPy 2.7.1 takes t for T in r1 = a (1 - t / T), which gives 0, and draws once for all members.
    """

    class Moving(kind):
        def next_position(self, x: Any, best: Any, *draws_and_task: Any) -> Any:
            task, (r2, r3, r4) = draws_and_task[-1], self.random((3, len(x)))
            wave = np.where(r4 < 0.5, np.sin(2 * np.pi * r2), np.cos(2 * np.pi * r2))
            step = 2 * (1 - task.iters / task.max_iters) * wave * np.abs(2 * r3 * best - x)
            return task.repair(x + step, rng=self.rng)

    return Moving


def solve(problem: Problem, rng: np.random.Generator, method: str, population: int) -> None:
    from niapy.problems import Problem as NiaProblem
    from niapy.task import Task

    kind = _find(method)
    name = kind.__name__

    class Wrapped(NiaProblem):
        def _evaluate(self, x: np.ndarray) -> float:
            return problem(np.nan_to_num(x))

    class Counted(Task):
        evals_before = 0

        def next_iter(self) -> None:
            super().next_iter()
            problem.end_iteration()
            # Schedules such as HHO's follow iters / max_iters. Keep that the share of the budget,
            # whatever an iteration costs. RandomSearch has drawn max_iters points already.
            if self.evals > self.evals_before and name != "RandomSearch":
                self.max_iters = (self.iters + 1) * self.max_evals // self.evals
            self.evals_before = self.evals

    wrapped = Wrapped(problem.dim, *problem.bounds.T)
    kind = _with_a_step(kind) if name == "SineCosineAlgorithm" else kind
    size = {} if name == "ParameterFreeBatAlgorithm" else {"population_size": population}
    while True:  # `problem` ends the run at the budget
        left = max(problem.budget - problem.evaluations, 1)
        algorithm = kind(seed=int(rng.integers(2**31)), **size)
        algorithm.run(Counted(wrapped, max_evals=left, max_iters=max(left // population, 1)))
        if algorithm.bad_run():
            raise algorithm.exception
