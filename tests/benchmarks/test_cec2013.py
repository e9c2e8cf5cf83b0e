import copy
import csv
import hashlib
import pickle
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from ipog_mvmo.benchmarks import DIMENSIONS, cec2013
from ipog_mvmo.benchmarks.steps.program import BLOCK
from ipog_mvmo.benchmarks.suites.cec2013.function import CONSTANTS_FILE

DATA = Path(__file__).with_name("data")
every_function = pytest.mark.parametrize("function", range(1, 29))


@cache
def table(name):
    with (DATA / name).open() as stream:
        return list(csv.DictReader(stream))


def uniform(count, dim, reach=100):
    return np.random.default_rng(dim).uniform(-reach, reach, (count, dim))


def test_constants_are_the_organisers():
    lines = (DATA / "cec2013_constants.sha256").read_text().splitlines()
    with np.load(CONSTANTS_FILE) as tables:
        found = [
            f"{hashlib.sha256(tables[name].astype('<f8').tobytes()).hexdigest()}  {name}"
            for name in tables
        ]
    assert found == lines


@every_function
def test_values_of_the_organisers_program(function):
    points = {(row["dim"], row["point"]): row["x"].split() for row in table("cec2013_points.csv")}
    rows = [row for row in table("cec2013_values.csv") if row["function"] == str(function)]
    assert len(rows) == 102
    functions = {dim: cec2013(function, int(dim)) for dim in {row["dim"] for row in rows}}
    for row in rows:
        value = functions[row["dim"]](np.array(points[row["dim"], row["point"]], float))
        assert abs(value - float(row["value"])) <= float(row["tolerance"]), row


@every_function
def test_minimum_and_batches_in_every_dimension(function):
    for dim in DIMENSIONS:
        f = cec2013(function, dim)
        assert abs(f(f.x_opt) - f.f_opt) < 1e-10
        points = np.vstack([uniform(BLOCK + 3, dim), uniform(2, dim, reach=1e4)])
        np.testing.assert_array_equal(f(points), [f(point) for point in points])


# pygmo differs from the organisers on F5 and F21. F7, F8, F20 and F28 are ill-conditioned far out.
@pytest.mark.parametrize("function", sorted(set(range(1, 29)) - {5, 21}))
def test_agrees_with_pygmo_in_every_dimension(function):
    pygmo = pytest.importorskip("pygmo")
    for dim in DIMENSIONS:
        f, oracle = cec2013(function, dim), pygmo.problem(pygmo.cec2013(function, dim))
        points = f.x_opt + uniform(3, dim, reach=3 if function in (7, 8, 20, 28) else 100)
        expected = [oracle.fitness(point)[0] for point in points]
        np.testing.assert_allclose(f(points) - f.f_opt, np.subtract(expected, f.f_opt), rtol=1e-8)


@pytest.mark.parametrize(("dim", "mean"), [(10, 21.69), (30, 21.71), (50, 21.71)])
def test_ackleys_plateau_keeps_its_height(dim, mean):
    f = cec2013(8, dim)
    assert np.mean(f(uniform(20_000, dim)) - f.f_opt) == pytest.approx(mean, abs=0.01)


@pytest.mark.parametrize(("function", "reach", "plateau"), [(8, 2e3, 21.5), (9, 5e4, 19)])
def test_no_false_gain_far_outside_the_box(function, reach, plateau):
    f = cec2013(function, 10)
    assert np.nanmean(f(uniform(5000, 10, reach)) - f.f_opt) > plateau


@every_function
def test_nan_gives_nan_and_huge_points_never_look_good(function):
    f = cec2013(function, 10)
    assert np.isnan(f(np.where(np.eye(10), np.nan, 1.0))).all()
    for reach in 1e6, 1e30, 1e300:
        assert not (f(uniform(50, 10, reach)) - f.f_opt < -1e-8).any()


@every_function
def test_origin_suite_is_the_same_landscape(function):
    official, origin = cec2013(function, 10), cec2013(function, 10, "cec2013-origin")
    points = uniform(20, 10)
    np.testing.assert_array_equal(origin(points), official(points + official.x_opt))
    assert not origin.x_opt.any()


def test_attributes_and_copies():
    f = cec2013(function=9, dim=30)
    assert (f.f_opt, cec2013(15, 2).f_opt) == (-600, 100)
    assert f.bounds.tolist() == [[-100, 100]] * 30
    assert f(np.empty((0, 30))).shape == (0,)
    assert pickle.loads(pickle.dumps(f))([1] * 30) == copy.deepcopy(f)([1] * 30) == f([1] * 30)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cec2013(29, 10), "functions 1 to 28"),
        (lambda: cec2013(1, 11), "dimensions"),
        (lambda: cec2013(1, 10, "cec2014"), "suite"),
        (lambda: cec2013(1, 10)(np.zeros((10, 3))), r"\(n, 10\), not \(10, 3\)"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("dim", [5, 10, 30, 50])
@pytest.mark.parametrize("function", [3, 12, 18, 24])
def test_points_that_begin_alike_give_the_bits_that_each_gives_alone(function, dim):
    f, rng = cec2013(function, dim), np.random.default_rng(0)
    x, steps = rng.uniform(-90, 90, dim), np.eye(dim)
    moves = [steps, np.repeat(steps, 2, axis=0), steps[::-1], 0 * steps, rng.permutation(steps)]
    points = x + np.vstack(moves) * rng.uniform(-1, 1, (6 * dim, 1))
    assert f(points).tolist() == [f(point) for point in points]
