"""`minimize` (docs/minimize.md)."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds, OptimizeResult

from ipog_mvmo.algorithms import Method, find_algorithm
from ipog_mvmo.evaluation.user_function import UserCallable
from ipog_mvmo.optimize.parallel import WorkersArgument
from ipog_mvmo.optimize.solver import Solver


def minimize(
    fun: UserCallable,
    bounds: Bounds | ArrayLike | Mapping[str, Any],
    method: Method = "auto",
    *,
    args: Any = (),
    x0: ArrayLike | Mapping[str, Any] | None = None,
    jac: UserCallable | bool | None = None,
    max_evals: float | None = None,
    maxiter: int | None = None,
    rng: np.random.Generator | np.random.SeedSequence | int | None = None,
    callback: UserCallable | None = None,
    vectorized: bool = False,
    options: Mapping[str, Any] | None = None,
    workers: WorkersArgument = 1,
    calibrate: bool = True,
    constraints: Any = (),
    integrality: ArrayLike | None = None,
    polish: bool = True,
    target: float | None = None,
    max_time: float | None = None,
    timeout: float | None = None,
    patience: int | None = None,
    disp: bool = False,
    log: str | os.PathLike[str] | None = None,
) -> OptimizeResult:
    """Search within bounds for the global minimum of a function.

    Parameters
    ----------
    fun : callable
        ``fun(x, *args)`` returns a real scalar. NaN, masked values and infinities count as worse
        than any finite value. A Numba or benchmark function is called from compiled code.
    bounds : scipy.optimize.Bounds, sequence of (lower, upper), or dict
        Finite bounds for at most 1,000 variables. Equal bounds fix a variable. A dict has a `Real`,
        an `Integer` or a `Choice` for each name, and then every point is a dict with those names.
    method : str, path or callable
        A built-in algorithm, a plug-in's file, or a function ``solve(problem, rng)``. The default,
        ``"auto"``, may improve with a release.
        The others are ``"auto-v1"``, ``"ipog-mvmo"``, ``"l-shade"``, ``"jso"``,
        ``"l-srtde"``, ``"shade"``, ``"nbipop-acma"``, ``"mvmo"``, ``"mvmo-sh"``, ``"pvade"``,
        ``"yypo"``, ``"de"``, ``"pso"``, ``"gwo"`` and ``"woa"``.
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
        ``callback(intermediate_result)``, ``callback(xk)`` or ``callback(xk, convergence)``, called
        with the best point after each iteration, descent or sweep. ``convergence`` is the share of
        the budget that is used. Raising StopIteration, or returning True, ends the run.
    vectorized : bool, optional
        `fun` takes a (D, S) array, one point in each column, and returns S values.
    options : dict, optional
        The method's settings. ``ipog-mvmo list METHOD`` describes them.
    workers : int or map-like callable, optional
        The number of processes that share each batch of points, or -1 for all cores. With a small
        budget ``"auto"`` makes batches of this size. No other result depends on it, unless `fun`
        draws random numbers. A process that dies costs one evaluation, and a warning names it.
    calibrate : bool, optional
        Adapt tolerances and finite differences if the first values are tiny, huge, far from zero or
        coarsely rounded.
    constraints : NonlinearConstraint, LinearConstraint, Bounds, or a sequence of them, optional
        As in `scipy.optimize.differential_evolution`, except that `fun` is called at infeasible
        points too. Where one with ``keep_feasible=True`` is violated, neither `fun`, `jac` nor a
        further constraint is called. An equality holds within 1e-8, or in proportion if its values
        are tiny or huge. A value of NaN is infeasible. Constraints get no `args`, and their
        Jacobians are not used.
    integrality : array_like of bool, optional
        Which variables take only the integers within their bounds.
    polish : bool, optional
        With constraints or integers, keep a tenth of the budget, and at least 100 evaluations for
        each variable, for a final interior point solve. ``"auto"`` has its own, and ignores this.
    target : float, optional
        Stop with success at the first feasible value at or below this.
    max_time : float, optional
        Stop after this many seconds, once the evaluations under way have ended.
    timeout : float, optional
        End an evaluation after this many seconds, with the programs that it started, and count it
        as failed. `fun` then runs in another process.
    patience : int, optional
        Stop after this many evaluations in a row without a better point.
    disp : bool, optional
        Show a progress bar with the evaluations, the best value and the time left.
    log : str or path, optional
        Append each evaluation to this CSV. The same call with the same log checks with two
        evaluations that `fun` has not changed, replays the log, and goes on to the result of an
        unbroken run. With a larger `max_evals` it goes on from all that the log holds.

    Returns
    -------
    scipy.optimize.OptimizeResult
        The best point ``x`` and its value ``fun``, with ``nfev``, ``njev``, ``nit`` and
        ``message``. ``nonfinite`` counts the evaluations without a finite value, and ``maxcv`` is
        the greatest violation of a constraint; ``constr`` has them all. ``phases`` has the name,
        evaluations and best value at the end of each phase. ``success`` does not prove the minimum
        global. It is true if ``status`` is 0, and the other values mean:

        - 1: `fun` was never finite at a feasible point.
        - 2: `maxiter` was reached.
        - 3: `max_time` was reached.
        - 4: no point was feasible, and ``x`` is the least violating one.
        - 5: `fun` stopped giving finite values, as in an outage of a simulator.
        - 6: the feasible values are too large beside the infeasible ones.
        - 99: the callback stopped the run.

    Raises
    ------
    KeyboardInterrupt
        On Ctrl-C, with the best point so far as its attribute ``result``. An exception from `fun`
        carries it too, unless it has a ``result`` of its own.

    Examples
    --------
    >>> from scipy.optimize import rosen
    >>> from ipog_mvmo import minimize
    >>> minimize(rosen, [(-5, 5)] * 3, max_evals=3000, rng=1).x.round(4)
    array([1., 1., 1.])
    """
    return Solver(
        fun,
        bounds,
        find_algorithm(method),
        args=args,
        x0=x0,
        jac=jac,
        max_evals=max_evals,
        maxiter=maxiter,
        rng=rng,
        callback=callback,
        vectorized=vectorized,
        options=options,
        workers=workers,
        calibrate=calibrate,
        constraints=constraints,
        integrality=integrality,
        polish=polish,
        target=target,
        max_time=max_time,
        timeout=timeout,
        patience=patience,
        disp=disp,
        log=log,
    ).solve()
