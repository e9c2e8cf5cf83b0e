"""An optimiser in any language, which asks the problem for values (docs/extending.md)."""

import json
import math
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from ipog_mvmo.algorithms.pipes import Connection, ProgramError, connected
from ipog_mvmo.evaluation.problem import Problem
from ipog_mvmo.locations import relative_path
from ipog_mvmo.plugins.user_files import BUILT, NEEDED, declare

_VERSION = 1
_EVALUATE, _STARTS, _ITERATION = 1, 2, 3
_MAX_NUMBERS = 2**24  # In one request or answer.


class Program:
    """A command that serves as a plug-in's ``solve``. It starts once for each run.

    Parameters
    ----------
    *words : str or Path
        The command. A Path is made absolute, and a change to its file redoes the runs. The
        plug-in's options follow as ``NAME=VALUE``.
    files : iterable of path, optional
        More files that the program needs.
    stops_itself : bool, optional
        Whether it has a stopping rule of its own. If not, leaving most of the budget unused is an
        error.
    is_built : bool, optional
        Whether a rule has yet to build the first word from ``files``, which then stand for it.

    Examples
    --------
    >>> from pathlib import Path
    >>> from ipog_mvmo import Program
    >>> _ = Path("es.m").write_text("% The optimiser")
    >>> solve = Program("octave", "-q", Path("es.m"))
    >>> solve.files == [Path("es.m").absolute()]
    True
    """

    def __init__(
        self,
        *words: object,
        files: Iterable[str | Path] = (),
        stops_itself: bool = False,
        is_built: bool = False,
    ) -> None:
        if not words or not all(isinstance(w, str | Path | int | float) for w in words):
            raise ValueError('Give the words of a command, as in Program("octave", Path("es.m")).')
        files = [files] if isinstance(files, str | Path) else files
        self.words = [w.absolute() if isinstance(w, Path) else str(w) for w in words]
        paths = [word for word in self.words if isinstance(word, Path)]
        self.__name__, self.stops_itself = (
            Path(paths[0] if paths else str(words[0])).stem,
            stops_itself,
        )
        if is_built:
            declare(paths.pop(0), BUILT)
        self.files = []
        for path in [*paths, *(Path(file).absolute() for file in files)]:
            if not path.exists():
                raise ValueError(f"The program needs {path}, which does not exist.")
            inside = (each for each in path.rglob("[!.]*") if each.is_file())
            self.files += [path] if path.is_file() else sorted(inside)
        for path in self.files:
            declare(path, NEEDED)

    def relative_to_here(self) -> tuple[list[str | Path], list[Path]]:
        """Return its words and its files, as a copy of the working directory would find them."""
        words = [Path(relative_path(w)) if isinstance(w, Path) else w for w in self.words]
        return words, [Path(relative_path(f)) for f in self.files if f not in self.words]

    def __call__(self, problem: Problem, rng: np.random.Generator, /, **options: Any) -> None:
        """Start the program, and answer its requests until the run ends."""
        if sys.platform == "win32":
            raise ProgramError("A Program needs named pipes, as on Linux and macOS. Use WSL.")
        given = (v if isinstance(v, str) else json.dumps(v, default=list) for v in options.values())
        settings = [f"{name}={value}" for name, value in zip(options, given, strict=True)]
        before = problem.evaluations
        budget = (problem.budget or math.inf) - before
        header = [_VERSION, problem.dim, budget, rng.integers(2**31), *problem.bounds.T.flat]
        with connected([*map(str, self.words), *settings]) as connection:
            connection.send(np.array(header, float))
            while (request := connection.receive(2, may_end=True)) is not None:
                _answer(connection, problem, *request.tolist())
            used = problem.evaluations - before
            if not used:
                raise ProgramError("ended without asking for a value.")
            if used < budget / 2 < math.inf and not self.stops_itself:
                raise ProgramError(
                    f"ended early, after {used:,} of {budget:,} evaluations. If it is meant to, "
                    "give Program stops_itself=True."
                )


def _answer(connection: Connection, problem: Problem, kind: float, count: float) -> None:
    is_counted = kind in (_EVALUATE, _STARTS) and count >= 0 and count.is_integer()
    if not is_counted and (kind, count) != (_ITERATION, 0):
        raise ProgramError(
            f"sent the malformed request ({kind:g}, {count:g}). A request starts with 1, 2 or 3, "
            "and a count, both as little-endian float64."
        )
    if count * problem.dim > _MAX_NUMBERS:
        most = _MAX_NUMBERS // problem.dim
        raise ProgramError(f"sent an oversized request: {count:g} points, of at most {most:,}.")
    if kind == _ITERATION:
        problem.end_iteration()
    elif kind == _STARTS:
        connection.send(problem.initial_points(int(count)))
    else:
        points = connection.receive(int(count) * problem.dim)
        try:
            values = problem(np.reshape(points, (-1, problem.dim)))
        except ValueError as error:  # That of the user's function does not come this way.
            raise ProgramError(f"left the bounds. {error}") from None
        connection.send(values)
