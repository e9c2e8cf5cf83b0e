"""How often the bias check flags each built-in algorithm: bias_check.py TABLE.md"""

import sys
from pathlib import Path
from statistics import median

from ipog_mvmo.algorithms import load_algorithm
from ipog_mvmo.experiment.bias import check_bias

SETS_OF_SEEDS = range(201, 221)  # Not those on which the protocol was settled.
ALGORITHMS = {
    "GWO": ("gwo", {}),
    "WOA": ("woa", {}),
    "IPOG-MVMO with t0 = 1e-6": ("ipog-mvmo", {"t0": 1e-6}),
    "IPOG-MVMO": ("ipog-mvmo", {}),
    "Auto": ("auto", {}),
    "Auto v1": ("auto-v1", {}),
    "DE": ("de", {}),
    "PSO": ("pso", {}),
    "L-SHADE": ("l-shade", {}),
    "NBIPOP-aCMA-ES": ("nbipop-acma", {}),
}
CHECKS = ("centre", "diagonal", "axes")


def row(label: str, name: str, changed: dict[str, float]) -> str:
    algorithm = load_algorithm(name)
    options = algorithm.resolve_options(changed)
    outcomes = [check_bias(algorithm, options, seeds) for seeds in SETS_OF_SEEDS]
    cells = [
        f"{sum(each[check]['flagged'] for each in outcomes)} of {len(outcomes)} "
        f"({median(each[check]['value'] for each in outcomes):z.2f})"
        for check in CHECKS
    ]
    return f"| {' | '.join([label, *cells])} |"


if __name__ == "__main__":
    lines = [f"| flagged (median value) | {' | '.join(CHECKS)} |", "|---|---|---|---|"]
    lines += [row(label, *algorithm) for label, algorithm in ALGORITHMS.items()]
    Path(sys.argv[1]).write_text("\n".join(lines) + "\n", "utf-8")
