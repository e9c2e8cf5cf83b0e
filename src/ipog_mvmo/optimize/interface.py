"""`minimize`, and the same as a `method=` of scipy.optimize.minimize (docs/minimize.md)."""

import contextlib
import inspect
import math
import warnings
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds, OptimizeResult, OptimizeWarning

from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.benchmarks.steps.compiled_function import CompiledFunction
from ipog_mvmo.evaluation.bounds import check_bounds
from ipog_mvmo.evaluation.checkpoints import EVALUATIONS_PER_DIM
from ipog_mvmo.evaluation.evaluators import Evaluator
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.user_function import UserCallable, UserFunction
from ipog_mvmo.optimize.arguments import check_x0, find_algorithm
from ipog_mvmo.optimize.calibrate import run_calibrated
from ipog_mvmo.optimize.parallel import WorkersArgument, parallel_map

_ENDINGS = {
    "budget": (0, "The budget of evaluations was used up."),
    "finished": (0, "The algorithm finished within its budget."),
    "never finite": (1, "The function was not finite at any point that was tried."),
    "maxiter": (2, "The maximum number of iterations was reached."),
    "callback": (99, "The callback stopped the run."),  # SciPy's status for this
}


def minimize(
    fun: UserCallable,
    bounds: Bounds | ArrayLike,
    method: str | Path = "ipog-mvmo",
    *,
    args: Any = (),
    x0: ArrayLike | None = None,
    jac: UserCallable | bool | None = None,
    max_evals: float | None = None,
    maxiter: int | None = None,
    rng: np.random.Generator | np.random.SeedSequence | int | None = None,
    callback: UserCallable | None = None,
    vectorized: bool = False,
    options: Mapping[str, Any] | None = None,
    workers: WorkersArgument = 1,
    calibrate: bool = True,
) -> OptimizeResult:
    """Search within bounds for the global minimum of a function.

    Parameters
    ----------
    fun : callable
        ``fun(x, *args)`` returns a real scalar. NaN, masked values and infinities count as worse
        than any finite value. A Numba or benchmark function is called from compiled code.
    bounds : scipy.optimize.Bounds or sequence of (lower, upper)
        Finite bounds for at most 1,000 variables. Equal bounds fix a variable.
    method : str or path
        A built-in algorithm, or a plug-in's file. We recommend ``"auto"``. The others are
        ``"ipog-mvmo"``, ``"l-shade"``, ``"jso"``, ``"l-srtde"``, ``"shade"``, ``"nbipop-acma"``,
        ``"mvmo"``, ``"mvmo-sh"``, ``"pvade"``, ``"yypo"``, ``"de"``, ``"pso"``, ``"gwo"``
        and ``"woa"``.
    args : tuple, optional
        Further arguments of `fun` and `jac`.
    x0 : array_like, optional
        Evaluated first, exactly as given, and then used as the first starting point.
    jac : callable or True, optional
        The gradient ``jac(x, *args)``, or True if `fun` returns ``(value, gradient)``. It replaces
        finite differences. Methods that take none never call it.
    max_evals : int, optional
        The budget, finite differences included. Default: 10,000 for each variable.
    maxiter : int, optional
        The most iterations. Most methods count generations, and ``"ipog-mvmo"`` counts the children
        of its last phase. Default: no limit.
    rng : int or numpy.random.Generator, optional
        The same seed gives the same result. Global random state is not used.
    callback : callable, optional
        ``callback(intermediate_result)`` or ``callback(xk)``, called with the best point after each
        iteration, descent or sweep. Raising StopIteration, or returning True, ends the run.
    vectorized : bool, optional
        `fun` takes a (D, S) array, one point in each column, and returns S values.
    options : dict, optional
        The method's settings. ``ipog-mvmo list METHOD`` describes them.
    workers : int or map-like callable, optional
        The number of processes that share each batch of points, or -1 for all cores. The result
        does not depend on it, unless `fun` draws random numbers.
    calibrate : bool, optional
        Adapt tolerances and finite differences if the first values are tiny, huge, far from zero or
        coarsely rounded.

    Returns
    -------
    scipy.optimize.OptimizeResult
        The best point ``x`` and its value ``fun``, with ``nfev``, ``njev``, ``nit``, ``message``,
        and ``phases``: the name, evaluations and best value at the end of each phase. ``success``
        is true if ``status`` is 0: the budget was used or the method finished, which does not prove
        the minimum global. Status 1 means that `fun` was never finite, 2 that `maxiter` was
        reached, and 99 that the callback stopped the run.

    Raises
    ------
    KeyboardInterrupt
        On Ctrl-C, with the best point so far as its attribute ``result``. An exception from `fun`
        carries it too, unless it has a ``result`` of its own.

    Examples
    --------
    >>> from scipy.optimize import rosen
    >>> from ipog_mvmo import minimize
    >>> minimize(rosen, [(-5, 5)] * 3, "auto", max_evals=3000, rng=1).x.round(4)
    array([1., 1., 1.])
    """
    algorithm = find_algorithm(method)
    if not isinstance(options, Mapping | None):
        raise TypeError(f"options must be a dict, not {options!r}.")
    settings = algorithm.resolve_options(options or {})
    limits = check_bounds(bounds, x0)
    budget = EVALUATIONS_PER_DIM * len(limits) if max_evals is None else max_evals
    function = UserFunction(fun, jac, args, vectorized, len(limits))
    if isinstance(fun, CompiledFunction) and fun.dim != len(limits):
        raise ValueError(f"{fun!r} has {fun.dim} variables, but the bounds have {len(limits)}.")
    is_plain = jac is not True and isinstance(args, tuple) and not args
    is_plain &= type(fun).__call__ is CompiledFunction.__call__  # A subclass may change it.
    compiled = fun.evaluator if isinstance(fun, CompiledFunction) and is_plain else None
    generator = np.random.default_rng(rng)
    max_iterations = (
        math.inf if maxiter is None else Option(1, at_least=1).check("maxiter", maxiter)
    )
    with parallel_map(workers, fun, function.args) as spread:
        evaluator = compiled or function.evaluator(spread)
        objective = Objective(
            evaluator,
            limits,
            budget=Option(1, at_least=1).check("max_evals", budget),
            starts=generator,
            x0=None if x0 is None else check_x0(x0, limits),
            gradient=function.gradient if function.has_gradient else None,
            callback=_stopping_rule(callback, max_iterations),
        )
        run = algorithm.run
        if calibrate and not isinstance(fun, CompiledFunction):
            run = partial(run_calibrated, algorithm, has_gradient=function.has_gradient)
        try:
            outcome = run(objective, settings, generator)
        except (Exception, KeyboardInterrupt) as error:
            _attach(error, _best_when_interrupted(objective, evaluator))
            raise
    is_cut = outcome.stop == "callback" and outcome.iterations >= max_iterations
    stop = "maxiter" if is_cut else outcome.stop
    status, message = _ENDINGS[stop if math.isfinite(outcome.value) else "never finite"]
    return OptimizeResult(
        _best_so_far(objective),
        njev=function.gradient_calls,
        success=status == 0,
        status=status,
        message=message,
        phases=outcome.phases,
    )


