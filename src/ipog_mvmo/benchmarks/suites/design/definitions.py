"""The bounds, steps and best known costs of the design problems, and their sources.

The original sources are cited at second hand. The costs were computed afresh.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ipog_mvmo.benchmarks.suites.design import formulas


class Definition(NamedTuple):
    """One problem. A variable is (lower, upper), or (lower, upper, step) if it is discrete."""

    formula: Callable[..., None]
    constraints: int
    f_opt: float
    variables: Sequence[tuple[float, ...]]


DEFINITIONS = {
    # Belegundu (1982); Arora (1989)
    "spring": Definition(formulas.spring, 4, 0.01266523278832, [(0.05, 2), (0.25, 1.3), (2, 15)]),
    # Sandgren (1990); Kannan and Kramer (1994)
    "pressure-vessel": Definition(
        formulas.pressure_vessel,
        4,
        6059.714335048,
        [(0.0625, 6.1875, 0.0625)] * 2 + [(10, 200)] * 2,
    ),
    "pressure-vessel-continuous": Definition(
        formulas.pressure_vessel, 4, 5885.332773616, [(0, 99)] * 2 + [(10, 200)] * 2
    ),
    # Coello (2000)
    "welded-beam": Definition(
        formulas.welded_beam, 7, 1.724852308597, [(0.1, 2), (0.1, 10), (0.1, 10), (0.1, 2)]
    ),
    # Ragsdell and Phillips (1976), with Deb's bounds
    "welded-beam-1976": Definition(
        formulas.welded_beam_1976, 5, 2.380956580323, [(0.125, 10)] + [(0.1, 10)] * 3
    ),
    # Golinski (1970, 1973)
    "speed-reducer": Definition(
        formulas.speed_reducer,
        11,
        2994.471066147,
        [(2.6, 3.6), (0.7, 0.8), (17, 28, 1), (7.3, 8.3), (7.3, 8.3), (2.9, 3.9), (5, 5.5)],
    ),
    # Nowacki (1974); Ray and Saini (2001)
    "three-bar-truss": Definition(formulas.three_bar_truss, 3, 263.8958433765, [(0, 1)] * 2),
    # Sandgren (1990)
    "gear-train": Definition(formulas.gear_train, 0, 2.700857148887e-12, [(12, 60, 1)] * 4),
    # Fleury and Braibant (1986)
    "cantilever": Definition(formulas.cantilever, 1, 1.339956360599, [(0.01, 100)] * 5),
    # Rao, Engineering Optimization
    "tubular-column": Definition(formulas.tubular_column, 2, 26.53132788013, [(2, 14), (0.2, 0.8)]),
    # Gold and Krishnamurty (1997); Wang (2003)
    "i-beam": Definition(
        formulas.i_beam, 2, 0.01307411890522, [(10, 50), (10, 80), (0.9, 5), (0.9, 5)]
    ),
    # Gu et al. (2001), in the form of Gandomi, Yang and Alavi (2011)
    "car-side-impact": Definition(
        formulas.car_side_impact,
        10,
        22.84296919913,
        [(0.5, 1.5)] * 7 + [(0.192, 0.345, 0.153)] * 2 + [(-30, 30)] * 2,
    ),
    # Himmelblau (1972)
    "himmelblau": Definition(
        formulas.himmelblau, 6, -30665.53867178, [(78, 102), (33, 45)] + [(27, 45)] * 3
    ),
    # Osyczka (2002); Deb and Srinivasan (2006)
    "clutch-brake": Definition(
        formulas.clutch_brake,
        7,
        0.3136566105344,
        [(60, 80, 1), (90, 110, 1), (1, 3, 0.5), (600, 1000, 10), (2, 9, 1)],
    ),
}
