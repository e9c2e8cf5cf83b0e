import multiprocessing
import os
import random
import subprocess
import sys
import threading
from contextlib import closing
from functools import partial

import numpy as np
import psutil
import pytest

from ipog_mvmo import minimize
from ipog_mvmo.evaluation.processes import available_cores
from ipog_mvmo.optimize.pool import Pool

BOX = [(-1, 1)] * 2
GENERATOR = np.random.default_rng(0)
SLEEPER = """
import os, time
from ipog_mvmo.optimize.pool import Pool

def sleep(x):
    print(os.getpid(), flush=True)
    time.sleep(600)

Pool(sleep, 2, None, str).map([0, 1], print)
"""


def draws(_x, barrier):
    barrier.wait(60)  # So that each worker takes one point.
    return GENERATOR.random(), np.random.random(), random.random()  # noqa: NPY002


def test_workers_draw_different_random_numbers():
    found = {}
    with closing(Pool(partial(draws, barrier=multiprocessing.Barrier(2)), 2, None, str)) as pool:
        pool.map([0, 1], found.__setitem__)
    assert len({*found[0], *found[1]}) == 6


class Diverged(Exception):
    def __init__(self, step, detail):
        super().__init__(f"diverged at {step}")
        self.detail = detail


def diverge(_x, is_picklable):
    raise Diverged(7, "hot" if is_picklable else threading.Lock())


@pytest.mark.parametrize(("is_picklable", "kind"), [(True, Diverged), (False, RuntimeError)])
def test_an_exception_arrives_even_if_it_does_not_pickle(is_picklable, kind):
    with pytest.raises(kind, match="diverged at 7"):
        minimize(diverge, BOX, "shade", args=(is_picklable,), workers=2)


def test_workers_end_with_a_killed_parent():
    with subprocess.Popen([sys.executable, "-c", SLEEPER], stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        parent.stdout.readline()
        workers = psutil.Process(parent.pid).children()
        parent.kill()
        assert parent.stdout.read() == b""  # The pipe closes when the last worker has ended.
    assert len(workers) == 2


def test_all_cores_are_those_allotted(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {5})
    assert available_cores() == 1


def test_an_exception_carries_the_best_point_so_far():
    values = iter([3, 1, 2])
    with pytest.raises(IndexError) as caught:
        minimize(lambda x: next(values, None) or [][0], BOX, "de", calibrate=False)
    assert (caught.value.result.fun, caught.value.result.nfev) == (1, 3)
