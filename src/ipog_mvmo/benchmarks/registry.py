"""Find a suite, and its functions and dimensions, from what a user typed."""

import importlib
import pkgutil
import re
from functools import cache
from pathlib import Path

from ipog_mvmo.benchmarks import suites
from ipog_mvmo.benchmarks.suite import Suite
from ipog_mvmo.benchmarks.user_problems import load_user_suite, suite_name
from ipog_mvmo.plugins.discovery import Places, defines_suite, file_named, files_in
from ipog_mvmo.text.names import match_name
from ipog_mvmo.text.values import is_word, parse_integer, parse_numbers

DEFAULT_SUITE = "cec2013"


@cache
def built_in_suites() -> dict[str, Suite]:
    """Return the built-in suites by name."""
    names = [f"{suites.__name__}.{found.name}" for found in pkgutil.iter_modules(suites.__path__)]
    return {suite.name: suite for name in names for suite in importlib.import_module(name).SUITES}


def suite_files(places: Places) -> list[tuple[str, Path]]:
    """Return the name and path of each file of problems in these places."""
    return [(suite_name(path), path) for path in filter(defines_suite, files_in(places))]


def load_suite(name: object, places: Places = ()) -> Suite:
    """Return a built-in suite, or one that a plug-in in these places defines."""
    if str(name) in built_in_suites():
        return built_in_suites()[str(name)]
    files = suite_files(places)
    typed = suite_name(Path(str(name))) if str(name).endswith(".py") else name
    name = match_name(typed, [*built_in_suites(), *dict(files)], "suite")
    if path := file_named(name, files, list(built_in_suites())):
        return _user_suite(path.resolve(), path.read_bytes())
    return built_in_suites()[name]


def find_suite(typed: str) -> Suite:
    """Return the suite that `--suite` names: built in, in plugins/, or a file of problems."""
    files = [typed] if typed.endswith(".py") else []
    if files and not Path(typed).is_file():
        raise ValueError(f"There is no file of problems {typed}.")
    return load_suite(typed, ["plugins", *files])


def forget_user_suites() -> None:
    """Load files of problems afresh, since their modules or their data may have changed."""
    _user_suite.cache_clear()


@cache
def _user_suite(path: Path, _content: bytes) -> Suite:
    return load_user_suite(path)


def is_function_number(text: str) -> bool:
    """Return whether a text is written like 9, F9 or 9.0, and not like a name."""
    return bool(re.fullmatch(r"(?i)\s*f?-?\d[\d.,e+]*\s*", text))


def parse_function(suite: Suite, value: object) -> int:
    """Return the number of a function that is given by number or name."""
    known, names = suite.functions, suite.number_of
    if str(value) in names or not is_function_number(str(value)):
        return names[match_name(value, names, "problem")]
    function = parse_integer(value, "A function", known[0], known[-1], prefix="F")
    if function not in known:
        raise ValueError(f"{suite.name} has no function {function}.")
    return function


def parse_dim(suite: Suite, value: object) -> int:
    """Return a dimension, or raise ValueError if the suite lacks it."""
    dim = parse_integer(value, "A dimension", suite.dims[0], suite.dims[-1], prefix="D")
    if dim not in suite.dims:
        raise ValueError(f"{suite.name} has no dimension {dim}, only {list(suite.dims)}.")
    return dim


def parse_functions(suite: Suite, value: object) -> tuple[int, ...]:
    """Parse a list of functions. A range takes those of its numbers that the suite has."""
    if is_word(value, "all"):
        return suite.functions
    numbers = parse_numbers(value, lambda item: parse_function(suite, item))
    return tuple(function for function in numbers if function in suite.functions)


def parse_dims(suite: Suite, value: object) -> tuple[int, ...]:
    """Parse a list of dimensions. A range takes those that the suite has."""
    if is_word(value, "all"):
        return suite.dims
    numbers = parse_numbers(value, lambda item: parse_dim(suite, item))
    return tuple(dim for dim in numbers if dim in suite.dims)
