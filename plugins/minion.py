"""RDEx, ARRDE or RCMAES from minionpy. It needs `pip install minionpy`."""

import numpy as np

from ipog_mvmo import Problem

LABEL = "minionpy"
OPTIONS = {"method": "RDEX"}  # or ARRDE or RCMAES
OUT_OF_BOUNDS = "clip"  # RDEx asks for points outside.


def label_of(method: str) -> str:
    """Return the method's name, if minionpy has it."""
    import minionpy

    if not hasattr(getattr(minionpy, method.upper(), None), "optimize"):
        raise ValueError(f"minionpy has no algorithm {method}. Try RDEX, ARRDE or RCMAES.")
    return method.upper()


def solve(problem: Problem, rng: np.random.Generator, method: str) -> None:
    import minionpy

    lower, upper = problem.bounds.T
    ending: list[BaseException] = []

    def evaluate(points: list[list[float]]) -> list[float]:
        try:
            values = problem(np.nan_to_num(points))
            problem.end_iteration()
        except BaseException as error:
            ending.append(error)
            raise
        return np.minimum(values, 1e300).tolist()

    search = getattr(minionpy, method.upper())(
        evaluate,
        bounds=list(zip(lower.tolist(), upper.tolist(), strict=True)),
        x0=problem.initial_points(1).tolist(),
        maxevals=problem.budget,
        seed=int(rng.integers(2**31)),
        options={"x_tol": -1.0, "f_tol": -1.0},  # Only the budget ends a run.
    )
    try:
        search.optimize()
    finally:
        if ending:  # minionpy turns the exception that ends a run into a RuntimeError.
            raise ending[0]
