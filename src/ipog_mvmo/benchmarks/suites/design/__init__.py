"""Fourteen constrained engineering design problems."""

from ipog_mvmo.benchmarks.suite import Case, Function, ProblemInfo, Suite, UsualProtocol
from ipog_mvmo.benchmarks.suites.design.definitions import DEFINITIONS
from ipog_mvmo.benchmarks.suites.design.function import design

_PROBLEMS = dict(enumerate(map(design, DEFINITIONS), start=1))
_DIMS = tuple(sorted({problem.dim for problem in _PROBLEMS.values()}))


def _build(case: Case) -> Function:
    problem = _PROBLEMS[case.function]
    return Function(problem, problem.bounds, problem.f_opt, problem.steps)


SUITES = [
    Suite(
        "design",
        "the engineering design suite",
        {
            "continuous": [n for n, problem in _PROBLEMS.items() if not problem.steps.any()],
            "discrete": [n for n, problem in _PROBLEMS.items() if problem.steps.any()],
        },
        _DIMS,
        # Papers' common 30 agents and 500 iterations.
        UsualProtocol(_DIMS, 25, evaluations=15_000, compared_dims=_DIMS, compared_runs=25),
        _build,
        problems={n: ProblemInfo(problem.name, problem.dim) for n, problem in _PROBLEMS.items()},
        stores_points=True,
        is_defined_outside_bounds=False,
        has_relative_errors=True,
    )
]
