"""Keep a Dask cluster busy: each finished simulation is replaced at once.

It needs `pip install "dask[distributed]"`. Give `Client` your scheduler's address, or a cluster
from dask-jobqueue.
"""

import math
import time
from typing import Any

from distributed import Client, as_completed

from ipog_mvmo import Choice, Integer, Optimizer, Real

SPACE = {
    "k": Real(1e-4, 1e4, log=True),
    "ribs": Integer(1, 12),
    "alloy": Choice(["steel", "brass"]),
}
WORKERS = 4


def simulate(x: dict[str, Any]) -> float:
    time.sleep(0.01 * x["ribs"])
    return math.log10(x["k"] / 0.02) ** 2 + abs(x["ribs"] - 5) + (x["alloy"] == "steel")


def main() -> None:
    with (
        Client(n_workers=WORKERS, threads_per_worker=1, dashboard_address=None) as client,
        Optimizer(SPACE, max_evals=100, log="dask-run.csv") as optimizer,
    ):
        points, running = {}, as_completed()

        def start(count: int) -> None:
            for point in optimizer.ask(count):
                points[future := client.submit(simulate, point)] = point
                running.add(future)

        start(WORKERS)
        for future in running:
            value = future.result() if future.status == "finished" else math.nan
            optimizer.tell([points.pop(future)], [value])
            start(1)
        print(optimizer.result.x, optimizer.result.fun)


if __name__ == "__main__":
    main()
