"""The gain from `workers` on a function that waits, as for a simulation on another machine."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.optimize import rosen

from dev.speed.timing import Row, speedup
from ipog_mvmo import minimize

_DIM = 10
# The method, its budget for each variable, and the seconds of an evaluation. The workers take about
# a second to start, so a short run needs a slower function to show anything else.
_CASES = ("auto", 20, 0.05), ("auto", 200, 0.01), ("auto", 2000, 0.01), ("l-shade", 200, 0.01)


def _waiting(x: np.ndarray, seconds: float) -> float:
    time.sleep(seconds)
    return float(rosen(x) + np.sum(np.sin(9 * x)))


def rows() -> Iterator[Row]:
    for method, per_dim, seconds in _CASES:
        settings: dict[str, Any] = {
            "bounds": [(-2, 3)] * _DIM,
            "method": method,
            "max_evals": per_dim * _DIM,
        }
        minimize(rosen, **settings, rng=1)  # It may have to compile.
        start = time.perf_counter()
        result = minimize(_waiting, **settings, args=(seconds,), rng=1, workers=16)
        what = f"`{method}` with 16 workers, D = {_DIM}, {per_dim:,} D of {seconds} s / in turn"
        yield speedup(what, time.perf_counter() - start, result.nfev * seconds, 1, "s")
