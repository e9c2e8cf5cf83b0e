"""Faults, in real processes."""

import os
import signal
import time

import psutil
import pytest

from ipog_mvmo.experiment.config import load_experiment
from ipog_mvmo.experiment.run import execute

COMMAND = "results --cores 2 --configfile config/faults.yaml"

# An algorithm is not told its seed, so this one looks it up on the stack.
PLUGIN = """
import inspect, os, pathlib, resource, signal, time

def solve(problem, rng):
    trial = next(frame.frame for frame in inspect.stack(0) if frame.function == "run_trial")
    seed = trial.f_locals["seed"]
    {fault}
    problem(rng.uniform(-100, 100, (problem.budget, problem.dim)))
"""


def prepare(project, **faults):
    """Give each named algorithm five seeds and a line of code that may go wrong."""
    for name, fault in faults.items():
        (project / f"plugins/{name}.py").write_text(PLUGIN.format(fault=fault))
    (project / "config/faults.yaml").write_text(
        f"{{studies: main, algorithms: {list(faults)}, functions: 9, dims: 2, seeds: 5,"
        " evaluations_per_dim: 50}"
    )


def wait_until(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_any_signal_ends_the_workers_and_the_same_command_finishes(project, monkeypatch):
    hang = 'if seed == 3 and os.path.exists("hang"): open("hanging", "w"); time.sleep(600)'
    prepare(project, slow=hang)
    (project / "hang").touch()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGKILL):
        (project / "hanging").unlink(missing_ok=True)
        snakemake = project.start(COMMAND, start_new_session=True)
        try:
            wait_until(lambda: (project / "hanging").exists() and project.record_files("faults"))
            workers = psutil.Process(snakemake.pid).children(recursive=True)
            # A terminal sends Ctrl-C to the whole process group.
            (os.killpg if number == signal.SIGINT else os.kill)(snakemake.pid, number)
            output = snakemake.communicate(timeout=60)[0]
        finally:
            snakemake.kill()
        assert workers
        wait_until(lambda: all(map(is_gone, workers)), seconds=30)  # noqa: B023
        assert snakemake.returncode != 0
        assert number == signal.SIGKILL or "The same command resumes" in output

    (project / "hang").unlink()
    project.snakemake(COMMAND)
    monkeypatch.chdir(project.folder)
    runs = load_experiment("config/faults.yaml").runs
    unbroken = {run.record_name: project.repeatable(execute(run)) for run in runs}
    assert project.records("faults") == unbroken


@pytest.mark.parametrize(
    "mode",
    ["", pytest.param("--set-scatter bundles=2", marks=pytest.mark.slow)],
    ids=["jobs", "bundle"],
)
def test_an_algorithm_that_raises_or_crashes_loses_that_run_alone(project, mode):
    prepare(
        project,
        raises='if seed == 3: raise KeyError("the cause")',
        crashes="if seed == 3: os.kill(os.getpid(), signal.SIGSEGV)",
    )
    output = project.snakemake(f"{COMMAND} {mode}", status=1)
    assert "raises on cec2013 F9, D = 2, seed 3 raised KeyError: 'the cause'" in output
    assert "crashes on cec2013 F9, D = 2, seed 3 crashed its worker: Segmentation fault" in output
    kept = sorted(record["seed"] for record in project.records("faults").values())
    assert kept == [1, 1, 2, 2, 4, 4, 5, 5]
    assert not (project / "data/results/faults/runs.csv").exists()


@pytest.mark.slow
def test_a_write_that_runs_out_of_room_stops_the_workflow_and_leaves_no_half_record(project):
    # As on a full disk, the kernel takes the first bytes of the record and refuses the rest.
    prepare(project, cramped="if seed == 3: resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99))")
    output = project.snakemake(COMMAND.replace("--cores 2", "--cores 1"), status=1)
    assert "seed 3 cannot be written" in output
    assert 3 not in [record["seed"] for record in project.records("faults").values()]
    files = [path for path in (project / "data").rglob("*seed3*") if path.is_file()]
    assert not files


def test_several_workers_start_on_an_empty_compile_cache(project):
    """All three must be at work before any may finish."""
    meet = (
        'open(f"worker-{os.getpid()}", "w")\n'
        '    while len(list(pathlib.Path().glob("worker-*"))) < 3: time.sleep(0.1)'
    )
    prepare(project, first=meet, second=meet)
    cache = project / "cache"
    project.snakemake(
        COMMAND.replace("--cores 2", "--cores 3"), env=os.environ | {"IPOG_MVMO_CACHE": str(cache)}
    )
    assert len(project.records("faults")) == 10
    assert list(cache.rglob("*.nbc"))
