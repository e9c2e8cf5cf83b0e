"""The optimisers: built-in ones, compiled, and plug-ins, found by file name."""

from ipog_mvmo.algorithms.plugin import Problem
from ipog_mvmo.algorithms.registry import BUILT_IN, Algorithm, algorithm_names, load_algorithm

__all__ = ["BUILT_IN", "Algorithm", "Problem", "algorithm_names", "load_algorithm"]
