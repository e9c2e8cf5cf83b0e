"""One call of `minimize`: its checked arguments, and the run."""

import math
import os
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numba.extending import is_jitted
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from ipog_mvmo.algorithms import Algorithm
from ipog_mvmo.algorithms.options import Option, as_json
from ipog_mvmo.benchmarks.steps.compiled_function import CompiledFunction
from ipog_mvmo.evaluation.checkpoints import EVALUATIONS_PER_DIM
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.rescaled import Rescaled
from ipog_mvmo.evaluation.scales import Scales
from ipog_mvmo.evaluation.user_constraints import check_constraints
from ipog_mvmo.evaluation.user_function import (
    MappedEvaluator,
    PointMapper,
    Receiver,
    UserCallable,
    UserFunction,
)
from ipog_mvmo.numerics.fingerprint import digest
from ipog_mvmo.numerics.memory import Array
from ipog_mvmo.optimize.calibrate import run_calibrated
from ipog_mvmo.optimize.compiling import compiling, later_phases
from ipog_mvmo.optimize.log_file import LogFile
from ipog_mvmo.optimize.monitor import Monitor, check_limits
from ipog_mvmo.optimize.parallel import WorkersArgument, count_workers, parallel_map
from ipog_mvmo.optimize.polish import evaluations_to_polish, polish
from ipog_mvmo.optimize.progress import ProgressBar
from ipog_mvmo.optimize.replay import OtherPath
from ipog_mvmo.optimize.results import attach_best, best_so_far, final_result
from ipog_mvmo.optimize.space import space_of
from ipog_mvmo.optimize.stopping import StoppingRule

_COUNT = Option(1, at_least=1)


def check_budget(max_evals: object, dim: int) -> int:
    """Return the budget that a user gives, or the default."""
    return int(
        _COUNT.check("max_evals", EVALUATIONS_PER_DIM * dim if max_evals is None else max_evals)
    )


def _on_scales(
    solve: UserCallable, scales: Scales, objective: Objective, /, *rest: Any, **options: Any
) -> None:
    solve(Rescaled(objective, scales), *rest, **options)


