"""CEC 2014, 2017 and 2022, as the organisers' programs compute them."""

from collections.abc import Sequence

from ipog_mvmo.benchmarks.suite import Case, Complexity, Function, Suite, UsualProtocol
from ipog_mvmo.benchmarks.suites.later_cec.definitions import DIMENSIONS, OPTIMA
from ipog_mvmo.benchmarks.suites.later_cec.function import LaterCecFunction
from ipog_mvmo.numerics.elementary import portable_power


def _build(case: Case) -> Function:
    f = LaterCecFunction(case.function, case.dim, case.suite)
    return Function(f.evaluator, f.bounds, f.f_opt)


def _fourteen(budget: int, _dim: int) -> list[int]:
    return [budget * percent // 100 for percent in (1, 2, 3, 5, *range(10, 101, 10))]


def _sixteen(budget: int, dim: int) -> list[int]:
    """Return CEC 2022's 16 checkpoints.

    floor(D^(k/5 - 3) budget). The margin keeps whole numbers from rounding down.
    """
    return [int(portable_power(float(dim), k / 5 - 3) * budget * (1 + 1e-12)) for k in range(16)]


_CLASSES: dict[int, dict[str, Sequence[int]]] = {
    2014: {
        "unimodal": range(1, 4),
        "multimodal": range(4, 17),
        "hybrid": range(17, 23),
        "composition": range(23, 31),
    },
    2017: {
        "unimodal": (1, 3),
        "multimodal": range(4, 11),
        "hybrid": range(11, 21),
        "composition": range(21, 31),
    },
    2022: {
        "unimodal": (1,),
        "basic": range(2, 6),
        "hybrid": range(6, 9),
        "composition": range(9, 13),
    },
}
_PROTOCOLS = {
    2014: UsualProtocol(
        DIMENSIONS["cec2014"],
        runs=51,
        evaluations_per_dim=10_000,
        checkpoints=_fourteen,
        complexity=Complexity(function=18, dims=(10, 30, 50), passes=1_000_000, restarts=True),
    ),
    2017: UsualProtocol(
        DIMENSIONS["cec2017"],
        runs=51,
        evaluations_per_dim=10_000,
        checkpoints=_fourteen,
        score="means",
        compared_dims=(30,),
        complexity=Complexity(function=18, dims=(10, 30, 50), passes=1_000_000, restarts=False),
    ),
    2022: UsualProtocol(
        DIMENSIONS["cec2022"],
        runs=30,
        evaluations_per_dim={10: 20_000, 20: 50_000},
        checkpoints=_sixteen,
        lists_evaluations=True,
        solved_as=1e-8,
        score="trials",
        complexity=Complexity(function=1, dims=(10, 20), passes=200_000, restarts=False),
    ),
}
SUITES = [
    Suite(
        f"cec{year}",
        f"CEC {year}",
        _CLASSES[year],
        protocol.dims,
        protocol,
        _build,
        optima=OPTIMA[f"cec{year}"],
    )
    for year, protocol in _PROTOCOLS.items()
]
