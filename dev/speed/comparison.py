"""A warm `compare` of a trivial plug-in, beside the same with version 0.2.0.

They take turns, which cancels the drift of a shared machine's speed.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from dev.speed.timing import Row, at_most, speedup

PROJECT = Path(__file__).parents[2]
EARLIER = "cc0993e"
_NEEDED_THEN = ("scikit-posthocs",)
_RIVALS = "ipog-mvmo-equal,mvmo-sh,mvmo,pvade,nbipop-acma,yypo,shade,l-shade,jso,l-srtde"
_PLUGIN = "def solve(problem, rng):\n    problem(problem.initial_points(100))\n"
_TURNS = 3


def _seconds(sources: list[Path], *arguments: str) -> float:
    """Clock time, in an empty folder."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "trivial.py").write_text(_PLUGIN)
        command = [sys.executable, "-m", "ipog_mvmo", "compare", "trivial.py", *arguments]
        paths = {"PYTHONPATH": os.pathsep.join(map(str, sources))}
        started = time.perf_counter()
        subprocess.run(command, cwd=folder, env=os.environ | paths, check=True, capture_output=True)
        return time.perf_counter() - started


def _unpack_earlier(folder: Path) -> list[Path]:
    files = subprocess.check_output(["git", "archive", EARLIER], cwd=PROJECT)
    subprocess.run(["tar", "-x", "-C", folder], input=files, check=True)
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target"]
    subprocess.run([*install, folder / "libraries", *_NEEDED_THEN], check=True)
    return [folder / "src", folder / "libraries"]


def rows() -> Iterator[Row]:
    now, arguments = [PROJECT / "src"], ("--against", _RIVALS, "--cores", "2")
    with tempfile.TemporaryDirectory() as folder:
        both = now, _unpack_earlier(Path(folder))
        # The least time counts, so the first turn may compile.
        turns = [[_seconds(each, *arguments) for each in both] for _ in range(_TURNS)]
    ours, earlier = map(min, zip(*turns, strict=True))
    yield speedup("`compare` of a trivial plug-in with ten rivals / 0.2.0", ours, earlier, 2, "s")
    whole = "--suite", "cec2017", "--dims", "10,30,50,100", "--seeds", "51", "-n"
    yield at_most("Dry run of CEC 2017's whole protocol", _seconds(now, *whole), 20, " s")
