"""The CEC 2013 real-parameter benchmark, as the organisers' program computes it."""

from ipog_mvmo.benchmarks.function import DIMENSIONS, SUITES, Cec2013Function, cec2013

__all__ = ["DIMENSIONS", "SUITES", "Cec2013Function", "cec2013"]
