"""The optimisers: built-in ones, compiled, and plug-ins, found by file name."""

from ipog_mvmo.algorithms.registry import (
    BUILT_IN,
    Algorithm,
    Method,
    algorithm_names,
    find_algorithm,
    load_algorithm,
)
from ipog_mvmo.evaluation.problem import Problem

__all__ = [
    "BUILT_IN",
    "Algorithm",
    "Method",
    "Problem",
    "algorithm_names",
    "find_algorithm",
    "load_algorithm",
]