def scipy_method(method: str | Path = "ipog-mvmo") -> Callable[..., OptimizeResult]:
    """Return an algorithm as a ``method=`` of `scipy.optimize.minimize`.

    SciPy's ``options`` then holds the method's options, and those keywords of `minimize` that SciPy
    lacks. An ``x0`` outside the bounds is moved onto them, so the method works inside
    ``basinhopping``. ``tol``, ``hess`` and ``hessp`` give a warning.

    Parameters
    ----------
    method : str or path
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
    method: str | Path, /, fun: UserCallable, x0: ArrayLike, bounds: Any = None, **given: Any
) -> OptimizeResult:
    if given.pop("constraints", None):
        raise ValueError(f"{method} handles bounds, but no other constraints.")
    for unused in ("hess", "hessp", "tol"):
        if given.pop(unused, None) is not None:
            warnings.warn(f"{method} does not use {unused}.", OptimizeWarning, stacklevel=3)
    limits = check_bounds(bounds, x0)
    if np.shape(x0) == (len(limits),):
        x0 = np.clip(x0, *limits.T)  # As SciPy's own methods do; basinhopping steps outside.
    ours = ("args", "jac", "callback", "max_evals", "maxiter", "rng", "vectorized")
    arguments = {name: given.pop(name) for name in (*ours, "workers", "calibrate") if name in given}
    displays = given.pop("disp", False)
    result = minimize(fun, limits, method, x0=x0, options=given, **arguments)
    if displays:
        print(f"{result.message} The lowest of {result.nfev} values is {result.fun}.")
    return result


def _best_so_far(objective: Objective) -> OptimizeResult:
    return OptimizeResult(
        x=objective.best_x,
        fun=objective.best_value,
        nfev=objective.evaluations,
        nit=objective.iterations,
    )


def _attach(error: BaseException, best: OptimizeResult) -> None:
    if best.nfev:
        if isinstance(getattr(error, "result", best), OptimizeResult):  # Not if it has its own.
            vars(error)["result"] = best
        error.add_note(f"The best so far, kept as `result`: {best.fun} at {best.x.tolist()}")


def _best_when_interrupted(objective: Objective, evaluator: Evaluator) -> OptimizeResult:
    """Return the best point so far, including the batch that was under way."""
    best = _best_so_far(objective)
    for x, value in getattr(evaluator, "unfinished", ()):
        if not best.nfev or (math.isfinite(value) and not -math.inf < best.fun <= value):
            best.update(x=x, fun=value)
        best.nfev += 1
    return best


def _stopping_rule(
    callback: UserCallable | None, max_iterations: float
) -> Callable[[Objective], bool] | None:
    wants_to_stop = None if callback is None else _adapt_callback(callback)
    if max_iterations == math.inf:
        return wants_to_stop
    return lambda run: (
        bool(wants_to_stop and wants_to_stop(run)) or run.iterations >= max_iterations
    )


def _adapt_callback(callback: UserCallable) -> Callable[[Objective], bool]:
    """Wrap a callback. As in SciPy, the name of its parameter decides what it is given."""
    if not callable(callback):
        raise TypeError(f"callback must be callable, not {callback!r}.")
    wants_result = False
    with contextlib.suppress(ValueError):  # Some built-in functions have no signature.
        wants_result = set(inspect.signature(callback).parameters) == {"intermediate_result"}

    def should_stop(objective: Objective) -> bool:
        try:
            if wants_result:
                answer = callback(intermediate_result=_best_so_far(objective))
            else:
                answer = callback(objective.best_x)
        except StopIteration:
            return True
        return answer is True or answer is np.True_

    return should_stop
