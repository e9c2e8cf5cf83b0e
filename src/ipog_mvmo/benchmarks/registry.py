"""Find a suite, and its functions and dimensions, from what a user typed."""

import importlib
import pkgutil
from functools import cache

from ipog_mvmo.benchmarks import suites
from ipog_mvmo.benchmarks.suite import Suite
from ipog_mvmo.text.names import match_name
from ipog_mvmo.text.values import is_word, parse_integer, parse_numbers

DEFAULT_SUITE = "cec2013"


@cache
def all_suites() -> dict[str, Suite]:
    names = [f"{suites.__name__}.{found.name}" for found in pkgutil.iter_modules(suites.__path__)]
    return {suite.name: suite for name in names for suite in importlib.import_module(name).SUITES}


def load_suite(name: object) -> Suite:
    return all_suites()[match_name(name, all_suites(), "suite")]


def parse_function(suite: Suite, value: object) -> int:
    known = suite.functions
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
