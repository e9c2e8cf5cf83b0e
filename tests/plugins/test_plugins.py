"""Plug-ins as people write them, and `problem` in the hands of real libraries."""

import sys
import textwrap
import time
from pathlib import Path

import numpy as np
import pytest

from ipog_mvmo import minimize
from ipog_mvmo.algorithms import load_algorithm
from ipog_mvmo.benchmarks.registry import load_suite
from ipog_mvmo.experiment.trial import run_trial

BOX = [(1, 2)] * 2


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, code):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(textwrap.dedent(code))
    return name


def plugin(body, name="mine.py"):
    return write(
        name, "def solve(problem, rng):\n" + textwrap.indent(textwrap.dedent(body), "    ")
    )


@pytest.mark.parametrize("how", ["copy", "deepcopy"])
def test_a_copy_gives_true_values_and_counts(how):
    body = f"""
        import copy
        twin = copy.{how}(dict(f=problem))["f"]
        assert [problem([1.5, 1]), twin([1.25, 1]), copy.{how}(problem)([2, 1])] == [1.5, 1.25, 2]
        """
    result = minimize(lambda x: x[0], BOX, plugin(body))
    assert (result.nfev, result.fun) == (3, 1.25)


@pytest.mark.parametrize(
    "pool", ["concurrent.futures.ThreadPoolExecutor", "multiprocessing.pool.ThreadPool"]
)
def test_threads_get_their_own_values_and_share_the_budget(pool):
    body = f"""
        import concurrent.futures, multiprocessing.pool
        with {pool}(4) as pool:
            while True:
                points = problem.initial_points(16)
                assert list(pool.map(problem, points)) == points[:, 0].tolist()
        """
    seen = []

    def slow(x):
        seen.append(x[0])
        time.sleep(0.001)
        return x[0]

    result = minimize(slow, BOX, plugin(body), max_evals=50, rng=1)
    assert (len(seen), result.nfev, result.fun) == (50, 50, min(seen))


@pytest.mark.parametrize("sent", ["problem", "inherited"])
def test_another_process_is_refused_with_the_way_out(sent):
    body = f"""
        import multiprocessing
        global inherited
        def inherited(x):
            return problem(x)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            pool.map({sent}, problem.initial_points(2))
        """
    with pytest.raises((TypeError, RuntimeError), match=r"another process.*use threads"):
        minimize(sum, BOX, plugin(body))


@pytest.mark.parametrize(
    ("library", "file"),
    [
        ("pygmo", "plugins/pygmo_sade.py"),
        ("cma", "plugins/pycma.py"),
    ],
)
def test_a_real_library_is_counted_and_learns_from_true_values(library, file, pytestconfig):
    seen = []

    def bowl(x):
        seen.append(np.sum((x - 1.3) ** 2))
        return seen[-1]

    result = minimize(bowl, BOX, pytestconfig.rootpath / file, max_evals=1500, rng=1)
    assert (result.nfev, len(seen), result.fun) == (1500, 1500, min(seen))
    assert result.fun < 1e-6  # Blind guesses, as on stale values, reach about 2e-4.


def test_one_point_is_checked_and_counted_like_a_batch():
    body = """
        import numpy as np, pytest
        for bad in [1.5], [1.5, 1.5, 1.5], [0.5, 1.5], [1.5, np.nan], 1.5:
            with pytest.raises(ValueError, match="shape|outside the bounds"):
                problem(bad)
        frozen = np.array([1.25, 2.0])
        frozen.flags.writeable = False
        given = [(1, 2), frozen, np.array([[1.5, 0], [2, 0]])[:, 0], np.float32([1.75, 2])]
        assert [problem(x) for x in given] == [15, 15.25, 15.5, 15.75]
        assert problem(given).tolist() == [15, 15.25, 15.5, 15.75]
        """
    result = minimize(lambda x: x[0] + x[1] * x[2], [(1, 2), (7, 7), (1, 2)], plugin(body))
    assert (result.nfev, result.x.tolist()) == (8, [1, 7, 2])


def test_the_objectives_error_arrives_although_the_solver_swallows_it():
    body = """
        for _ in range(3):
            try:
                problem([1, 1])
            except:
                pass
        """
    calls = []
    with pytest.raises(ZeroDivisionError):
        minimize(lambda x: calls.append(x) or 1 / 0, BOX, plugin(body))
    assert len(calls) == 1


def test_each_plugin_imports_its_own_neighbours_and_their_edits_count():
    def load(folder, x):
        write(f"{folder}/steps/start.py", "from _origin import X")
        write(f"{folder}/_origin.py", f"X = {x}")
        plugin("from steps.start import X\nproblem([X, 1])", f"{folder}/mine.py")
        return load_algorithm("mine", [folder]).fingerprint, minimize(
            sum, BOX, f"{folder}/mine.py"
        ).x[0]

    path = list(sys.path)
    first, other, edited = load("a", 1.25), load("b", 1.75), load("a", 1.75)
    assert (first[1], other[1], edited[1]) == (1.25, 1.75, 1.75)
    assert first[0] != edited[0] == other[0]
    assert sys.path == path
    assert not {"steps", "_origin"} & set(sys.modules)


@pytest.mark.parametrize(("body", "alike"), [("pass", True), ("problem([len(LABEL), 1])", False)])
def test_a_new_label_is_no_new_code_unless_the_code_reads_it(body, alike):
    def load(label):
        write("mine.py", f"LABEL = {label!r}\ndef solve(problem, rng): {body}")
        return load_algorithm("mine", ["."])

    assert (load("A").fingerprint == load("Bb").fingerprint) == alike
    assert load(None).label == "mine"


def test_a_run_seeds_the_global_generators():
    plugin("import random, numpy\nproblem([random.random(), numpy.random.rand()])")

    def point(seed):
        case = {"suite": load_suite("cec2013"), "function": 1, "dim": 2, "seed": seed}
        return run_trial(load_algorithm("mine", ["."]), {}, budget=9, **case).x

    assert np.all(point(1) == point(1))
    assert np.all(point(1) != point(2))
