"""Watching, stopping and resuming a run of `minimize`."""

import time

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import LinearConstraint, rosen, rosen_der

from ipog_mvmo import minimize

BOX = [(-2, 2)] * 3


def failing(x):
    return np.nan if x[0] > 1.5 else rosen(x)


def with_gradient(x):
    return rosen(x), rosen_der(x)


def slow(x):
    time.sleep(0.01)
    return rosen(x)


def never_called(_x):
    raise AssertionError


def same(a, b):
    return (list(a.x), a.fun, a.nfev, a.nonfinite) == (list(b.x), b.fun, b.nfev, b.nonfinite)


@pytest.fixture
def log(tmp_path):
    return tmp_path / "my run.csv"


@pytest.mark.parametrize(
    ("function", "settings"),
    [
        (failing, {}),
        (failing, {"workers": 2}),
        (with_gradient, {"jac": True}),
        (rosen, {"vectorized": True}),
        (failing, {"constraints": LinearConstraint([1, 1, 1], ub=2), "integrality": [0, 1, 0]}),
        (rosen, {"constraints": LinearConstraint([1, 1, 1], ub=2, keep_feasible=True)}),
    ],
)
def test_a_log_without_a_seed_survives_a_cut_and_replays_whole(log, function, settings):
    settings = settings | {"method": "auto", "max_evals": 300, "log": log}
    unbroken = minimize(function, BOX, **settings)
    log.write_bytes(log.read_bytes()[: log.stat().st_size // 2])
    assert same(minimize(function, BOX, **settings), unbroken)
    written = log.read_bytes()
    assert same(minimize(function, BOX, **settings), unbroken)
    assert log.read_bytes() == written
    table = pd.read_csv(log)
    assert sorted(table["evaluation"]) == list(range(1, unbroken.nfev + 1))
    assert table["fun"][table["maxcv"] == 0].min() == pytest.approx(unbroken.fun, abs=1e-300)


def test_gaps_that_killed_workers_left_are_filled(log):
    settings = {"method": "de", "max_evals": 100, "rng": 1, "log": log}
    unbroken = minimize(rosen, BOX, **settings)
    lines = log.read_text().splitlines(keepends=True)
    log.write_text("".join(lines[:10] + lines[12:20]))
    assert same(minimize(rosen, BOX, **settings), unbroken)
    assert len(pd.read_csv(log)) == 100


@pytest.mark.parametrize(
    ("change", "named"),
    [({"rng": 2}, "rng"), ({"method": "pso"}, "method"), ({"bounds": [(-3, 2)] * 3}, "bounds")],
)
def test_the_log_of_another_run_is_refused_and_untouched(log, change, named):
    settings = {"bounds": BOX, "method": "de", "max_evals": 60, "rng": 1, "log": log}
    minimize(rosen, **settings)
    log.write_bytes(before := log.read_bytes()[:-9])
    with pytest.raises(ValueError, match=f"other settings: {named}"):
        minimize(never_called, **settings | change)
    assert log.read_bytes() == before


@pytest.mark.parametrize("text", ["my notes", "a,b\n1,2\n", "evaluation,fun,maxcv\n1,2\n"])
def test_another_file_is_refused_and_untouched(log, text):
    log.write_text(text)
    with pytest.raises(ValueError, match=r"not a log|lost the settings"):
        minimize(never_called, BOX, log=log)
    assert log.read_text() == text


@pytest.mark.parametrize("workers", [1, 2, map])
def test_a_time_limit_stops_within_a_batch_and_resumes(log, workers):
    settings = {"method": "de", "max_evals": 200, "rng": 1}
    stopped = minimize(slow, BOX, max_time=1e-6, log=log, workers=workers, **settings)
    assert (stopped.status, stopped.success) == (3, False)
    assert stopped.nfev == len(pd.read_csv(log)) <= 2
    assert same(minimize(rosen, BOX, log=log, **settings), minimize(rosen, BOX, **settings))


def test_a_target_needs_a_feasible_point():
    limit = LinearConstraint([1, 0, 0], lb=1.9)
    result = minimize(rosen, BOX, "de", constraints=limit, target=1e9, rng=1)
    assert (result.success, result.nfev > 1, result.x[0] >= 1.9) == (True, True, True)


def test_values_that_are_not_finite_are_counted():
    values = []
    result = minimize(
        lambda x: values.append(failing(x)) or values[-1], BOX, "de", rng=1, maxiter=3
    )
    assert result.nonfinite == np.isnan(values).sum() > 0


def test_the_progress_bar_ends_with_the_count_and_the_best_value(capsys):
    result = minimize(rosen, BOX, "de", max_evals=70, rng=1, disp=True)
    shown = capsys.readouterr().err
    assert "70/70" in shown
    assert f"best {result.fun:.8g}" in shown


@pytest.mark.parametrize("given", [{"target": np.nan}, {"max_time": 0}, {"log": "no/such.csv"}])
def test_bad_arguments_are_named(given):
    with pytest.raises(ValueError, match=next(iter(given))):
        minimize(never_called, BOX, **given)
