"""Which base functions make up CEC 2014, 2017 and 2022, by the organisers' programs.

docs/suites.md lists where those differ from the organisers' reports.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ipog_mvmo.benchmarks.steps import bases
from ipog_mvmo.benchmarks.steps.composition import Mixture
from ipog_mvmo.benchmarks.steps.program import Kernel
from ipog_mvmo.numerics.elementary import portable_power
from ipog_mvmo.numerics.memory import Array


class Base(NamedTuple):
    """A base function, with its scaling and constants."""

    name: str
    kernel: Kernel
    scale: float = 1.0
    row: Callable[[int], Array] | None = None  # The kernel's table, for a number of coordinates,
    number: Callable[[int], float] = lambda _: 0.0  # and its number.
    is_rotated: bool = True


class Hybrid(NamedTuple):
    """Base functions that each take a share of the shuffled coordinates."""

    parts: Sequence[Base]
    shares: Sequence[float]  # Of the coordinates.


class Composition(NamedTuple):
    """A weighted mixture of functions."""

    parts: Sequence[Base | Hybrid]
    mixture: Mixture


def _rising_to_a_million(dim: int) -> Array:
    return np.array([portable_power(1e6, i / (dim - 1)) for i in range(dim)])


def _counting(dim: int) -> Array:
    return np.arange(1, dim + 1, dtype=float)


def _first_and_rest(first: float, rest: float) -> Callable[[int], Array]:
    return lambda dim: np.where(np.arange(dim) == 0, first, rest)


def _unrotated(base: Base) -> Base:
    return base._replace(is_rotated=False)


ELLIPTIC = Base("elliptic", bases.weighted_squares, row=_rising_to_a_million)
CIGAR = Base("bent cigar", bases.weighted_squares, row=_first_and_rest(1.0, 1e6))
DISCUS = Base("discus", bases.weighted_squares, row=_first_and_rest(1e6, 1.0))
ZAKHAROV = Base("Zakharov", bases.zakharov, row=lambda dim: _counting(dim) / 2)
ROSENBROCK = Base("Rosenbrock", bases.rosenbrock, 2.048 / 100)
ACKLEY = Base("Ackley", bases.ackley)
WEIERSTRASS = Base("Weierstrass", bases.weierstrass, 0.5 / 100)
GRIEWANK = Base("Griewank", bases.griewank, 6.0, lambda dim: 1 / np.sqrt(_counting(dim)))
RASTRIGIN = Base("Rastrigin", bases.rastrigin, 5.12 / 100)
SCHWEFEL = Base("Schwefel", bases.schwefel, 10.0)
KATSUURA = Base(
    "Katsuura", bases.katsuura, 0.05, _counting, lambda dim: 10 / portable_power(float(dim), 1.2)
)
HAPPY_CAT = Base("HappyCat", bases.happy_cat, 0.05)
HGBAT = Base("HGBat", bases.hgbat, 0.05)
GRIE_ROSEN = Base("expanded Griewank-Rosenbrock", bases.griewank_rosenbrock, 0.05)
SCHAFFER_F6 = Base("expanded Schaffer F6", bases.schaffer_f6)
SCHAFFER_F7 = Base("Schaffer F7", bases.schaffer_f7, is_rotated=False)
LUNACEK = Base("Lunacek bi-Rastrigin", bases.lunacek, 0.2)
LEVY = Base("Levy", bases.levy)
LEVY_OFF_CENTRE = LEVY._replace(number=lambda _: 1.0)  # Its optimum is not at the shift.

# fmt: off
_HYBRIDS_2014 = [
    Hybrid((SCHWEFEL, RASTRIGIN, ELLIPTIC), (0.3, 0.3, 0.4)),
    Hybrid((CIGAR, HGBAT, RASTRIGIN), (0.3, 0.3, 0.4)),
    Hybrid((GRIEWANK, WEIERSTRASS, ROSENBROCK, SCHAFFER_F6), (0.2, 0.2, 0.3, 0.3)),
    Hybrid((HGBAT, DISCUS, GRIE_ROSEN, RASTRIGIN), (0.2, 0.2, 0.3, 0.3)),
    Hybrid((SCHAFFER_F6, HGBAT, ROSENBROCK, SCHWEFEL, ELLIPTIC), (0.1, 0.2, 0.2, 0.2, 0.3)),
    Hybrid((KATSUURA, HAPPY_CAT, GRIE_ROSEN, SCHWEFEL, ACKLEY), (0.1, 0.2, 0.2, 0.2, 0.3)),
]
_HYBRIDS_2017 = [
    Hybrid((ZAKHAROV, ROSENBROCK, RASTRIGIN), (0.2, 0.4, 0.4)),
    Hybrid((ELLIPTIC, SCHWEFEL, CIGAR), (0.3, 0.3, 0.4)),
    Hybrid((CIGAR, ROSENBROCK, LUNACEK), (0.3, 0.3, 0.4)),
    Hybrid((ELLIPTIC, ACKLEY, SCHAFFER_F7, RASTRIGIN), (0.2, 0.2, 0.2, 0.4)),
    Hybrid((CIGAR, HGBAT, RASTRIGIN, ROSENBROCK), (0.2, 0.2, 0.3, 0.3)),
    Hybrid((SCHAFFER_F6, HGBAT, ROSENBROCK, SCHWEFEL), (0.2, 0.2, 0.3, 0.3)),
    Hybrid((KATSUURA, ACKLEY, GRIE_ROSEN, SCHWEFEL, RASTRIGIN), (0.1, 0.2, 0.2, 0.2, 0.3)),
    Hybrid((ELLIPTIC, ACKLEY, RASTRIGIN, HGBAT, DISCUS), (0.2,) * 5),
    Hybrid((CIGAR, RASTRIGIN, GRIE_ROSEN, WEIERSTRASS, SCHAFFER_F6), (0.2,) * 5),
    Hybrid((HGBAT, KATSUURA, ACKLEY, RASTRIGIN, SCHWEFEL, SCHAFFER_F7),
           (0.1, 0.1, 0.2, 0.2, 0.2, 0.2)),
]
_TENS = (10, 20, 30, 40, 50, 60)
_OF_HYBRIDS = Mixture((1, 1, 1), (10, 30, 50))
_FIVE = (ROSENBROCK, ELLIPTIC, CIGAR, DISCUS, _unrotated(ELLIPTIC))
_THREE = (_unrotated(SCHWEFEL), RASTRIGIN, HGBAT)
_OTHER_FIVE = (SCHAFFER_F6, SCHWEFEL, GRIEWANK, ROSENBROCK, RASTRIGIN)
_SIX = (HGBAT, RASTRIGIN, SCHWEFEL, CIGAR, ELLIPTIC, SCHAFFER_F6)

_2014: list[Base | Hybrid | Composition] = [
    ELLIPTIC, CIGAR, DISCUS, ROSENBROCK, ACKLEY, WEIERSTRASS, GRIEWANK, _unrotated(RASTRIGIN),
    RASTRIGIN, _unrotated(SCHWEFEL), SCHWEFEL, KATSUURA, HAPPY_CAT, HGBAT, GRIE_ROSEN, SCHAFFER_F6,
    *_HYBRIDS_2014,
    Composition(_FIVE, Mixture((1, 1e-6, 1e-26, 1e-6, 1e-6), _TENS[:5])),
    Composition(_THREE, Mixture((1, 1, 1), (20, 20, 20))),
    Composition((SCHWEFEL, RASTRIGIN, ELLIPTIC), Mixture((0.25, 1, 1e-7), (10, 30, 50))),
    Composition((SCHWEFEL, HAPPY_CAT, ELLIPTIC, WEIERSTRASS, GRIEWANK),
                Mixture((0.25, 1, 1e-7, 2.5, 10), (10,) * 5)),
    Composition((HGBAT, RASTRIGIN, SCHWEFEL, WEIERSTRASS, ELLIPTIC),
                Mixture((10, 10, 2.5, 25, 1e-6), (10, 10, 10, 20, 20))),
    Composition((GRIE_ROSEN, HAPPY_CAT, SCHWEFEL, SCHAFFER_F6, ELLIPTIC),
                Mixture((2.5, 10, 2.5, 5e-4, 1e-6), _TENS[:5])),
    Composition(_HYBRIDS_2014[:3], _OF_HYBRIDS),
    Composition(_HYBRIDS_2014[3:], _OF_HYBRIDS),
]
_2017: list[Base | Hybrid | Composition] = [
    CIGAR, ZAKHAROV, ROSENBROCK, RASTRIGIN, SCHAFFER_F7, LUNACEK, RASTRIGIN, LEVY_OFF_CENTRE,
    SCHWEFEL,
    *_HYBRIDS_2017,
    Composition((ROSENBROCK, ELLIPTIC, RASTRIGIN), Mixture((1, 1e-6, 1), _TENS[:3])),
    Composition((RASTRIGIN, GRIEWANK, SCHWEFEL), Mixture((1, 10, 1), _TENS[:3])),
    Composition((ROSENBROCK, ACKLEY, SCHWEFEL, RASTRIGIN), Mixture((1, 10, 1, 1), _TENS[:4])),
    Composition((ACKLEY, ELLIPTIC, GRIEWANK, RASTRIGIN), Mixture((10, 1e-6, 10, 1), _TENS[:4])),
    Composition((RASTRIGIN, HAPPY_CAT, ACKLEY, DISCUS, ROSENBROCK),
                Mixture((10, 1, 10, 1e-6, 1), _TENS[:5])),
    Composition(_OTHER_FIVE, Mixture((5e-4, 1, 10, 1, 10), (10, 20, 20, 30, 40))),
    Composition(_SIX, Mixture((10, 10, 2.5, 1e-26, 1e-6, 5e-4), _TENS)),
    Composition((ACKLEY, GRIEWANK, DISCUS, ROSENBROCK, HAPPY_CAT, SCHAFFER_F6),
                Mixture((10, 10, 1e-6, 1, 1, 5e-4), _TENS)),
    Composition(_HYBRIDS_2017[4:7], _OF_HYBRIDS),
    Composition([_HYBRIDS_2017[k] for k in (4, 7, 8)], _OF_HYBRIDS),
]
_2022: list[Base | Hybrid | Composition] = [
    ZAKHAROV, ROSENBROCK, SCHAFFER_F7, RASTRIGIN, LEVY,
    Hybrid((CIGAR, HGBAT, RASTRIGIN), (0.4, 0.4, 0.2)),
    Hybrid(_HYBRIDS_2017[9].parts, (0.1, 0.2, 0.2, 0.2, 0.1, 0.2)),
    Hybrid(_HYBRIDS_2014[5].parts, (0.3, 0.2, 0.2, 0.1, 0.2)),
    Composition(_FIVE, Mixture((1, 1e-6, 1e-26, 1e-6, 1e-6), _TENS[:5], (0, 200, 300, 100, 400))),
    Composition(_THREE, Mixture((1, 1, 1), (20, 10, 10), (0, 200, 100))),
    Composition(_OTHER_FIVE,
                Mixture((5e-4, 1, 10, 1, 10), (20, 20, 30, 30, 20), (0, 200, 300, 400, 200))),
    Composition(_SIX,
                Mixture((10, 10, 2.5, 1e-26, 1e-6, 5e-4), _TENS, (0, 300, 500, 100, 400, 200))),
]
# fmt: on

# F2 of 2017 was withdrawn. The numbers are those of the organisers' program, which skip it.
DEFINITIONS = {
    "cec2014": dict(enumerate(_2014, start=1)),
    "cec2017": dict(zip((1, *range(3, 31)), _2017, strict=True)),
    "cec2022": dict(enumerate(_2022, start=1)),
}
DIMENSIONS = {"cec2014": (10, 30, 50, 100), "cec2017": (10, 30, 50, 100), "cec2022": (10, 20)}
_OPTIMA_2022 = (300, 400, 600, 800, 900, 1800, 2000, 2200, 2300, 2400, 2600, 2700)
OPTIMA = {
    "cec2014": {number: 100.0 * number for number in range(1, 31)},
    "cec2017": {number: 100.0 * number for number in range(1, 31)},
    "cec2022": dict(enumerate(map(float, _OPTIMA_2022), start=1)),
}


def components_of(definition: Base | Hybrid | Composition) -> Sequence[Base | Hybrid]:
    """Return a composition's parts, or else the function alone."""
    return definition.parts if isinstance(definition, Composition) else [definition]
