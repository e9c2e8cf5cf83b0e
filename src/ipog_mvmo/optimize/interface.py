"""`minimize` (docs/minimize.md)."""

import os
from collections.abc import Mapping
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds, OptimizeResult

from ipog_mvmo.algorithms.options import Option, as_json
from ipog_mvmo.benchmarks.steps.compiled_function import CompiledFunction
from ipog_mvmo.evaluation.bounds import check_bounds, check_integrality
from ipog_mvmo.evaluation.checkpoints import EVALUATIONS_PER_DIM
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.user_constraints import check_constraints
from ipog_mvmo.evaluation.user_function import MappedEvaluator, UserCallable, UserFunction
from ipog_mvmo.numerics.fingerprint import digest
from ipog_mvmo.optimize.arguments import check_x0, find_algorithm
from ipog_mvmo.optimize.calibrate import run_calibrated
from ipog_mvmo.optimize.compile_notice import compile_notice
from ipog_mvmo.optimize.log_file import LogFile
from ipog_mvmo.optimize.monitor import Monitor
from ipog_mvmo.optimize.parallel import WorkersArgument, parallel_map
from ipog_mvmo.optimize.polish import search_and_polish
from ipog_mvmo.optimize.results import attach_best, final_result
from ipog_mvmo.optimize.stopping import StoppingRule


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
    constraints: Any = (),
    integrality: ArrayLike | None = None,
    polish: bool = True,
    target: float | None = None,
    max_time: float | None = None,
    disp: bool = False,
    log: str | os.PathLike[str] | None = None,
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
        A built-in algorithm, or a plug-in's file. We recommend ``"auto"``, which may improve with a
        release. The others are ``"auto-v1"``, ``"ipog-mvmo"``, ``"l-shade"``, ``"jso"``,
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
    constraints : NonlinearConstraint, LinearConstraint, Bounds, or a sequence of them, optional
        As in `scipy.optimize.differential_evolution`, except that `fun` is called at infeasible
        points too, unless ``keep_feasible=True``. An equality holds within 1e-8. A value of NaN is
        infeasible. Constraints get no `args`, and their Jacobians are not used.
    integrality : array_like of bool, optional
        Which variables take only the integers within their bounds.
    polish : bool, optional
        With constraints or integers, keep a tenth of the budget, and at least 100 evaluations for
        each variable, for a final interior point solve. ``"auto"`` has its own, and ignores this.
    target : float, optional
        Stop with success at the first feasible value at or below this.
    max_time : float, optional
        Stop after this many seconds, once the evaluations under way have ended.
    disp : bool, optional
        Show a progress bar with the evaluations, the best value and the time left.
    log : str or path, optional
        Append each evaluation to this CSV. The same call with the same log replays it without
        calling `fun`, and goes on to the result of an unbroken run.

    Returns
    -------
    scipy.optimize.OptimizeResult
        The best point ``x`` and its value ``fun``, with ``nfev``, ``njev``, ``nit`` and
        ``message``. ``nonfinite`` counts the evaluations without a finite value, and ``maxcv`` is
        the greatest violation of a constraint; ``constr`` has them all. ``phases`` has the name,
        evaluations and best value at the end of each phase. ``success`` does not prove the minimum
        global. It is true if ``status`` is 0, and the other values mean:

        - 1: `fun` was never finite.
        - 2: `maxiter` was reached.
        - 3: `max_time` was reached.
        - 4: no point was feasible, and ``x`` is the least violating one.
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
    >>> minimize(rosen, [(-5, 5)] * 3, "auto", max_evals=3000, rng=1).x.round(4)
    array([1., 1., 1.])
    """
    algorithm = find_algorithm(method)
    if not isinstance(options, Mapping | None):
        raise TypeError(f"options must be a dict, not {options!r}.")
    settings = algorithm.resolve_options(options or {})
    limits, steps = check_bounds(bounds, x0), None
    start = None if x0 is None else check_x0(x0, limits)
    if integrality is not None:
        limits, steps = check_integrality(integrality, limits)
        start = None if start is None else np.clip(start, *limits.T)
    dim = len(limits)
    budget = EVALUATIONS_PER_DIM * dim if max_evals is None else max_evals
    budget = Option(1, at_least=1).check("max_evals", budget)
    function = UserFunction(fun, jac, args, vectorized, dim, check_constraints(constraints, dim))
    if isinstance(fun, CompiledFunction) and fun.dim != dim:
        raise ValueError(f"{fun!r} has {fun.dim} variables, but the bounds have {dim}.")
    rule = StoppingRule(callback, maxiter, function)
    log_file = None if log is None else LogFile(log)
    monitor = Monitor(function, target, max_time, disp, log_file)
    generator = np.random.default_rng(rng)
    if log_file:
        generator, seed = _seed_for(log_file, generator, is_given=rng is not None)
        log_file.expect(
            {
                "method": algorithm.name,
                "options": as_json(settings),
                "bounds": limits.tolist(),
                "integrality": np.flatnonzero(0 if steps is None else steps).tolist(),
                "constraints": [
                    f"{c.lower.tolist()} to {c.upper.tolist()}" for c in function.constraints
                ],
                "x0": None if start is None else start.tolist(),
                "max_evals": budget,
                "jac": "function" if callable(jac) else bool(jac),
                "polish": bool(polish),
                "calibrate": bool(calibrate),
                **seed,
            }
        )

    with (
        closing(monitor),
        compile_notice(always=disp),
        parallel_map(workers, function.at_point, may_stop=monitor.is_needed) as spread,
    ):
        objective = Objective(
            _evaluator(fun, function, spread, monitor),
            limits,
            budget=budget,
            starts=generator,
            x0=start,
            gradient=function.gradient if function.has_gradient else None,
            callback=rule if rule.is_needed else None,
            steps=steps,
        )
        monitor.objective, monitor.budget = objective, int(budget)
        run = algorithm.run
        if calibrate and not isinstance(fun, CompiledFunction):
            run = partial(run_calibrated, algorithm, has_gradient=function.has_gradient)
        search = partial(run, objective, settings, generator)
        try:
            if polish and objective.feasibility and not algorithm.handles_constraints:
                search_and_polish(search, objective, rule)
            else:
                search()
        except (Exception, KeyboardInterrupt) as error:
            attach_best(error, objective, function)
            raise
    return final_result(objective, function, monitor.stop or rule.stop)


def _evaluator(fun: UserCallable, function: UserFunction, spread: Any, monitor: Monitor) -> Any:
    """Return the fastest evaluator that does all that was asked for."""
    if monitor.is_needed:
        return MappedEvaluator(function, partial(monitor.map, function.mapper(spread)))
    is_plain = not (function.args or function.constraints or function.returns_gradient)
    is_plain &= type(fun).__call__ is CompiledFunction.__call__  # A subclass may change it.
    if is_plain and isinstance(fun, CompiledFunction):
        return fun.evaluator
    return MappedEvaluator(function, function.mapper(spread)) if spread else function.evaluator()


def _seed_for(
    log: LogFile, generator: np.random.Generator, is_given: bool
) -> tuple[np.random.Generator, dict[str, Any]]:
    """Return the generator, which is the log's if none was given, and what identifies it."""
    if not is_given and log.settings.get("rng") is not None:
        generator = np.random.default_rng(log.settings["rng"])
    entropy = getattr(generator.bit_generator.seed_seq, "entropy", None)
    seed: dict[str, Any] = {"rng": int(entropy) if isinstance(entropy, int | np.integer) else None}
    return generator, seed | {"rng_state": digest(str(generator.bit_generator.state))}
