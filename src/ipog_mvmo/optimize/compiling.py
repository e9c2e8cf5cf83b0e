"""A first call: say that it is compiling, and let idle cores compile `auto`'s later phases."""

import gc
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
from numba.core import event

from ipog_mvmo.algorithms.cma.runner import Runner
from ipog_mvmo.algorithms.solvers import auto
from ipog_mvmo.algorithms.solvers._auto import searches
from ipog_mvmo.evaluation.evaluators import PythonEvaluator
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.processes import available_cores, die_with_parent
from ipog_mvmo.numerics.cache_folder import cache_root

_HELP = f"import sys; from {__name__} import compile_phases; compile_phases(sys.argv[1:])"


def _restart_cma(objective: Objective, rng: np.random.Generator, evaluations: int) -> None:
    searches.restart_cma(Runner(objective, rng, stops_early=True), evaluations)


_PHASES: dict[str, Callable[[Objective, np.random.Generator, int], None]] = {
    "cma-es": _restart_cma,
    "trust-region": searches.search_near_the_best,
    "l-srtde": searches.run_l_srtde,
    "l-shade": searches.run_l_shade,
}


def later_phases(dim: int, budget: int, is_plain: bool) -> list[str]:
    """Return the phases that `auto` is likely to come to, the slowest to compile first.

    A plain problem has no constraints and no discrete variables. A wrong guess only costs time.
    """
    if budget <= auto.COSTLY:
        return []
    if not is_plain:
        return ["cma-es", "l-shade"]
    evolution = "l-srtde" if budget >= auto.ENOUGH_FOR_RESTARTS * dim else "l-shade"
    return ["cma-es", "trust-region", evolution]


class _FirstCompilation(event.Listener):
    def __init__(self, action: Callable[[], None]) -> None:
        self._actions = [action]

    def on_start(self, started: Any) -> None:
        if self._actions and started.data["dispatcher"].py_func.__module__.startswith("ipog_mvmo."):
            self._actions.pop()()

    def on_end(self, _ended: Any) -> None:
        """Do nothing."""


@contextmanager
def compiling(always_announced: bool, phases: Sequence[str]) -> Iterator[None]:
    """If the block starts to compile, other processes put these phases into the cache."""
    helpers: list[subprocess.Popen[bytes]] = []

    def start() -> None:
        if always_announced or getattr(sys.stderr, "isatty", bool)():
            print("ipog-mvmo: compiling for some seconds. The code is cached.", file=sys.stderr)
        # In a frozen or embedded Python, the executable is the user's application.
        is_python = Path(sys.executable or "").name.lower().startswith("python")
        count = min(available_cores() - 1, len(phases)) if is_python and cache_root() else 0
        quiet: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        for k in range(count):
            command = [sys.executable, "-P", "-c", _HELP, *phases[k::count]]
            with suppress(OSError):  # This process then compiles them when it needs them.
                helpers.append(subprocess.Popen(command, **quiet))

    try:
        with event.install_listener("numba:compile", _FirstCompilation(start)):
            yield
    finally:
        for helper in helpers:
            helper.kill()
            helper.wait()


def compile_phases(names: Sequence[str]) -> None:
    """Run each of these phases briefly."""
    die_with_parent()
    gc.disable()  # This process is short-lived, and collecting would take a tenth of its time.
    rng, bounds = np.random.default_rng(0), np.tile([0.0, 1.0], (2, 1))
    for name in names:
        objective = Objective(PythonEvaluator(sum), bounds, budget=200, starts=rng)
        _PHASES[name](objective, rng, 99)
