"""The user's callback and the limit on iterations."""

import contextlib
import inspect
import math
from collections.abc import Callable

import numpy as np

from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.user_function import UserCallable, UserFunction
from ipog_mvmo.optimize.results import best_so_far


class StoppingRule:
    """The objective's callback. `stop` says why it ended the search."""

    def __init__(
        self, callback: UserCallable | None, maxiter: object, function: UserFunction
    ) -> None:
        self._wants_to_stop = None if callback is None else _adapt_callback(callback, function)
        self._max_iterations = (
            math.inf if maxiter is None else Option(1, at_least=1).check("maxiter", maxiter)
        )
        self.is_needed = callback is not None or maxiter is not None
        self.stop, self.is_polishing = "", False

    def __call__(self, objective: Objective) -> bool:
        wants_to_stop = bool(self._wants_to_stop and self._wants_to_stop(objective))
        is_at_limit = objective.iterations >= self._max_iterations and not self.is_polishing
        if (wants_to_stop or is_at_limit) and objective.can_go_on:
            self.stop = "maxiter" if is_at_limit else "callback"
        return wants_to_stop or is_at_limit


def _adapt_callback(callback: UserCallable, function: UserFunction) -> Callable[[Objective], bool]:
    """Wrap a callback. As in SciPy, the name of its parameter decides what it is given."""
    if not callable(callback):
        raise TypeError(f"callback must be callable, not {callback!r}.")
    wants_result = False
    with contextlib.suppress(ValueError):  # Some built-in functions have no signature.
        wants_result = set(inspect.signature(callback).parameters) == {"intermediate_result"}

    def should_stop(objective: Objective) -> bool:
        try:
            if wants_result:
                answer = callback(intermediate_result=best_so_far(objective, function))
            else:
                answer = callback(objective.best_x)
        except StopIteration:
            return True
        return answer is True or answer is np.True_

    return should_stop
