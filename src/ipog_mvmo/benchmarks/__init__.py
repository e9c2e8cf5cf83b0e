"""Suites of test functions. `cec2013` gives one function of the paper's suite."""

from ipog_mvmo.benchmarks.suites.cec2013.function import DIMENSIONS, Cec2013Function, cec2013
from ipog_mvmo.benchmarks.suites.cec2013.function import VARIANTS as SUITES

__all__ = ["DIMENSIONS", "SUITES", "Cec2013Function", "cec2013"]
