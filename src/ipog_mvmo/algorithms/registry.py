"""Find an algorithm by name.

A built-in algorithm is a module in `solvers/` with `LABEL`, `OPTIONS` and `solve`. Modules are
found by listing the folder, so adding one changes no other algorithm's fingerprint.
"""

import importlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from ipog_mvmo.algorithms.options import Option, resolve
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.outcome import Outcome
from ipog_mvmo.evaluation.problem import wrap_plugin
from ipog_mvmo.locations import package_path
from ipog_mvmo.numerics.fingerprint import digest
from ipog_mvmo.numerics.versions import version_of
from ipog_mvmo.plugins.discovery import (
    Places,
    algorithm_files,
    file_named,
    files_in,
    name_of,
    summary_of,
)
from ipog_mvmo.plugins.functions import name_of_function, settings_of, uses_module
from ipog_mvmo.plugins.loader import BrokenPlugin, Plugin
from ipog_mvmo.text.names import match_name, squash

_SOLVERS = "ipog_mvmo.algorithms.solvers"
_PHASES = "ipog_mvmo.phases"  # What uses them has their version, and is calibrated as they need.


BUILT_IN = tuple(map(name_of, files_in([Path(__file__).with_name("solvers")])))
# The paper's experiment needs these. A user's file or import may take any other built-in name.
RESERVED = ("ipog-mvmo", "mvmo", "nbipop-acma", "pvade", "shade", "yypo")
# Before a name, it means the built-in algorithm even if a user's file has that name.
BUILT_IN_PREFIX = "built-in:"

Method = str | Path | Callable[..., object]  # A name, a plug-in's file, or its function `solve`.