class Solver:
    """Takes the arguments of `minimize`, and checks them before anything is evaluated."""

    def __init__(
        self,
        fun: UserCallable,
        bounds: Any,
        algorithm: Algorithm,
        *,
        args: Any,
        x0: Any,
        jac: UserCallable | bool | None,
        max_evals: float | None,
        maxiter: int | None,
        rng: Any,
        callback: UserCallable | None,
        vectorized: bool,
        options: Mapping[str, Any] | None,
        workers: WorkersArgument,
        calibrate: bool,
        constraints: Any,
        integrality: ArrayLike | None,
        polish: bool,
        target: float | None,
        max_time: float | None,
        timeout: float | None,
        patience: int | None,
        disp: bool,
        log: str | os.PathLike[str] | None,
    ) -> None:
        if not isinstance(options, Mapping | None):
            raise TypeError(f"options must be a dict, not {options!r}.")
        if options and algorithm.is_adaptive:
            raise ValueError('The method "auto" has no options. Name another, such as "ipog-mvmo".')
        if callable(polish):
            raise TypeError("polish must be True or False. Call your own solver on the result.")
        self._algorithm, self._options = algorithm, algorithm.resolve_options(options or {})
        self._space = space = space_of(bounds, integrality, x0)
        self._x0, dim = None if x0 is None else space.numbers(x0), len(space.bounds)
        if isinstance(fun, CompiledFunction) and fun.dim != dim:
            raise ValueError(f"{fun!r} has {fun.dim} variables, but the bounds have {dim}.")
        self._budget = check_budget(max_evals, dim)
        checked = [
            each if each.is_linear else each._replace(function=space.adapt(each.function))
            for each in check_constraints(constraints, dim)
        ]
        self._function = UserFunction(
            space.adapt(fun),
            space.bounds,
            checked,
            jac=space.adapt(jac) if callable(jac) else jac,
            args=args,
            vectorized=vectorized,
            in_order=space.gradient,
        )
        best = partial(best_so_far, function=self._function, space=space)
        self._rule = StoppingRule(callback, maxiter, best)
        self._patience = math.inf if patience is None else _COUNT.check("patience", patience)
        self._timeout = None if timeout is None else Option(1.0, above=0).check("timeout", timeout)
        self._target, self._deadline = check_limits(target, max_time)
        self._rng, self._is_seeded = np.random.default_rng(rng), rng is not None
        self._calibrate, self._polish, self._disp = bool(calibrate), bool(polish), disp
        self._log = None if log is None else LogFile(log, space)
        self._workers_argument = workers
        self._monitor: Monitor | None = None
        self._outage_checks, self._retraces = 0, True

    def solve(self) -> OptimizeResult:
        """Make the run."""
        with ExitStack() as stack:
            self._prepare(stack)
            self._objective = objective = Objective(
                self._evaluator(),
                self._space.bounds,
                budget=self._budget,
                starts=self._rng,
                x0=self._x0,
                gradient=self._function.gradient if self._function.has_gradient else None,
                callback=self._rule if self._rule.is_needed else None,
                on_failures=self._stop_in_an_outage,
                steps=self._space.steps,
                workers=count_workers(self._workers_argument),
                **self._space.kinds,
            )
            if self._algorithm.is_adaptive and self._is_worth_a_cache():
                objective.remember()
            try:
                try:
                    if not self._retraces:
                        raise OtherPath
                    self._search_and_polish()
                except OtherPath:
                    self._go_on_from_the_log()
            except (Exception, KeyboardInterrupt) as error:
                attach_best(error, objective, self._function, self._space)
                raise
        surplus = self._monitor.surplus if self._monitor else 0
        return final_result(objective, self._function, self._space, self._outage_checks + surplus)

    def _is_worth_a_cache(self) -> bool:
        """Compiled functions are too quick for one, and a gradient needs its point's call."""
        fun = self._function.fun
        is_compiled = isinstance(fun, CompiledFunction) or is_jitted(fun)
        return not (is_compiled or self._function.has_gradient)

    def _prepare(self, stack: ExitStack) -> None:
        """Open the log, the workers and the progress bar."""
        if self._log:
            self._match(stack.enter_context(self._log))
        is_watched = bool(self._log or self._disp)
        is_watched |= any(map(math.isfinite, (self._target, self._deadline, self._patience)))
        is_plain = not (self._function.constraints or np.any(self._space.steps))
        later = later_phases(len(self._space.bounds), self._budget, is_plain)
        stack.enter_context(compiling(self._disp, later if self._algorithm.is_adaptive else []))
        self._workers: PointMapper | None = stack.enter_context(
            parallel_map(
                self._workers_argument,
                self._function.at_point,
                self._space,
                is_watched,
                self._deadline,
                self._timeout,
            )
        )
        bar = ProgressBar(self._budget, self._deadline) if self._disp else None
        if bar:
            stack.enter_context(closing(bar))
        if is_watched:
            limits = self._target, self._deadline
            self._monitor = Monitor(
                self._function, self._workers, *limits, bar, self._log, self._patience
            )

    def _match(self, log: LogFile) -> None:
        """Take the log's seed if none was given, and refuse a log of another call."""
        if not self._is_seeded and log.settings.get("rng") is not None:
            self._rng = np.random.default_rng(log.settings["rng"])
        function, generator = self._function, self._rng.bit_generator
        entropy = getattr(generator.seed_seq, "entropy", None)
        takes_jac = function.has_gradient and not function.returns_gradient
        limits = [f"{c.lower.tolist()} to {c.upper.tolist()}" for c in function.constraints]
        if log.rows and "method" not in log.settings:  # An Optimizer wrote it, in any order.
            log.expect({"constraints": limits})
            self._retraces = False
            return
        method = {"method": self._algorithm.name, "options": as_json(self._options)}
        # The same call had another default method when 0.4.0 wrote its log.
        is_former = log.settings.get("method") == "ipog-mvmo" and not log.has_checksums
        is_former &= self._algorithm.is_adaptive
        self._retraces = log.fitting_budget(self._budget) == self._budget and not is_former
        log.expect(
            {
                **({} if is_former else method),
                "constraints": limits,
                "x0": None if self._x0 is None else self._x0.tolist(),
                "max_evals": log.fitting_budget(self._budget),
                "jac": "function" if takes_jac else function.returns_gradient,
                "polish": self._polish,
                "calibrate": self._calibrate,
                "rng": int(entropy) if isinstance(entropy, int | np.integer) else None,
                "rng_state": digest(str(generator.state)),
            }
        )

    def _evaluator(self) -> Any:
        """Return the fastest evaluator that does all that was asked for."""
        function, fun = self._function, self._function.fun
        if self._monitor:
            return MappedEvaluator(function, partial(self._map_through, self._monitor))
        is_plain = not (function.args or function.constraints or function.returns_gradient)
        is_plain &= type(fun).__call__ is CompiledFunction.__call__  # A subclass may change it.
        if is_plain and isinstance(fun, CompiledFunction):
            return fun.evaluator
        if self._workers:
            return MappedEvaluator(function, function.mapper(self._workers))
        return function.evaluator()

    def _map_through(self, monitor: Monitor, points: Sequence[Array], receive: Receiver) -> None:
        monitor.map(self._objective, points, receive)

    def _search_and_polish(self) -> None:
        objective, function = self._objective, self._function
        is_polished = self._polish and objective.feasibility is not None
        is_polished &= not self._algorithm.handles_constraints
        adapts = self._calibrate and not isinstance(function.fun, CompiledFunction)
        algorithm, scales = self._algorithm, Scales(objective, guesses=False)
        if len(scales.scaled) and not algorithm.is_adaptive:
            algorithm = replace(algorithm, solve=partial(_on_scales, algorithm.solve, scales))
        kept = evaluations_to_polish(objective) if is_polished else 0
        with objective.share(objective.remaining - kept):
            arguments = objective, self._options, self._rng, function
            run_calibrated(algorithm, *arguments, adapts_algorithm=adapts)
        if is_polished:
            self._rule.max_iterations = math.inf
            polish(objective, scales)

    def _go_on_from_the_log(self) -> None:
        """Count the rest of a log that the algorithm cannot retrace, and restart from its best.

        That follows a larger budget, an outage in the middle of a log, or a change to `auto`.
        """
        objective = self._objective
        assert self._monitor and self._monitor.replay
        objective.count_interrupted_batch()
        objective.watch(None)
        objective.evaluate(self._monitor.replay.renumber(objective.evaluations + 1))
        if objective.running:
            objective.x0 = None
            # Or it would draw the logged points again.
            self._rng = np.random.default_rng(
                [int(self._rng.integers(2**62)), objective.evaluations]
            )
            objective.draw_starts_from(self._rng)
            objective.start_next_at(objective.best_in_unit_cube)
            self._search_and_polish()

    def _stop_in_an_outage(self, objective: Objective) -> None:
        """Tell an outage from a region without values, by evaluating the best point again."""
        if not (self._monitor and self._monitor.is_replaying) and objective.set_aside():
            self._outage_checks += 1
            if self._function.evaluate_aside(objective.best_x, self._workers).has_failed:
                objective.end("outage")
