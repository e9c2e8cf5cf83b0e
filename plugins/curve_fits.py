"""Two least-squares fits to published data, as an example of a suite of your own problems."""

import numpy as np

TITLE = "the curve fits"
EVALUATIONS_PER_DIM = 500

# NIST's reference data set BoxBOD: oxygen demand against days (Box, Hunter and Hunter, 1978).
DAYS = np.array([1, 2, 3, 5, 7, 10])
DEMAND = np.array([109, 149, 149, 191, 213, 224])

# NIST's Rat42: pasture yield against growing time (Ratkowsky, 1983).
TIME = np.array([9, 14, 21, 28, 42, 57, 63, 70, 79])
YIELD = np.array([8.93, 10.8, 18.59, 22.33, 39.35, 56.11, 61.73, 64.62, 67.08])


def oxygen(x: np.ndarray) -> float:
    return np.sum((DEMAND - x[0] * (1 - np.exp(-x[1] * DAYS))) ** 2)


def pasture(x: np.ndarray) -> float:
    return np.sum((YIELD - x[0] / (1 + np.exp(x[1] - x[2] * TIME))) ** 2)


PROBLEMS = {
    "oxygen": {"function": oxygen, "bounds": [(1, 1000), (0, 5)]},
    "pasture": {
        "function": pasture,
        "bounds": [(1, 200), (0, 10), (0, 1)],
        "optimum": 8.0565229338,
    },
}
