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
from ipog_mvmo.evaluation.box import check_bounds
from ipog_mvmo.evaluation.checkpoints import EVALUATIONS_PER_DIM
from ipog_mvmo.evaluation.evaluators import Evaluator
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.user_function import Function, UserFunction
from ipog_mvmo.optimize.arguments import check_x0, find_algorithm
from ipog_mvmo.optimize.calibrate import run_calibrated
from ipog_mvmo.optimize.parallel import Workers, spread_over

_ENDINGS = {
    "budget": (0, "The budget of evaluations was used up."),
    "finished": (0, "The algorithm finished within its budget."),
    "never finite": (1, "The function was not finite at any point that was tried."),
    "maxiter": (2, "The most iterations allowed were made."),
    "callback": (99, "The callback stopped the run."),  # SciPy's status for this
}


def minimize(
    fun: Function,
    bounds: Bounds | ArrayLike,
    method: str | Path = "ipog-mvmo",
    *,
    args: Any = (),
    x0: ArrayLike | None = None,
    jac: Function | bool | None = None,
    max_evals: float | None = None,
    maxiter: int | None = None,
    rng: np.random.Generator | np.random.SeedSequence | int | None = None,
    callback: Function | None = None,
    vectorized: bool = False,
    options: Mapping[str, Any] | None = None,
    workers: Workers = 1,
    calibrate: bool = True,
) -> OptimizeResult:
    """Search a box for the global minimum of `fun(x, *args)`.

    Args:
        fun: returns a real scalar. A Numba or CEC function is called without Python.
        bounds: `scipy.optimize.Bounds`, or a finite (lower, upper) pair for each of at most
            1,000 variables. Equal bounds fix a variable.
        method: a built-in algorithm's name (`ipog-mvmo list`), or the path of a plug-in file.
        args: further arguments of `fun` and `jac`.
        x0: evaluated first, and then the first of the starting points.
        jac: the gradient `jac(x, *args)`, or True if `fun` returns (value, gradient). It
            replaces the finite differences of ipog-mvmo; the other algorithms need none.
        max_evals: the most points to evaluate, finite differences included. Default: 10,000 D.
        maxiter: the most iterations. Default: no limit.
        rng: a seed or generator. The same seed gives the same result.
        callback: `callback(intermediate_result)` or `callback(xk)`, called with the best point
            after each iteration. Raising StopIteration, or returning True, ends the run.
        vectorized: `fun` takes a (D, S) array, one point a column, and returns S values.
        options: the algorithm's own settings.
        workers: the number of processes that share each batch of points, -1 for all that are
            allotted, or a function like `map`. The result does not depend on it.
        calibrate: adapt tolerances and finite differences if the first values show that `fun`
            is tiny, huge, far from zero or coarsely rounded.

    Returns:
        The best point `x` and its value `fun`, with `nfev`, `njev`, `nit`, `success`, `status`,
        `message`, and `phases`: the name, evaluations and best value at the end of each phase.

    Raises:
        KeyboardInterrupt: on Ctrl-C, with the best point so far as its attribute `result`. An
            exception from `fun` carries it too, unless it has a `result` of its own.
    """
    algorithm = find_algorithm(method)
    if not isinstance(options, Mapping | None):
        raise TypeError(f"options must be a dict, not {options!r}.")
    settings = algorithm.resolve_options(options or {})
    box = check_bounds(bounds, x0)
    budget = EVALUATIONS_PER_DIM * len(box) if max_evals is None else max_evals
    function = UserFunction(fun, jac, args, vectorized, len(box))
    if isinstance(fun, CompiledFunction) and fun.dim != len(box):
        raise ValueError(f"{fun!r} has {fun.dim} variables, but the bounds have {len(box)}.")
    is_plain = jac is not True and isinstance(args, tuple) and not args
    is_plain &= type(fun).__call__ is CompiledFunction.__call__  # A subclass may change it.
    compiled = fun.evaluator if isinstance(fun, CompiledFunction) and is_plain else None
    generator = np.random.default_rng(rng)
    most_iterations = (
        math.inf if maxiter is None else Option(1, at_least=1).check("maxiter", maxiter)
    )
    with spread_over(workers, fun, function.args) as spread:
        evaluator = compiled or function.evaluator(spread)
        objective = Objective(
            evaluator,
            box,
            budget=Option(1, at_least=1).check("max_evals", budget),
            starts=generator,
            x0=None if x0 is None else check_x0(x0, box),
            gradient=function.gradient if function.has_gradient else None,
            callback=_stopping_rule(callback, most_iterations),
        )
        run = algorithm.run
        if calibrate and not isinstance(fun, CompiledFunction):
            run = partial(run_calibrated, algorithm, has_gradient=function.has_gradient)
        try:
            outcome = run(objective, settings, generator)
        except (Exception, KeyboardInterrupt) as error:
            _attach(error, _best_when_interrupted(objective, evaluator))
            raise
    is_cut = outcome.stop == "callback" and outcome.iterations >= most_iterations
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
    """Return an algorithm as a `method=` of `scipy.optimize.minimize`.

    SciPy's `options` then holds `max_evals`, `maxiter`, `rng`, `vectorized`, `workers`,
    `calibrate`, `disp` and the algorithm's options.
    """
    find_algorithm(method)  # A misspelt name fails here, where it was typed.
    return partial(_through_scipy, method)


def _through_scipy(
    method: str | Path, /, fun: Function, x0: ArrayLike, bounds: Any = None, **given: Any
) -> OptimizeResult:
    if given.pop("constraints", None):
        raise ValueError(f"{method} handles bounds, but no other constraints.")
    for unused in ("hess", "hessp", "tol"):
        if given.pop(unused, None) is not None:
            warnings.warn(f"{method} does not use {unused}.", OptimizeWarning, stacklevel=3)
    box = check_bounds(bounds, x0)
    if np.shape(x0) == (len(box),):
        x0 = np.clip(x0, *box.T)  # As SciPy's own methods do; basinhopping steps outside.
    ours = ("args", "jac", "callback", "max_evals", "maxiter", "rng", "vectorized")
    arguments = {name: given.pop(name) for name in (*ours, "workers", "calibrate") if name in given}
    displays = given.pop("disp", False)
    result = minimize(fun, box, method, x0=x0, options=given, **arguments)
    if displays:
        print(f"{result.message} The least of {result.nfev} values is {result.fun}.")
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
    """The objective has not yet counted the points of the batch that was under way."""
    best = _best_so_far(objective)
    for x, value in getattr(evaluator, "unfinished", ()):
        if not best.nfev or (math.isfinite(value) and not -math.inf < best.fun <= value):
            best.update(x=x, fun=value)
        best.nfev += 1
    return best


def _stopping_rule(
    callback: Function | None, most_iterations: float
) -> Callable[[Objective], bool] | None:
    wants_to_stop = None if callback is None else _adapt_callback(callback)
    if most_iterations == math.inf:
        return wants_to_stop
    return lambda run: (
        bool(wants_to_stop and wants_to_stop(run)) or run.iterations >= most_iterations
    )


def _adapt_callback(callback: Function) -> Callable[[Objective], bool]:
    """As in SciPy, the name of the callback's parameter decides what it is given."""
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
