"""CEC 2014, 2017 and 2022, as minionpy computes them with the organisers' programs."""

import threading
from collections.abc import Sequence

import numpy as np

from ipog_mvmo.benchmarks.suite import Case, Function, Suite, UsualProtocol
from ipog_mvmo.evaluation.evaluators import PythonEvaluator
from ipog_mvmo.numerics.elementary import portable_power
from ipog_mvmo.numerics.memory import Array

_loaded: tuple[Case, int] | None = None  # Whose shift and rotation the library holds, by thread.


def _build(case: Case) -> Function:
    import minionpy

    make = getattr(minionpy, f"{case.suite.upper()}Functions")
    f, other = make(case.function, case.dim), make(3 if case.function == 1 else 1, case.dim)

    def evaluate(points: Array) -> Array:
        global _loaded
        if _loaded != (wanted := (case, threading.get_ident())):
            # The library reloads its data when the number or the dimension changes, but not the
            # suite. It would then give wrong values, or crash.
            other(points[:1])
            _loaded = wanted
        values: Array = f(points.tolist())  # It reads lists faster than arrays.
        return values

    return Function(PythonEvaluator(evaluate, batched=True), np.array(f.bounds), f.f_opt)


def _fourteen(budget: int, _dim: int) -> list[int]:
    return [budget * percent // 100 for percent in (1, 2, 3, 5, *range(10, 101, 10))]


def _sixteen(budget: int, dim: int) -> list[int]:
    """floor(D^(k/5 - 3) budget). The margin keeps rounding from costing a whole number its due."""
    return [int(portable_power(float(dim), k / 5 - 3) * budget * (1 + 1e-12)) for k in range(16)]


_DIMS = (10, 30, 50, 100)
_PROTOCOL = UsualProtocol(_DIMS, 51, 10_000, _fourteen)
_CLASSES: dict[int, dict[str, Sequence[int]]] = {
    2014: {
        "unimodal": range(1, 4),
        "multimodal": range(4, 17),
        "hybrid": range(17, 23),
        "composition": range(23, 31),
    },
    # F2 was withdrawn. The numbers are those of the organisers' program, which skip it.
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
_OPTIMA: dict[int, Sequence[int]] = {
    2014: range(100, 3001, 100),
    2017: range(100, 3001, 100),
    2022: (300, 400, 600, 800, 900, 1800, 2000, 2200, 2300, 2400, 2600, 2700),
}
_PROTOCOLS = {
    2014: _PROTOCOL,
    2017: _PROTOCOL,
    2022: UsualProtocol(
        (10, 20), 30, {10: 20_000, 20: 50_000}, _sixteen, lists_evaluations=True, solved_as=1e-8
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
        library="minionpy",
        optima=dict(enumerate(map(float, _OPTIMA[year]), start=1)),
    )
    for year, protocol in _PROTOCOLS.items()
]
