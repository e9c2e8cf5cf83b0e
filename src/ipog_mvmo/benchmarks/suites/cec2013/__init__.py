"""The CEC 2013 real-parameter benchmark, as the organisers' program computes it."""

from ipog_mvmo.benchmarks.suite import Case, Complexity, Function, Suite, UsualProtocol
from ipog_mvmo.benchmarks.suites.cec2013.function import DIMENSIONS, OPTIMA, VARIANTS, cec2013

_CLASSES = {"unimodal": range(1, 6), "multimodal": range(6, 21), "composition": range(21, 29)}
_TIMING = Complexity(function=14, dims=(10, 30, 50), passes=1_000_000, restarts=True)
_PROTOCOL = UsualProtocol((10, 30, 50), runs=50, evaluations_per_dim=10_000, complexity=_TIMING)
_TITLES = ("the official CEC 2013 suite", "CEC 2013 with each optimum at the origin")


def _build(case: Case) -> Function:
    f = cec2013(case.function, case.dim, case.suite)
    return Function(f.evaluator, f.bounds, f.f_opt)


SUITES = [
    Suite(name, title, _CLASSES, DIMENSIONS, _PROTOCOL, _build, optima=OPTIMA)
    for name, title in zip(VARIANTS, _TITLES, strict=True)
]
