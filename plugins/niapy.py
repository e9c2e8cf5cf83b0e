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


def solve(problem: Problem, rng: np.random.Generator, method: str, population: int) -> None:
    from niapy.problems import Problem as NiaProblem
    from niapy.task import Task

    class Wrapped(NiaProblem):
        def _evaluate(self, x: np.ndarray) -> float:
            return problem(np.nan_to_num(x))

    class Counted(Task):
        def next_iter(self) -> None:
            super().next_iter()
            problem.end_iteration()

    wrapped = Wrapped(problem.dim, *problem.bounds.T)
    while True:  # `problem` ends the run at the budget
        # Schedules such as HHO's escaping energy follow the iterations, so those must be finite.
        left = max(problem.budget - problem.evaluations, 1)
        task = Counted(wrapped, max_evals=left, max_iters=max(left // population, 1))
        kind, seed = _find(method), int(rng.integers(2**31))
        sets_its_own_size = kind.__name__ == "ParameterFreeBatAlgorithm"
        algorithm = kind(
            seed=seed, **({} if sets_its_own_size else {"population_size": population})
        )
        algorithm.run(task)
        if algorithm.bad_run():
            raise algorithm.exception
