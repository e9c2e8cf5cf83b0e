"""Ask and tell, more budget, and evaluations that hang or crash."""

import math
import os
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest

from ipog_mvmo import Choice, Integer, Optimizer, Real, minimize

SPACE = {"k": Real(1e-3, 1e3, log=True), "n": Integer(0, 20), "c": Choice(["a", "b", "c"])}
BOX = [(-1, 1)] * 2


def cost(x):
    return math.log(x["k"] / 2) ** 2 + abs(x["n"] - 7) + (x["c"] != "b")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_values_may_come_late_in_any_order_and_may_fail():
    pending, told, order = [], [], np.random.default_rng(0)
    with Optimizer(SPACE, max_evals=120, rng=1) as optimizer:
        while pending := pending + optimizer.ask(8 - len(pending)):
            assert len(pending) == min(8, 120 - len(told))
            told.append(point := pending.pop(order.integers(len(pending))))
            optimizer.tell([point], [math.nan if point["n"] > 15 else cost(point)])
    result = optimizer.result
    assert len({tuple(point.values()) for point in told}) == result.nfev == 120
    assert result.fun == cost(result.x) < 1e-2 and result.nonfinite > 0


def test_it_resumes_from_its_log_and_holds_the_lock_until_it_is_closed():
    with Optimizer(SPACE, max_evals=30, rng=1, log="log.csv") as first:
        points = first.ask(5)
        first.tell(points[:3], list(map(cost, points[:3])))
        with pytest.raises(ValueError, match="Another run"):
            Optimizer(SPACE, log="log.csv")
    with Optimizer(SPACE, max_evals=30, rng=1, log="log.csv") as second:
        assert second.result.x == first.result.x
        more = second.ask(99)
        assert len(more) == 27 and not any(point in more for point in points[:3])
        with pytest.raises(ValueError, match="2 points, but 1 values"):
            second.tell(more[:2], [1.0])
    assert len(pd.read_csv("log.csv")) == 3
    assert (
        minimize(cost, SPACE, max_evals=9, log="log.csv").nfev == len(pd.read_csv("log.csv")) == 9
    )


def test_eight_workers_get_eight_points_at_a_time():
    with ThreadPoolExecutor(8) as threads:
        result = minimize(cost, SPACE, max_evals=96, workers=threads.map, rng=1)
    assert (result.nfev, result.nit) == (96, 12)


@pytest.mark.parametrize("method", ["auto", "de"])
def test_a_larger_budget_goes_on_from_all_that_the_log_holds(method):
    calls = []

    def run(budget):
        return minimize(
            lambda x: calls.append(x) or cost(x),
            SPACE,
            method,
            max_evals=budget,
            rng=1,
            log="log.csv",
        )

    first, second = run(40), run(150)
    assert second.fun <= first.fun and second.nfev > 90 and len(calls) == second.nfev + 2
    log = pd.read_csv("log.csv")
    assert log["fun"].min() == pytest.approx(second.fun) and len(log) == second.nfev
    assert (
        len(log[first.nfev :].merge(log[:20], on=list(SPACE)).drop_duplicates("k")) <= 1
    )  # The best.
    with pytest.raises(ValueError, match="max_evals"):
        run(20)


def test_patience_counts_evaluations_since_the_last_gain():
    values = iter([5, 6, 4, *[7] * 99])
    settings = {"patience": 10, "max_evals": 99, "rng": 1}
    result = minimize(lambda _: next(values), BOX, "de", **settings)
    assert (result.nfev, result.fun, result.success) == (13, 4, True)


def hangs_on_the_right(x):
    if x[0] > 0.5:
        child = subprocess.Popen(["sleep", "99"])
        Path(f"{child.pid}.pid").touch()
        child.wait()
    return x @ x


def test_a_timeout_ends_the_programs_of_one_evaluation():
    with pytest.warns(RuntimeWarning, match="took over 0.5 s") as warned:
        result = minimize(hangs_on_the_right, BOX, x0=[0.9, 0], timeout=0.5, max_evals=8, rng=1)
    assert "x = [0.9, 0.0]" in str(warned[0].message)
    assert result.success and result.nfev == 8 and result.nonfinite >= 1
    time.sleep(0.2)
    pids = [int(path.stem) for path in Path().glob("*.pid")]
    assert pids and not [
        p for p in pids if psutil.pid_exists(p) and psutil.Process(p).status() != "zombie"
    ]


def test_a_worker_that_dies_costs_one_evaluation():
    def dies_once(x):
        return os._exit(7) if x["n"] == 13 and x["k"] == 1 else cost(x)

    with pytest.warns(RuntimeWarning, match="'n': 13.*exit code 7"):
        result = minimize(dies_once, SPACE, x0={"k": 1, "n": 13, "c": "a"}, workers=2, max_evals=21)
    assert (result.nfev, result.nonfinite) == (21, 1)
