"""Find a suite, and its functions and dimensions, from what a user typed."""

import importlib
import pkgutil
import re
from functools import cache
from pathlib import Path

from ipog_mvmo.benchmarks import suites
from ipog_mvmo.benchmarks.own_problems import load_own_suite, suite_name
from ipog_mvmo.benchmarks.suite import Suite
from ipog_mvmo.evaluation.plugin_files import Places, defines_suite, file_named, files_in
from ipog_mvmo.text.names import match_name
from ipog_mvmo.text.values import is_word, parse_integer, parse_numbers

DEFAULT_SUITE = "cec2013"


@cache
def built_in_suites() -> dict[str, Suite]:
    names = [f"{suites.__name__}.{found.name}" for found in pkgutil.iter_modules(suites.__path__)]
    return {suite.name: suite for name in names for suite in importlib.import_module(name).SUITES}


def suite_files(places: Places) -> list[tuple[str, Path]]:
    return [(suite_name(path), path) for path in filter(defines_suite, files_in(places))]


def load_suite(name: object, places: Places = ()) -> Suite:
    """Return a built-in suite, or one that a plug-in in these places defines."""
    if str(name) in built_in_suites():
        return built_in_suites()[str(name)]
    files = suite_files(places)
    typed = suite_name(Path(str(name))) if str(name).endswith(".py") else name
    name = match_name(typed, [*built_in_suites(), *dict(files)], "suite")
    if path := file_named(name, files, list(built_in_suites())):
        return _own_suite(path.resolve(), path.read_bytes())
    return built_in_suites()[name]


def find_suite(typed: str) -> Suite:
    """What `--suite` names: a built-in suite, one in plugins/, or a file of problems."""
    files = [typed] if typed.endswith(".py") else []
    if files and not Path(typed).is_file():
        raise ValueError(f"There is no file of problems {typed}.")
    return load_suite(typed, ["plugins", *files])


@cache
def _own_suite(path: Path, _content: bytes) -> Suite:
    return load_own_suite(path)


def parse_function(suite: Suite, value: object) -> int:
    known, names = suite.functions, {problem.name: n for n, problem in suite.problems.items()}
    if names and (str(value) in names or not re.fullmatch(r"[Ff]?\d+", str(value))):
        return names[match_name(value, names, "problem")]
    function = parse_integer(value, "A function", known[0], known[-1], prefix="F")
    if function not in known:
        raise ValueError(f"{suite.name} has no function {function}.")
    return function


def parse_dim(suite: Suite, value: object) -> int:
    dim = parse_integer(value, "A dimension", suite.dims[0], suite.dims[-1], prefix="D")
    if dim not in suite.dims:
        raise ValueError(f"{suite.name} has no dimension {dim}, only {list(suite.dims)}.")
    return dim


def parse_functions(suite: Suite, value: object) -> tuple[int, ...]:
    """A range takes those of its numbers that the suite has."""
    if is_word(value, "all"):
        return suite.functions
    numbers = parse_numbers(value, lambda item: parse_function(suite, item))
    return tuple(function for function in numbers if function in suite.functions)


def parse_dims(suite: Suite, value: object) -> tuple[int, ...]:
    if is_word(value, "all"):
        return suite.dims
    numbers = parse_numbers(value, lambda item: parse_dim(suite, item))
    return tuple(dim for dim in numbers if dim in suite.dims)
