"""Settings and fixtures that every test shares."""

import gc
import os

import pandas as pd
import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests already run one process a core

# The same cases on every run. No deadline, because a first example may have to compile.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()  # Otherwise each full collection walks through every imported library.


@pytest.fixture
def runs_of():
    """Turn {(algorithm, function, dim): errors} into a table of runs."""

    def build(samples):
        rows = [
            (*key, seed, float(error), 100.0)
            for key, errors in samples.items()
            for seed, error in enumerate(errors, 1)
        ]
        columns = ["algorithm", "function", "dim", "seed", "error", "evaluations"]
        return pd.DataFrame(rows, columns=columns)

    return build
