"""`auto` beside its peers on costly problems: python -m dev.studies.costly.run SUITE [METHOD...]

It makes the runs of these methods, keeps them in data/measurements/costly.csv, and prints the
table. It needs `pip install optuna cmaes`.
"""

import math
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import binomtest

from dev.studies.costly.methods import OURS, PEERS
from dev.studies.costly.problems import SUITES

RUNS = Path("data/measurements/costly.csv")
BUDGETS, SEEDS, FLOOR = (100, 400), range(1, 6), 1e-3


def run(suite: str, method: str, problem: str, seed: int) -> list[dict[str, Any]]:
    """The peers do not plan for a budget, so one run of theirs serves both."""
    task, rows = SUITES[suite][problem](seed), []
    for budgets in [BUDGETS] if method in PEERS else [[budget] for budget in BUDGETS]:
        values, noise = [], np.random.default_rng(seed)

        def f(point: dict[str, Any], values: Any = values, noise: Any = noise) -> float:
            true = task.function(point)
            seen = true * (1 + task.noise * noise.normal())
            values.append((math.inf, math.inf) if math.isnan(true) else (seen, true))
            return seen

        started = time.process_time()
        (OURS | PEERS)[method](f, task.space, budgets[-1], seed)
        ms = round(1000 * (time.process_time() - started) / len(values), 2)
        key = {"suite": suite, "method": method, "problem": problem, "seed": seed, "ms": ms}
        rows += [key | {"budget": n, "value": min(values[:n])[1]} for n in budgets]
    return rows


def gaps(runs: pd.DataFrame) -> pd.DataFrame:
    """The distance to the best value found by any method, over that of 100 random points."""
    instance = ["problem"] if runs["suite"].eq("own").all() else ["problem", "seed"]
    runs = runs.assign(distance=runs["value"] - runs.groupby(instance)["value"].transform("min"))
    medians = runs.groupby(["budget", "problem", "method"])["distance"].median().unstack()
    return medians.div(medians.loc[100, "random search"], axis=0, level="problem").clip(lower=FLOOR)


def summary(runs: pd.DataFrame) -> pd.DataFrame:
    """Each form of `auto` is ranked among the peers alone, and tested against the best of them."""
    rows = []
    for (budget, table), ours in product(list(gaps(runs).groupby("budget")), OURS):
        if ours in table:
            means, ranks = np.exp(np.log(table).mean()), table[[ours, *PEERS]].rank(axis=1).mean()
            peer = means[list(PEERS)].idxmin()
            won, lost = (table[ours] < table[peer]).sum(), (table[ours] > table[peer]).sum()
            rows.append(
                {"budget": budget, "method": ours, "rank": ranks[ours], "gap": means[ours]}
                | {"peer": peer, "peer_rank": ranks[peer], "peer_gap": means[peer]}
                | {"won": won, "lost": lost, "p": binomtest(won, won + lost).pvalue}
            )
    return pd.DataFrame(rows)


def main(suite: str, *methods: str) -> None:
    with ProcessPoolExecutor() as pool:
        jobs = [pool.submit(run, suite, *job) for job in product(methods, SUITES[suite], SEEDS)]
        fresh = pd.DataFrame([row for job in jobs for row in job.result()])
    runs = pd.concat([pd.read_csv(RUNS), fresh]) if RUNS.exists() else fresh
    key = ["suite", "method", "problem", "seed", "budget"]
    runs = runs.drop_duplicates(key, keep="last").sort_values(key)
    runs.to_csv(RUNS, index=False)
    print(summary(runs[runs["suite"] == suite]).to_string(float_format="{:.3g}".format))


if __name__ == "__main__":
    main(*sys.argv[1:])
