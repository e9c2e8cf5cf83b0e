"""`Optimizer`: the caller evaluates the points (docs/minimize.md)."""

import math
import os
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from typing import Any, Self

import numpy as np
from scipy.optimize import OptimizeResult

from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.algorithms.surrogate.search import Search
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.returned_values import as_scalar
from ipog_mvmo.evaluation.user_function import Evaluation, UserFunction
from ipog_mvmo.numerics.memory import Array
from ipog_mvmo.optimize.log_file import LogFile, Row
from ipog_mvmo.optimize.results import final_result
from ipog_mvmo.optimize.solver import check_budget
from ipog_mvmo.optimize.space import space_of


class Optimizer:
    """The model-based search of ``"auto"``, for a loop of your own.

    Parameters
    ----------
    space : dict or sequence of (lower, upper)
        As the bounds of `minimize`.
    max_evals : int, optional
        The budget, logged evaluations included. Default: 10,000 for each variable.
    rng : int or numpy.random.Generator, optional
        The same seed and the same order of calls give the same points.
    log : str or path, optional
        Append each told value to this CSV, and go on from all that it holds. Nothing can check
        here that the function is still the same.

    Examples
    --------
    >>> from ipog_mvmo import Optimizer, Real
    >>> with Optimizer({"k": Real(1e-3, 1e3, log=True)}, max_evals=40, rng=1) as optimizer:
    ...     while points := optimizer.ask(4):
    ...         optimizer.tell(points, [(point["k"] - 2) ** 2 for point in points])
    >>> round(optimizer.result.x["k"], 1)
    2.0
    """

    def __init__(
        self,
        space: Any,
        *,
        max_evals: float | None = None,
        rng: np.random.Generator | np.random.SeedSequence | int | None = None,
        log: str | os.PathLike[str] | None = None,
    ) -> None:
        self._space = space = space_of(space)
        self._budget, generator = (
            check_budget(max_evals, len(space.bounds)),
            np.random.default_rng(rng),
        )
        self._log, self._value = None if log is None else LogFile(log, space), math.nan
        self._function = UserFunction(lambda _: self._value, space.bounds)
        with ExitStack() as stack:
            rows = stack.enter_context(self._log).rows if self._log else []
            if self._log:
                self._log.expect({"constraints": []})
            # The objective has no budget, so that it takes every value that has been paid for.
            self._objective = Objective(
                self._function.evaluator(),
                space.bounds,
                budget=None,
                starts=generator,
                steps=space.steps,
                **space.kinds,
            )
            if not self._objective.dim:
                raise ValueError("Every variable is fixed, so there is nothing to optimise.")
            self._objective.remember()
            for row in sorted(rows, key=lambda row: row.number):
                self._count(row.x, row.evaluation.value)
            generator = np.random.default_rng([int(generator.integers(2**62)), len(rows)])
            self._search = Search(self._objective, generator, self._budget)
            self._held, self._is_closed = stack.pop_all(), False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Release the log. `result` stays."""
        self._held.close()
        self._is_closed = True

    def ask(self, n: int = 1) -> list[Any]:
        """Return `n` new points, or as many as the budget and the space have left.

        Points that were asked for and not yet told count against the budget.
        """
        self._check_open()
        left = self._budget - self._objective.evaluations - len(self._search.pending)
        points = self._search.propose(min(Option(1, at_least=0).check("n", n), left))
        return [self._space.natural(x) for x in points]

    def tell(self, points: Any, values: Any) -> None:
        """Give the values of points, asked for or not, in any order. NaN or None is a failure."""
        self._check_open()
        if isinstance(points, Mapping) or (values is None or np.isscalar(values)):
            points, values = [points], [values]
        rows = [self._objective.rounded(self._space.numbers(point)) for point in points]
        numbers: Sequence[float] = [math.nan if v is None else as_scalar(v) for v in values]
        if len(rows) != len(numbers):
            raise ValueError(f"There are {len(rows)} points, but {len(numbers)} values.")
        for x, value in zip(rows, numbers, strict=True):
            if self._log:
                self._log.append(Row(self._objective.evaluations + 1, x, Evaluation(value)), 0.0)
            self._count(x, value)
            self._search.pending.pop(x.tobytes(), None)

    @property
    def result(self) -> OptimizeResult:
        """The best point so far, as `minimize` returns it."""
        if not self._objective.evaluations:
            raise ValueError("No value has been told yet.")
        result = final_result(self._objective, self._function, self._space)
        if result.success:
            result.message = f"The best of {result.nfev} evaluations."
        return result

    def _count(self, x: Array, value: float) -> None:
        self._value = value
        self._objective.evaluate(x[None])

    def _check_open(self) -> None:
        if self._is_closed:
            raise ValueError("The optimizer is closed.")
