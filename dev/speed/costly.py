"""What `auto`'s model, a first call and a program in C cost."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from dev.speed.timing import Row, at_most, cpu_seconds
from ipog_mvmo import Choice, Integer, Optimizer, Program, Real, minimize
from ipog_mvmo.benchmarks import cec2013

EXAMPLES = Path(__file__).parents[2] / "workflow/examples"
_FIRST_CALL = "from ipog_mvmo import minimize; minimize(lambda x: x @ x, [(-1, 2)] * 4, {})"


def _model_ms(dim: int, budget: int) -> float:
    space = {f"x{j}": Real(-5, 5) for j in range(dim - 2)}
    space |= {"n": Integer(0, 30), "c": Choice(range(4))}

    def search() -> None:
        with Optimizer(space, max_evals=budget, rng=1) as optimizer:
            while points := optimizer.ask():
                x = np.array(list(points[0].values())) - 1.3
                optimizer.tell(points, [x @ x - 3 * np.cos(2 * x).sum()])

    return 1e3 * cpu_seconds(search, 1) / budget


def _first_call(arguments: str) -> float:
    with tempfile.TemporaryDirectory() as cache:
        command = [sys.executable, "-c", _FIRST_CALL.format(arguments)]
        started = time.perf_counter()
        subprocess.run(command, env=os.environ | {"IPOG_MVMO_CACHE": cache}, check=True)
        return time.perf_counter() - started


def _program_surplus(function: int, dim: int, budget: int = 500_000) -> float:
    """Clock time in µs, since the two processes take turns. Both are DE with 50 members."""

    def seconds(method: object) -> float:
        started = time.perf_counter()
        options = {"population": 50} if method == "de" else None
        minimize(f, f.bounds, method, max_evals=budget, rng=1, options=options)
        return time.perf_counter() - started

    f = cec2013(function, dim)
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["cc", "-O2", "-o", f"{folder}/de", EXAMPLES / "de.c"], check=True)
        turns = [(seconds(Program(Path(folder, "de"))), seconds("de")) for _ in range(3)]
    program, built_in = map(min, zip(*turns, strict=True))
    return 1e6 * (program - built_in) / budget


def rows() -> Iterator[Row]:
    for dim, budget in (4, 100), (12, 400), (12, 3000):
        what = f"The model's time per evaluation, D = {dim}, {budget:,} evaluations"
        yield at_most(what, _model_ms(dim, budget), 2, " ms")
    for name, arguments in ("the default budget", ""), ("200 evaluations", "max_evals=200"):
        yield at_most(f"First call on an empty cache, {name}", _first_call(arguments), 9.5, " s")
    for function, dim in (9, 10), (1, 50):
        what = f"A C program's time per evaluation beyond a built-in's, F{function}, D = {dim}"
        yield at_most(what, _program_surplus(function, dim), 2, " µs")
