"""CEC 2014, 2017 and 2022 beside minionpy, which has the organisers' programs."""

from collections.abc import Iterator

import minionpy
import numpy as np

from dev.speed.timing import Row, cpu_seconds, speedup
from ipog_mvmo import benchmarks
from ipog_mvmo.benchmarks.suites.later_cec.definitions import DEFINITIONS, DIMENSIONS

_BATCH, _SINGLE = 200, 40


def _seconds(suite: str, function: int, dim: int) -> list[float]:
    """For each point: ours and minionpy's in a batch, and the same one at a time."""
    points = np.random.default_rng(0).uniform(-100, 100, (_BATCH, dim))
    lists, rows = points.tolist(), list(points[:_SINGLE])  # minionpy reads lists fastest.
    ours = getattr(benchmarks, suite)(function, dim)
    peer = getattr(minionpy, f"{suite.upper()}Functions")(function, dim)
    return [
        cpu_seconds(lambda: ours(points), 10) / _BATCH,
        cpu_seconds(lambda: peer(lists)) / _BATCH,
        cpu_seconds(lambda: list(map(ours, rows)), 10) / _SINGLE,
        cpu_seconds(lambda: [peer([x]) for x in lists[:_SINGLE]]) / _SINGLE,
    ]


def rows() -> Iterator[Row]:
    for suite, dims in DIMENSIONS.items():
        for dim in dims:
            times = np.mean([_seconds(suite, f, dim) for f in DEFINITIONS[suite]], axis=0)
            what = f"Mean of `{suite}`, D = {dim}"
            yield speedup(f"{what}, batches / minionpy", *times[:2], 30, floor=12)
            yield speedup(f"{what}, one point from Python / minionpy", *times[2:], 1)
