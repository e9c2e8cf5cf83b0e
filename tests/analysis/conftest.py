import pandas as pd
import pytest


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


@pytest.fixture(scope="session")
def printed_row():
    """A row as the paper would print these four values."""
    from ipog_mvmo.analysis.paper import STATISTICS, last_digit

    def build(*values):
        row = {}
        for statistic, value in zip(STATISTICS, values, strict=True):
            text = f"{value:.2e}" if value >= 1e-8 else "0"
            row |= {statistic: float(text), f"{statistic}_digit": last_digit(text)}
        return row

    return build
