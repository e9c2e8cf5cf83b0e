"""Test functions. A suite's name, such as `cec2013` or `design`, gives one of them."""

from ipog_mvmo.benchmarks.suites.cec2013.function import DIMENSIONS, Cec2013Function, cec2013
from ipog_mvmo.benchmarks.suites.cec2013.function import VARIANTS as SUITES
from ipog_mvmo.benchmarks.suites.design.function import design
from ipog_mvmo.benchmarks.suites.later_cec.function import cec2014, cec2017, cec2022

__all__ = [
    "DIMENSIONS",
    "SUITES",
    "Cec2013Function",
    "cec2013",
    "cec2014",
    "cec2017",
    "cec2022",
    "design",
]
