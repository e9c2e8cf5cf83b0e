"""The gain from `workers` on a function that waits, as for a simulation on another machine."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.optimize import rosen

from dev.speed.timing import Row, speedup
from ipog_mvmo import minimize

_DIM, _SECONDS = 10, 0.01


def _waiting(x: np.ndarray) -> float:
    time.sleep(_SECONDS)
    return float(rosen(x) + np.sum(np.sin(9 * x)))


def rows() -> Iterator[Row]:
    for method, per_dim in ("auto", 20), ("auto", 200), ("auto", 2000), ("l-shade", 200):
        settings: dict[str, Any] = {
            "bounds": [(-2, 3)] * _DIM,
            "method": method,
            "max_evals": per_dim * _DIM,
        }
        minimize(rosen, **settings, rng=1)  # It may have to compile.
        start = time.perf_counter()
        result = minimize(_waiting, **settings, rng=1, workers=16)
        what = f"`{method}` with 16 workers, D = {_DIM}, {per_dim:,} D / its evaluations in turn"
        yield speedup(what, time.perf_counter() - start, result.nfev * _SECONDS, 1, "s")
