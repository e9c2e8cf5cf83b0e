"""Load a suite from a user's file, and describe it for a results folder."""

import math
import sys
from collections.abc import Callable, Mapping
from numbers import Real
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from ipog_mvmo.benchmarks.suite import Case, Function, ProblemInfo, Suite, UsualProtocol
from ipog_mvmo.evaluation.bounds import check_bounds, check_steps
from ipog_mvmo.evaluation.checkpoints import EVALUATIONS_PER_DIM, ZERO_BELOW
from ipog_mvmo.evaluation.user_constraints import check_constraints
from ipog_mvmo.evaluation.user_function import UserFunction
from ipog_mvmo.plugins.discovery import name_of
from ipog_mvmo.plugins.loader import Plugin
from ipog_mvmo.text import values

_RUNS = 25
_KEYS = ("function", "bounds", "optimum", "tolerance", "class", "constraints", "steps")


def suite_name(path: Path) -> str:
    """Return the name of the suite that a file defines."""
    return values.as_name(name_of(path)) or "problems"


def load_user_suite(path: Path) -> Suite:
    """Load and check a file of problems."""
    plugin = Plugin(path)
    module = plugin.module
    # Its functions may import more during a run, outside `plugin.importing`.
    sys.path += [entry for entry in plugin.search_path if entry not in sys.path]
    given = getattr(module, "PROBLEMS", None)
    if not isinstance(given, Mapping) or not given:
        raise ValueError(f"{path} must define PROBLEMS, a dict with one entry for each problem.")
    problems, rows = [], []
    for name, definition in given.items():
        try:
            problems.append(_check(definition))
            kind = values.parse_label(problems[-1].get("class", "given"))
            facts = len(problems[-1]["bounds"]), problems[-1].get("optimum") is not None
            rows.append([values.parse_label(name), *facts, kind])
        except ValueError as error:
            raise ValueError(f"{path}: problem {name!r}: {error}") from None

    def build(case: Case) -> Function:
        problem = problems[case.function - 1]
        bounds, optimum = problem["bounds"], problem.get("optimum")
        function = UserFunction(problem["function"], bounds, problem["constraints"])
        has_default = optimum is not None and "tolerance" not in problem
        return Function(
            function.evaluator(), bounds, optimum, problem["steps"], function, has_default
        )

    budget = getattr(module, "EVALUATIONS_PER_DIM", EVALUATIONS_PER_DIM)
    described = {
        "title": values.parse_label(getattr(module, "TITLE", None) or suite_name(path)),
        "evaluations_per_dim": values.parse_integer(budget, "EVALUATIONS_PER_DIM", 1, 10**9),
        "problems": rows,
        "tolerances": [float(problem.get("tolerance", ZERO_BELOW)) for problem in problems],
    }
    return suite_from(suite_name(path), described, build, plugin)


def _check(definition: object) -> dict[str, Any]:
    problem = values.parse_keys(definition, _KEYS)
    if not callable(problem.get("function")):
        raise ValueError("It needs a `function` that takes a point and returns a number.")
    optimum = problem.get("optimum")
    if optimum is not None and not (isinstance(optimum, Real) and math.isfinite(optimum)):
        raise ValueError(f"Its optimum must be the least value, a number, not {optimum!r}.")
    tolerance = problem.get("tolerance", ZERO_BELOW)
    if not (isinstance(tolerance, Real) and 0 < float(tolerance) < math.inf):
        raise ValueError(f"Its tolerance must be a number above 0, not {tolerance!r}.")
    if "tolerance" in problem and optimum is None:
        raise ValueError("A tolerance is a distance from the `optimum`, so it needs one.")
    bounds, steps = check_bounds(problem.get("bounds")), problem.get("steps")
    if steps is not None:
        bounds, steps = check_steps(steps, bounds)
    constraints = problem.get("constraints")
    if callable(constraints):  # It returns g, which must be at most 0.
        constraints = SimpleNamespace(fun=constraints, lb=-math.inf, ub=0.0, keep_feasible=False)
    try:
        checked = check_constraints(constraints, len(bounds))
    except TypeError as error:
        raise ValueError(str(error)) from None
    return problem | {"bounds": bounds, "steps": steps, "constraints": checked}


def describe_suite(suite: Suite) -> dict[str, Any]:
    """Return all that a report needs of a suite, so that it can be made without the user's file."""
    problems = suite.problems.items()
    has_own = any(problem.tolerance != ZERO_BELOW for _, problem in problems)
    return {
        "title": suite.title,
        "evaluations_per_dim": suite.protocol.evaluations_per_dim,
        "problems": [[p.name, p.dim, p.has_optimum, suite.class_of[n]] for n, p in problems],
        **({"tolerances": [problem.tolerance for _, problem in problems]} if has_own else {}),
    }


def _absent(case: Case) -> Function:
    raise ValueError(f"Running {case.suite} needs the file that defines it.")


def suite_from(
    name: str,
    described: Mapping[str, Any],
    build: Callable[[Case], Function] = _absent,
    plugin: Plugin | None = None,
) -> Suite:
    """Build a suite from its description. Without `build` it cannot be run."""
    problems = {}
    classes: dict[str, list[int]] = {}
    tolerances = described.get("tolerances") or [ZERO_BELOW] * len(described["problems"])
    for number, (label, dim, has_optimum, kind) in enumerate(described["problems"], start=1):
        problems[number] = ProblemInfo(label, dim, has_optimum, tolerances[number - 1])
        classes.setdefault(kind, []).append(number)
    dims = tuple(sorted({problem.dim for problem in problems.values() if problem.dim}))
    protocol = UsualProtocol(dims, _RUNS, described["evaluations_per_dim"], compared_dims=dims)
    return Suite(
        name,
        described["title"],
        classes,
        dims,
        protocol,
        build,
        problems=problems,
        is_user_defined=True,
        stores_points=True,
        is_defined_outside_bounds=False,
        plugin=plugin,
    )
