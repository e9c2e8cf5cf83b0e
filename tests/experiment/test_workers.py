from pathlib import Path

import pytest

from ipog_mvmo.experiment.run import read_record
from ipog_mvmo.experiment.workers import RunFailed, WorkerPool
from ipog_mvmo.results.schema import Key

UNRULY = """
import os, sys
OPTIONS = {"does": ""}
def solve(problem, rng, does):
    exec(does)
    problem([0, 0])
"""


def test_a_worker_survives_or_is_replaced_whatever_an_algorithm_does(load):
    Path("plugins/unruly.py").write_text(UNRULY)

    def attempt(does):
        entries = {"unruly": {"options": {"does": does}}}
        run = load("seeds: 1", entries=entries).run(Key("cec2013", "unruly", 1, 2, 1))
        workers.run(run, Path(run.record_name))
        return read_record(run, Path())["evaluations"]

    workers = WorkerPool(1)
    try:
        assert attempt("print('chatter'); sys.stdin.read()") == 1
        assert attempt("assert not {'pandas', 'matplotlib', 'snakemake'} & set(sys.modules)") == 1
        with pytest.raises(
            RunFailed, match="unruly on cec2013 F1, D = 2, seed 1 raised SystemExit"
        ):
            attempt("sys.exit(0)")
        with pytest.raises(RunFailed, match="crashed its worker: exit status 3"):
            attempt("os._exit(3)")
        stubborn = "while True:\n try: problem([0, 0])\n except: pass"
        with pytest.raises(RunFailed, match="seed 1 keeps calling `problem` after the end"):
            attempt(f"sys.modules[type(problem).__module__]._STUCK_SECONDS = 0\n{stubborn}")
        workers.close()
        workers = WorkerPool(1, time_limit=1)
        with pytest.raises(RunFailed, match="seed 1 was ended at its time limit of 1 s"):
            attempt("import time; os.fork(); time.sleep(600)")
        shorter = "sys.modules['ipog_mvmo.experiment.watchdog']._GRACE = 0"
        assert attempt(shorter) == 1
        with pytest.raises(RunFailed, match="seed 1 was ended at its time limit of 1 s"):
            attempt("import itertools; sum(itertools.repeat(0))")  # which keeps the GIL
        assert attempt("os.chdir('/')") == 1
        assert attempt("pass") == 1
    finally:
        workers.close()
