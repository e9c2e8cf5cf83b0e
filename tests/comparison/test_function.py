"""`compare` as a function."""

import gc
import os
import signal
import time
from pathlib import Path

import psutil
import pytest

from ipog_mvmo import compare, minimize

GRID = {"against": ["de"], "functions": [1, 8], "dims": [2], "seeds": 3, "budget": 60, "out": "out"}
COUNT = 5


def sampler(problem, rng, shrink=1.0):
    while True:
        problem(shrink * rng.uniform(*problem.bounds.T, (COUNT, problem.dim)))
        problem.end_iteration()


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def records():
    return {path: path.stat().st_mtime_ns for path in Path("out/records").rglob("F*.json")}


def state():
    handlers = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
    return handlers, gc.get_threshold(), gc.get_freeze_count() > 0, dict(os.environ), Path.cwd()


def test_it_can_be_called_again_and_follows_a_value_that_the_function_uses(monkeypatch):
    before = state()
    results = compare(sampler, cores=2, bias=False, **GRID)
    assert state() == before
    assert results.entries["sampler"].options == {"shrink": 1.0}
    assert "sampler" in set(results.table("friedman")["algorithm"])
    assert "<img" in results._repr_html_()

    made = records()
    compare(sampler, bias=False, **GRID)
    assert records() == made

    monkeypatch.setitem(globals(), "COUNT", 30)
    runs = compare(sampler, bias=False, **GRID).runs.query("algorithm == 'sampler'")
    assert set(runs["iterations"]) == {1}
    assert len(records()) == len(made) + 6 and made.items() <= records().items()


def test_a_function_without_source_runs_and_the_report_says_so():
    cell = {}
    exec("def unseen(problem, rng):\n    problem(problem.initial_points(60))", cell)
    compare(cell["unseen"], bias=False, **GRID)
    assert "the source of unseen" in Path("out/report.html").read_text("utf-8")


def test_a_failure_is_raised_and_the_other_runs_and_the_folder_are_kept():
    def broken(problem, rng):
        raise KeyError("mine")

    with pytest.raises(RuntimeError, match="KeyError: 'mine'"):
        compare(broken, bias=False, **GRID)
    assert len(records()) == 6
    with pytest.raises(RuntimeError, match="KeyError"):  # And not that the folder is locked.
        compare(broken, bias=False, **GRID)


def test_minimize_takes_the_same_function():
    result = minimize(sum, [(0, 1)] * 2, sampler, options={"shrink": 0.0}, max_evals=7)
    assert (result.fun, result.nfev) == (0, 7)


def test_a_file_that_a_run_reads_redoes_the_runs_of_its_reader_alone(cli):
    Path("scale.txt").write_text("1")
    reader = "def solve(p, rng):\n    p(float(open('scale.txt').read()) * p.initial_points(60))"
    Path("reader.py").write_text(reader)
    first = compare("reader.py", bias=False, **GRID).runs
    made = records()
    Path("reader.py").write_text(reader + "  # A comment")
    compare("reader.py", bias=False, **GRID)
    assert records() == made
    Path("scale.txt").write_text("0")
    second = compare("reader.py", bias=False, **GRID).runs
    assert first["error"].ne(second["error"]).tolist() == first["algorithm"].eq("reader").tolist()
    assert sum(records()[path] != when for path, when in made.items()) == 6


def test_both_drivers_write_the_same_tables(cli):
    grid = "de --against pso --functions 1,8 --dims 2 --seeds 3 --budget 60 --no-bias"
    for folder, flag in ("plain", ""), ("snakemake", "--keep-going"):
        assert cli(f"compare {grid} --out {folder}/out {flag}").code == 0
    plain, other = (
        {path.name: path.read_bytes() for path in Path(folder, "out/tables").iterdir()}
        for folder in ("plain", "snakemake")
    )
    assert plain == other and "errors.tex" in plain


def test_an_import_with_a_larger_budget_gets_no_verdict():
    rows = [f"{f},2,{seed},1e-3,18000" for f in (1, 8) for seed in (1, 2, 3)]
    Path("theirs.csv").write_text("\n".join(["function,dim,seed,error,evaluations", *rows]))
    results = compare("theirs.csv", bias=False, **GRID)
    assert results.table("overall")["overall"].tolist() == ["not comparable"]


def test_ctrl_c_is_raised_and_leaves_no_worker_or_lock(request):
    caller = os.getpid()

    def interrupting(problem, rng):
        Path("worker").write_text(str(os.getpid()))
        os.kill(caller, signal.SIGINT)
        time.sleep(600)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    with pytest.raises(KeyboardInterrupt):
        compare(interrupting, cores=1, bias=False, **GRID)
    assert not psutil.pid_exists(int(Path("worker").read_text()))
    assert len(compare(sampler, bias=False, **GRID).runs) == 12
