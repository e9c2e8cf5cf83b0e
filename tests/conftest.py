"""Settings and fixtures that every test shares."""

import fcntl
import gc
import json
import os
import signal
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, settings

from ipog_mvmo.analysis.summary import ROW, STATISTICS
from ipog_mvmo.cli import main
from ipog_mvmo.paper import printed as paper
from ipog_mvmo.reports.choice import write_outputs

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


def pytest_configure():
    # `nohup` and `&` start us with SIGINT ignored, which the processes of tests would inherit.
    signal.signal(signal.SIGINT, signal.default_int_handler)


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


# Made-up results folders, whose errors are drawn around a chosen level.

SEVEN = ["ipog-mvmo", "ipog-mvmo-equal", "mvmo", "pvade", "nbipop-acma", "yypo", "shade"]
HOSTILE = {
    "a_b": r"<b>x</b> 5% $\y$ a|b & #1",
    "formula": "=1+1",
    "bracket": '[é] λ ~^{"}</script>',
}


def study(name="main", entries=SEVEN, functions=(1, 9), dims=(10,), seeds=3, suite="cec2013"):
    lists = {"entries": entries, "functions": functions, "dims": dims, "seeds": range(1, seeds + 1)}
    return {"name": name, "suite": suite} | {key: list(value) for key, value in lists.items()}


def made_up_level(suite, name, function, dim):
    return 0.0 if function == 1 else float(function * dim * len(name))


def write_results(folder, studies, level=made_up_level, labels=None, imported=(), subset=True):
    rng = np.random.default_rng(0)
    runs, curves, phases = {}, {}, {}
    for s in studies:
        for name, function, dim in pd.MultiIndex.from_product(
            [s["entries"], s["functions"], s["dims"]]
        ):
            case = s["suite"], name, function, dim
            mean, spent = level(*case), dim * (40_000 if name == "ipog-mvmo" else 10_000)
            for seed in s["seeds"]:
                error = mean * rng.uniform(0.999, 1.001)
                runs[*case, seed] = error, None if name in imported else spent
                if name.startswith("ipog"):
                    phases[*case, seed, "ipm"] = spent // 4, 10 * error
                    phases[*case, seed, "mvmo"] = spent, error
            for axis, first in (("evaluations", 1), ("iterations", 0)):
                for step in () if name in imported else (first, 10, 1000, spent):
                    left = 1 - step / spent
                    curves[*case, axis, step] = (
                        len(s["seeds"]),
                        mean + 1000 * left,
                        (1 - left) / (1 + mean),
                    )

    folder.mkdir(parents=True, exist_ok=True)
    for file, rows, columns in [
        ("runs", runs, "seed error evaluations"),
        ("phases", phases, "seed phase evaluations error"),
        ("curves", curves, "axis step runs mean targets_hit"),
    ]:
        columns = ["suite", *ROW, *columns.split()]
        table = pd.DataFrame([key + value for key, value in rows.items()], columns=columns)
        table.to_csv(folder / f"{file}.csv", index=False)
    entries = [
        {
            "name": name,
            "label": (labels or {}).get(name) or paper.LABELS.get(name, name),
            "options": {"archive_size": 15, "t0": 1.0},
            "evaluations_per_dim": None if name == "ipog-mvmo" else 10_000,
            "imported": name in imported,
        }
        for name in dict.fromkeys(name for s in studies for name in s["entries"])
    ]
    experiment = {"name": "made-up", "subset": subset, "entries": entries, "studies": studies}
    (folder / "experiment.json").write_text(json.dumps({"format_version": 1} | experiment))
    return folder


@pytest.fixture
def make_results(tmp_path):
    """Takes each study as a dict of `study`'s arguments."""

    def make(*studies, **options):
        return write_results(tmp_path / "results", [study(**s) for s in studies or [{}]], **options)

    return make


@pytest.fixture(scope="session")
def outputs(tmp_path_factory):
    """A folder with every kind of output, hostile labels and an imported entry."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "outputs"
    with folder.with_suffix(".lock").open("w") as lock:  # The processes of a test run share it.
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "report.html").exists():
            write_every_output(folder)
    return folder


def write_every_output(folder):
    grid = {"functions": (1, 9), "seeds": 12}
    studies = [
        study(entries=[*SEVEN, *HOSTILE], **grid),
        study("centre-bias", [*SEVEN, "ipog-mvmo-small-t0"], suite="cec2013-origin", **grid),
        study("ablation", ["mvmo", "ipm-only", "ipm-mvmo", "ipog-mvmo-equal"], **grid),
    ]
    write_results(folder, studies, labels=HOSTILE, imported=["formula"])
    (folder / "validation.csv").write_text(
        "algorithm,dim,statistic,close,functions,required\nshade,10,median,27,28,25\n"
    )
    (folder / "gaps.csv").write_text(
        "choice,algorithm,suite,setting,default,mean_rank,mean_log_error,solved,mean_evaluations\n"
        "t0,ipog-mvmo,cec2013,t0=1,True,1.5,-2.25,0.25,100000\n"
    )
    write_outputs(folder, folder / "figures")


@pytest.fixture(scope="session")
def printed_row():
    """A row as the paper would print these four values."""

    def build(*values):
        row = {}
        for statistic, value in zip(STATISTICS, values, strict=True):
            text = f"{value:.2e}" if value >= 1e-8 else "0"
            row |= {statistic: float(text), f"{statistic}_digit": paper.last_digit(text)}
        return row

    return build


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Run a command line in an empty folder, and return its exit code and output."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        try:
            code = main(line.split())
        except SystemExit as stop:
            code = stop.code
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code, out=out, err=err)

    return run
