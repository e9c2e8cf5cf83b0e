"""Minimise a user's function, with SciPy's conventions."""

from ipog_mvmo.optimize.interface import minimize
from ipog_mvmo.optimize.scipy_adapter import scipy_method

__all__ = ["minimize", "scipy_method"]
