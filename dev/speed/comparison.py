"""A warm comparison of a trivial plug-in with ten stored rivals: as a command, and in Python."""

import io
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path

from dev.speed.timing import Row, at_most, speedup
from ipog_mvmo import compare

_RIVALS = "ipog-mvmo-equal,mvmo-sh,mvmo,pvade,nbipop-acma,yypo,shade,l-shade,jso,l-srtde"
_PLUGIN = "def solve(problem, rng):\n    problem(problem.initial_points(100))\n"
_TURNS = 3


def _seconds(*actions: Callable[[], object]) -> list[float]:
    """Clock times of actions that follow each other in an empty folder."""
    laps = []
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        Path("trivial.py").write_text(_PLUGIN)
        for action in actions:
            started = time.perf_counter()
            with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
                action()
            laps.append(time.perf_counter() - started)
    return laps


def _command(*arguments: str) -> Callable[[], object]:
    words = [sys.executable, "-m", "ipog_mvmo", "compare", "trivial.py", *arguments]
    return lambda: subprocess.run(words, check=True, capture_output=True)


def _call() -> None:
    compare("trivial.py", against=_RIVALS.split(","), cores=2)


def rows() -> Iterator[Row]:
    plain = "--against", _RIVALS, "--cores", "2"
    commands = _command(*plain), _command(*plain, "--keep-going")  # That one is Snakemake's.
    # They take turns, and the least time counts, so the first turn may compile.
    turns = [[_seconds(command)[0] for command in commands] for _ in range(_TURNS)]
    ours, by_snakemake = map(min, zip(*turns, strict=True))
    what = "`compare` of a trivial plug-in with ten rivals / the same through Snakemake"
    yield speedup(what, ours, by_snakemake, 1.5, "s")
    yield speedup("A second `compare()` / the command", _seconds(_call, _call)[1], ours, 5, "s")
    whole = "--suite", "cec2017", "--dims", "10,30,50,100", "--seeds", "51", "-n"
    yield at_most("Dry run of CEC 2017's whole protocol", *_seconds(_command(*whole)), 20, " s")
