"""CEC 2014, 2017 and 2022 against the organisers' values, and against minionpy."""

import pickle
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from ipog_mvmo import benchmarks
from ipog_mvmo.benchmarks.steps import regrouping
from ipog_mvmo.benchmarks.steps.program import BLOCK
from ipog_mvmo.benchmarks.suites.later_cec.definitions import DEFINITIONS, DIMENSIONS
from ipog_mvmo.benchmarks.suites.later_cec.function import CONSTANTS_FILE

GRIDS = [(suite, dim) for suite, dims in DIMENSIONS.items() for dim in dims]


def test_the_organisers_values():
    table = pd.read_csv(Path(__file__).parent / "data/later_cec_values.csv")
    table = table[[r.function in DEFINITIONS[r.suite] for r in table.itertuples()]]
    assert len(table) > 400
    for (suite, function, dim), rows in table.groupby(["suite", "function", "dim"]):
        points = [list(map(float, point.split())) for point in rows["point"]]
        values = getattr(benchmarks, suite)(function, dim)(points)
        np.testing.assert_allclose(values, rows["value"], rtol=1e-9)


@pytest.mark.parametrize(("suite", "dim"), GRIDS)
def test_minionpy_at_random_points_and_near_every_centre(suite, dim):
    oracle = getattr(pytest.importorskip("minionpy"), f"{suite.upper()}Functions")
    rng = np.random.default_rng(dim)
    for number in DEFINITIONS[suite]:
        f = getattr(benchmarks, suite)(number, dim)
        with np.load(CONSTANTS_FILE) as constants:
            centres = [f.x_opt, *constants[f"{suite}_F{number}_shift"][:, :dim]]
        distances = (0, 1e-12, 1e-9, 1e-6, 1e-3, 1)
        near = [centre + d * rng.normal(size=dim) for centre in centres for d in distances]
        points = np.vstack([near, rng.uniform(-100, 100, (9, dim))])
        values = f(points)
        expected = oracle(number, dim)(points.tolist())
        np.testing.assert_allclose(values, expected, rtol=1e-9, err_msg=repr(f))
        assert values[0] == pytest.approx(f.f_opt, abs=1e-9)
        assert [f(x) for x in points[-3:]] == values[-3:].tolist()
        copies = 1 + BLOCK // len(points)  # More than one block of points.
        assert f(np.tile(points, (copies, 1))).tolist() == copies * values.tolist()


@pytest.mark.parametrize("function", [5, 7, 13, 29])
def test_skipping_the_zeros_of_a_rotation_changes_no_bit(function, monkeypatch):
    points, values = np.random.default_rng(0).uniform(-100, 100, (21, 30)), []
    for cost in -100, 100:
        monkeypatch.setattr(regrouping, "_COST_OF_MOVING", cost)
        values.append(benchmarks.cec2017(function, 30)(points).tolist())
    assert values[0] == values[1]


def test_the_constants_have_their_checksums():
    tool = runpy.run_path(str(Path(__file__).parents[2] / "dev/pack_constants.py"))
    with np.load(CONSTANTS_FILE) as constants:
        assert tool["checksums"](dict(constants)) == tool["CHECKSUMS"].read_text()


def test_a_function_survives_pickling_and_names_what_it_lacks():
    f = benchmarks.cec2022(7, 20)
    assert pickle.loads(pickle.dumps(f))(np.ones(20)) == f(np.ones(20))
    for function, dim in (2, 10), (1, 20):
        with pytest.raises(ValueError, match="cec2017 has the"):
            benchmarks.cec2017(function, dim)