@dataclass(frozen=True)
class Algorithm:
    """A built-in algorithm or a plug-in."""

    name: str
    label: str
    summary: str
    options: Mapping[str, Option]
    needs_budget: bool
    fingerprint: str
    solve: Callable[..., None]
    check: Callable[[Mapping[str, Any]], None] | None = None  # Of options that constrain each other
    has_tolerances: bool = False  # In the function's units.
    takes_differences: bool = False
    plugin: Plugin | None = None
    clips: bool = False  # Whether a point outside the bounds is moved onto them.
    handles_constraints: bool = False  # Then `minimize` adds no polish.
    is_adaptive: bool = False  # Then it chooses scales itself, and may change with a release.
    stream: str = ""  # The name that seeds its runs on a suite, if not its own.

    @property
    def defaults(self) -> dict[str, Any]:
        return self.resolve_options({})

    def resolve_options(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Return all options with defaults filled in, or raise ValueError."""
        options = resolve(self.options, given, self.name)
        if self.check is not None:
            self.check(options)
        return options

    def run(
        self, objective: Objective, options: Mapping[str, Any], rng: np.random.Generator
    ) -> Outcome:
        """Run the algorithm on an objective, and return the outcome."""
        resolved = self.resolve_options(options)
        if self.needs_budget and objective.budget is None:
            raise ValueError(f"{self.name} has no stopping rule of its own, so it needs a budget.")
        if objective.dim == 0:
            objective.evaluate(objective.bounds[None, :, 0])
        else:
            if objective.x0 is not None:
                objective.evaluate(objective.x0[None])
            self.solve(objective, rng, **resolved)
        if objective.evaluations == 0:
            raise ValueError(f"{self.name} returned without evaluating any point.")
        return objective.outcome()

    def restart(
        self, objective: Objective, options: Mapping[str, Any], rng: np.random.Generator
    ) -> Outcome:
        """Run the algorithm again, on what is left of the budget."""
        if objective.running:
            self.solve(objective, rng, **self.resolve_options(options))
        return objective.outcome()


def algorithm_names(plugin_folders: Places = ()) -> list[str]:
    """Return the names of the built-in algorithms and of the plug-ins in these folders."""
    return _names_with(algorithm_files(plugin_folders))


def shipped_plugins() -> dict[str, Path]:
    """Return the files of the plug-ins that come with the package, by name."""
    return dict(algorithm_files([package_path("plugins")]))


def find_algorithm(method: Method, plugin_folders: Places = ()) -> Algorithm:
    """Return the algorithm that a user gives as a function, a file or a name."""
    if callable(method):
        name = name_of_function(method)
        module = SimpleNamespace(solve=method, __doc__=method.__doc__, **settings_of(method))
        return _as_algorithm(name, module, f"The function {name}", uses_module(method, _PHASES))
    if (path := Path(str(method))).suffix == ".py":
        if not path.is_file():
            raise ValueError(f"There is no plug-in file {path}.")
        return load_algorithm(name_of(path), [path])
    places = list(plugin_folders)
    own = set(map(squash, algorithm_names(places)))
    shipped = [path for name, path in shipped_plugins().items() if squash(name) not in own]
    return load_algorithm(str(method), [*places, *shipped])


def load_algorithm(name: str, plugin_folders: Places = ()) -> Algorithm:
    """Return the algorithm, or raise ValueError with the nearest name. Nothing is compiled yet."""
    files = [] if name.startswith(BUILT_IN_PREFIX) else algorithm_files(plugin_folders)
    name = match_name(name.removeprefix(BUILT_IN_PREFIX), _names_with(files), "algorithm")
    if path := file_named(name, files, RESERVED):  # It comes before a built-in algorithm.
        return _load_plugin(name, path)
    module = importlib.import_module(f"{_SOLVERS}.{name.replace('-', '_')}")
    return Algorithm(
        name=name,
        label=module.LABEL,
        summary=summary_of(module),
        options=module.OPTIONS,
        needs_budget=getattr(module, "NEEDS_BUDGET", True),
        fingerprint=version_of(module.__name__),
        solve=module.solve,
        check=getattr(module, "check_options", None),
        has_tolerances=getattr(module, "HAS_TOLERANCES", False),
        takes_differences=getattr(module, "TAKES_DIFFERENCES", False),
        handles_constraints=getattr(module, "HANDLES_CONSTRAINTS", False),
        is_adaptive=getattr(module, "IS_ADAPTIVE", False),
        stream=getattr(module, "SEEDED_AS", ""),
    )


def _names_with(files: list[tuple[str, Path]]) -> list[str]:
    names = [*BUILT_IN, *(name for name, _ in files), *RESERVED]
    return list({squash(name): name for name in names}.values())


def _load_plugin(name: str, path: Path) -> Algorithm:
    plugin = Plugin(path)
    uses_phases = plugin.imports(_PHASES)
    algorithm = _as_algorithm(name, plugin.module, f"The plug-in {path}", uses_phases)
    own = plugin.fingerprint
    fingerprint = digest(own, algorithm.fingerprint) if uses_phases else own
    solve = plugin.importing()(algorithm.solve)
    return replace(algorithm, fingerprint=fingerprint, solve=solve, plugin=plugin)


def _as_algorithm(name: str, module: Any, what: str, uses_phases: bool) -> Algorithm:
    defaults = getattr(module, "OPTIONS", {})
    if not callable(getattr(module, "solve", None)) or not isinstance(defaults, Mapping):
        raise BrokenPlugin(
            f"{what} must define solve(problem, rng, **options), "
            "and its OPTIONS, if any, must be a dict of defaults."
        )
    if (rule := getattr(module, "OUT_OF_BOUNDS", "error")) not in ("clip", "error"):
        raise BrokenPlugin(f'{what}: OUT_OF_BOUNDS must be "clip" or "error", not {rule!r}.')
    return Algorithm(
        name=name,
        label=str(getattr(module, "LABEL", None) or name),
        summary=summary_of(module),
        options={key: Option(default) for key, default in defaults.items()},
        needs_budget=bool(getattr(module, "NEEDS_BUDGET", True)),
        fingerprint=version_of(_PHASES) if uses_phases else "",
        has_tolerances=uses_phases,
        takes_differences=uses_phases,
        stream=str(getattr(module, "SEEDED_AS", "")),
        solve=wrap_plugin(module.solve, rule == "clip"),
        clips=rule == "clip",
    )
