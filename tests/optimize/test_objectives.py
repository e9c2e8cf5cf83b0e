"""Objectives of any scale, offset and precision, costly ones, and interrupted ones."""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from ipog_mvmo import minimize
from ipog_mvmo.optimize.calibrate import rounding_of

BOX = [(-5, 5)] * 4


def bowl(x):
    return np.sum((x - 1.25) ** 2, axis=0)


UNUSUAL = {
    "tiny": lambda x: 1e-16 * bowl(x),
    "minute and negative": lambda x: 1e-90 * (bowl(x) - 500),
    "huge": lambda x: 1e200 * bowl(x),
    "far from zero": lambda x: bowl(x) - 1e10,
    "faint": lambda x: 1 + 1e-10 * bowl(x),
    "single": lambda x: bowl(x.astype(np.float32)),
    "single argument": lambda x: bowl(x.astype(np.float32).astype(float)),
    "single and tiny": lambda x: 3e-17 * float(bowl(x.astype(np.float32))),
    "half": lambda x: np.float16(bowl(x)),
    "six decimals": lambda x: round(bowl(x), 6),
    "six digits": lambda x: float(f"{bowl(x):.6g}"),
}
ORDINARY = {
    "bowl": bowl,
    "offset": lambda x: 1e4 + bowl(x),
    "large": lambda x: 1e20 * bowl(x),
    "largest coordinate": lambda x: np.abs(x).max(),
    "idle variables": lambda x: x[0] ** 2,
    "steps": lambda x: np.sum(np.round(x) ** 2),
    "needle": lambda x: -np.exp(-50 * bowl(x)),
}


@pytest.mark.parametrize("name", UNUSUAL)
def test_an_unusual_function_is_minimised_and_reported_in_its_own_units(name):
    calls = []

    def fun(x):
        calls.append(x)
        return UNUSUAL[name](x)

    result = minimize(fun, BOX, "ipog-mvmo", max_evals=400, rng=1)
    assert bowl(result.x) < 1e-4
    assert (result.fun, result.nfev) == (UNUSUAL[name](result.x), len(calls))
    assert len(calls) == 400
    assert result.phases[-1].value == result.fun
    plain = minimize(UNUSUAL[name], BOX, "ipog-mvmo", max_evals=400, rng=1, calibrate=False)
    assert bowl(plain.x) > bowl(result.x)


@pytest.mark.parametrize("budget", [150, 1500])
@pytest.mark.parametrize("name", UNUSUAL)
def test_the_default_method_minimises_it_too(name, budget):
    assert bowl(minimize(UNUSUAL[name], BOX, max_evals=budget, rng=1).x) < 1e-4


def test_tiny_units_with_a_gradient_and_with_cma():
    tiny = UNUSUAL["tiny"]
    assert (
        bowl(minimize(tiny, BOX, jac=lambda x: 2e-16 * (x - 1.25), max_evals=300, rng=1).x) < 1e-12
    )
    assert bowl(minimize(tiny, BOX, "nbipop-acma", max_evals=2000, rng=1).x) < 1e-12


@pytest.mark.parametrize("method", ["ipog-mvmo", "nbipop-acma"])
@pytest.mark.parametrize("name", ORDINARY)
def test_an_ordinary_function_is_searched_as_if_nobody_watched(name, method):
    def points(calibrate):
        seen = []
        fun = lambda x: seen.append(x) or ORDINARY[name](x)  # noqa: E731
        minimize(fun, BOX, method, max_evals=800, rng=2, calibrate=calibrate)
        return np.array(seen)

    assert np.array_equal(points(True), points(False))


def test_rounding_is_read_from_the_digits():
    assert rounding_of([1 / 3, 0.1, 0.0]) == (2**-52, 0)
    assert rounding_of([float(np.float32(1 / 3)), 0.5]) == (2**-23, 0)
    assert rounding_of([12.345, 0.002, -7.1]) == (1e-4, 1e-3)
    assert rounding_of([3.0, 17.0]) == (2**-52, 0)


def with_gradient(x):
    return bowl(x), 2 * (x - 1.25)


@pytest.mark.parametrize(
    ("fun", "how"),
    [(bowl, {}), (bowl, {"method": "shade", "vectorized": True}), (with_gradient, {"jac": True})],
)
def test_the_result_does_not_depend_on_the_workers(fun, how):
    def outcome(workers):
        result = minimize(fun, BOX, max_evals=600, rng=1, workers=workers, **how)
        return result.x.tolist(), result.fun, result.nfev, result.njev

    with ThreadPoolExecutor(3) as threads:
        assert outcome(1) == outcome(2) == outcome(threads.map)


def process_id(_x, sign):
    return sign * os.getpid() / sign


def test_workers_are_other_processes_and_their_errors_arrive():
    assert minimize(process_id, BOX, "shade", args=1, max_evals=9, workers=2).fun != os.getpid()
    with pytest.raises(ZeroDivisionError):
        minimize(process_id, BOX, "shade", args=0, workers=2)
    with pytest.raises(ValueError, match="workers gave 0 values"):
        minimize(bowl, BOX, workers=lambda fun, points: [])
    for bad in (0, -2, 1.5, "all"):
        with pytest.raises(ValueError, match="workers must be"):
            minimize(bowl, BOX, workers=bad)


@pytest.mark.parametrize("workers", [1, map])
@pytest.mark.parametrize("count", [7, 150])
def test_ctrl_c_within_a_batch_keeps_all_that_was_evaluated(count, workers):
    seen = []

    def falling(x):
        if len(seen) == count:
            raise KeyboardInterrupt
        seen.append(x)
        return -len(seen)

    with pytest.raises(KeyboardInterrupt) as caught:
        minimize(falling, BOX, "shade", rng=1, workers=workers)
    kept = caught.value.result
    assert (kept.fun, kept.nfev, kept.x.tolist()) == (-count, count, seen[-1].tolist())
