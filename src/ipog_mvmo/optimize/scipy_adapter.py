"""`minimize` as a `method=` of scipy.optimize.minimize."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult, OptimizeWarning

from ipog_mvmo.algorithms import Method, find_algorithm
from ipog_mvmo.evaluation.bounds import check_bounds
from ipog_mvmo.evaluation.user_function import UserCallable
from ipog_mvmo.optimize.interface import minimize


def scipy_method(method: Method = "auto") -> Callable[..., OptimizeResult]:
    """Return an algorithm as a ``method=`` of `scipy.optimize.minimize`.

    SciPy's ``options`` then holds the method's options, and those keywords of `minimize` that SciPy
    lacks. Constraints may also be SciPy's dictionaries.
    An ``x0`` outside the bounds is moved onto them, so the method works inside
    ``basinhopping``. ``tol``, ``hess`` and ``hessp`` give a warning.

    Parameters
    ----------
    method : str, path or callable
        As for `minimize`.

    Returns
    -------
    callable
        A custom minimiser, which needs ``bounds``.

    Examples
    --------
    >>> import scipy.optimize
    >>> from ipog_mvmo import scipy_method
    >>> scipy.optimize.minimize(
    ...     scipy.optimize.rosen,
    ...     x0=[-1.0, 2.0],
    ...     bounds=[(-5, 5)] * 2,
    ...     method=scipy_method("auto"),
    ...     options={"max_evals": 2000, "rng": 1},
    ... ).x.round(4)
    array([1., 1.])
    """
    find_algorithm(method)  # A misspelt name fails here, where it was typed.
    return partial(_through_scipy, method)


def _through_scipy(
    method: Method, /, fun: UserCallable, x0: ArrayLike, bounds: Any = None, **given: Any
) -> OptimizeResult:
    for unused in ("hess", "hessp", "tol"):
        if given.pop(unused, None) is not None:
            warnings.warn(f"{method} does not use {unused}.", OptimizeWarning, stacklevel=3)
    limits = check_bounds(bounds, x0)
    if np.shape(x0) == (len(limits),):
        x0 = np.clip(x0, *limits.T)  # As SciPy's own methods do; basinhopping steps outside.
    keywords = set(minimize.__kwdefaults__ or ()) - {"options"}
    arguments = {name: given.pop(name) for name in keywords & given.keys()}
    result = minimize(fun, limits, method, x0=x0, options=given, **arguments)
    if arguments.get("disp"):
        print(f"{result.message} The lowest of {result.nfev} values is {result.fun}.")
    return result
