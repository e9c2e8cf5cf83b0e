import numba
import numpy as np
import pytest

from ipog_mvmo.evaluation.evaluators import PythonEvaluator
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.numerics.backend import EntryCompiler
from ipog_mvmo.numerics.random import new_random


@pytest.fixture(scope="session")
def jit():
    """Compile a helper so that Python can call it. Like an entry point, it counts no references."""
    return numba.njit(pipeline_class=EntryCompiler, error_model="numpy", _nrt=False)


@pytest.fixture
def random():
    return new_random(np.random.default_rng(0))


@pytest.fixture
def objective_of():
    """Make an objective on the unit cube, or another box, that lists its points in `.seen`."""

    def make(function, dim, budget=None, box=(0.0, 1.0), seed=0, **settings):
        seen = []

        def recorded(x):
            seen.append(x)
            return function(x)

        starts, bounds = np.random.default_rng(seed), np.tile(box, (dim, 1))
        result = Objective(
            PythonEvaluator(recorded), bounds, budget=budget, starts=starts, **settings
        )
        result.seen = seen
        return result

    return make
