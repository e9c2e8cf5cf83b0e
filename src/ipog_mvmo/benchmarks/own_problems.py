"""A suite from a user's file, and what a results folder keeps of it (docs/suites.md)."""

import math
from collections.abc import Callable, Mapping
from numbers import Real
from pathlib import Path
from typing import Any

from ipog_mvmo.benchmarks.suite import Case, Function, OwnProblem, Suite, UsualProtocol
from ipog_mvmo.evaluation.box import check_bounds
from ipog_mvmo.evaluation.checkpoints import EVALUATIONS_PER_DIM
from ipog_mvmo.evaluation.plugin import Plugin
from ipog_mvmo.evaluation.plugin_files import name_of
from ipog_mvmo.evaluation.user_function import UserFunction
from ipog_mvmo.text import values

_RUNS = 25
_KEYS = ("function", "bounds", "optimum", "class")


def suite_name(path: Path) -> str:
    return values.as_name(name_of(path)) or "problems"


def load_own_suite(path: Path) -> Suite:
    plugin = Plugin(path)
    module = plugin.module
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
        function = UserFunction(problem["function"], None, (), False, case.dim)
        return Function(function.evaluator(), problem["bounds"], problem.get("optimum"))

    budget = getattr(module, "EVALUATIONS_PER_DIM", EVALUATIONS_PER_DIM)
    described = {
        "title": values.parse_label(getattr(module, "TITLE", None) or suite_name(path)),
        "evaluations_per_dim": values.parse_integer(budget, "EVALUATIONS_PER_DIM", 1, 10**9),
        "problems": rows,
    }
    return suite_from(suite_name(path), described, build, plugin.fingerprint)


def _check(definition: object) -> dict[str, Any]:
    problem = values.parse_keys(definition, _KEYS)
    if not callable(problem.get("function")):
        raise ValueError("It needs a `function` that takes a point and returns a number.")
    optimum = problem.get("optimum")
    if optimum is not None and not (isinstance(optimum, Real) and math.isfinite(optimum)):
        raise ValueError(f"Its optimum must be the least value, a number, not {optimum!r}.")
    return problem | {"bounds": check_bounds(problem.get("bounds"))}


def describe_suite(suite: Suite) -> dict[str, Any]:
    """All that a report needs, so that it can be made without the user's file."""
    return {
        "title": suite.title,
        "evaluations_per_dim": suite.protocol.evaluations_per_dim,
        "problems": [[*problem, suite.class_of[n]] for n, problem in suite.problems.items()],
    }


def _absent(case: Case) -> Function:
    raise ValueError(f"Running {case.suite} needs the file that defines it.")


def suite_from(
    name: str,
    described: Mapping[str, Any],
    build: Callable[[Case], Function] = _absent,
    digest: str = "",
) -> Suite:
    problems, classes = {}, dict[str, list[int]]()
    for number, (*problem, kind) in enumerate(described["problems"], start=1):
        problems[number] = OwnProblem(*problem)
        classes.setdefault(kind, []).append(number)
    dims = tuple(sorted({problem.dim for problem in problems.values()}))
    protocol = UsualProtocol(dims, _RUNS, described["evaluations_per_dim"])
    return Suite(
        name,
        described["title"],
        classes,
        dims,
        protocol,
        build,
        problems=problems,
        source_digest=digest,
    )
