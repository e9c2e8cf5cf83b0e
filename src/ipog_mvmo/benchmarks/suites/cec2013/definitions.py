"""Which base functions make up F1 to F28 (Liang, Qu, Suganthan and Hernández-Díaz, 2013)."""

from collections.abc import Callable
from typing import NamedTuple

from ipog_mvmo.benchmarks.suites.cec2013 import recipes as r


class Definition(NamedTuple):
    """A function's components and, for a composition, their weights."""

    name: str
    components: tuple[Callable[[r.Component], None], ...]
    lambdas: tuple[float, ...] = ()
    sigmas: tuple[float, ...] = ()
    rotated: bool = True


DEFINITIONS = {
    1: Definition("sphere", (r.sphere,)),
    2: Definition("rotated elliptic", (r.elliptic,)),
    3: Definition("rotated bent cigar", (r.bent_cigar,)),
    4: Definition("rotated discus", (r.discus,)),
    5: Definition("different powers", (r.different_powers,), rotated=False),
    6: Definition("rotated Rosenbrock", (r.rosenbrock,)),
    7: Definition("rotated Schaffer F7", (r.schaffer_f7,)),
    8: Definition("rotated Ackley", (r.ackley,)),
    9: Definition("rotated Weierstrass", (r.weierstrass,)),
    10: Definition("rotated Griewank", (r.griewank,)),
    11: Definition("Rastrigin", (r.rastrigin,), rotated=False),
    12: Definition("rotated Rastrigin", (r.rastrigin,)),
    13: Definition("rotated step Rastrigin", (r.step_rastrigin,)),
    14: Definition("Schwefel", (r.schwefel,), rotated=False),
    15: Definition("rotated Schwefel", (r.schwefel,)),
    16: Definition("rotated Katsuura", (r.katsuura,)),
    17: Definition("Lunacek bi-Rastrigin", (r.lunacek,), rotated=False),
    18: Definition("rotated Lunacek bi-Rastrigin", (r.lunacek,)),
    19: Definition("expanded Griewank-Rosenbrock", (r.griewank_rosenbrock,)),
    20: Definition("expanded Schaffer F6", (r.schaffer_f6,)),
    21: Definition(
        "composition 1",
        (r.rosenbrock, r.different_powers, r.bent_cigar, r.discus, r.sphere),
        (1, 1e-6, 1e-26, 1e-6, 0.1),
        (10, 20, 30, 40, 50),
    ),
    22: Definition("composition 2", (r.schwefel,) * 3, (1, 1, 1), (20, 20, 20), rotated=False),
    23: Definition("composition 3", (r.schwefel,) * 3, (1, 1, 1), (20, 20, 20)),
    24: Definition(
        "composition 4", (r.schwefel, r.rastrigin, r.weierstrass), (0.25, 1, 2.5), (20, 20, 20)
    ),
    25: Definition(
        "composition 5", (r.schwefel, r.rastrigin, r.weierstrass), (0.25, 1, 2.5), (10, 30, 50)
    ),
    26: Definition(
        "composition 6",
        (r.schwefel, r.rastrigin, r.elliptic, r.weierstrass, r.griewank),
        (0.25, 1, 1e-7, 2.5, 10),
        (10, 10, 10, 10, 10),
    ),
    27: Definition(
        "composition 7",
        (r.griewank, r.rastrigin, r.schwefel, r.weierstrass, r.sphere),
        (100, 10, 2.5, 25, 0.1),
        (10, 10, 10, 20, 20),
    ),
    28: Definition(
        "composition 8",
        (r.griewank_rosenbrock, r.schaffer_f7, r.schwefel, r.schaffer_f6, r.sphere),
        (2.5, 2.5e-3, 2.5, 5e-4, 0.1),
        (10, 20, 30, 40, 50),
    ),
}
