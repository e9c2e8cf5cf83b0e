"""The user's callback and the limit on iterations."""

import inspect
import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import OptimizeResult

from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.user_function import UserCallable

Best = Callable[[Objective], OptimizeResult]


class StoppingRule:
    """The objective's callback, which returns the reason to stop, if there is one."""

    def __init__(self, callback: UserCallable | None, maxiter: object, best: Best) -> None:
        self._call = None if callback is None else _adapt_callback(callback, best)
        self.max_iterations = (
            math.inf if maxiter is None else Option(1, at_least=1).check("maxiter", maxiter)
        )
        self.is_needed = callback is not None or maxiter is not None

    def __call__(self, objective: Objective) -> str:
        try:
            answer = self._call and self._call(objective)
        except StopIteration:
            answer = True
        if objective.iterations >= self.max_iterations:
            return "maxiter"
        return "callback" if answer is True or answer is np.True_ else ""


def _adapt_callback(callback: UserCallable, best: Best) -> Callable[[Objective], object]:
    """Wrap a callback. As in SciPy, its parameters decide what it is given."""
    if not callable(callback):
        raise TypeError(f"callback must be callable, not {callback!r}.")
    try:
        signature = inspect.signature(callback)
    except ValueError:  # Some built-in functions have none.
        return lambda objective: callback(best(objective).x)
    if set(signature.parameters) == {"intermediate_result"}:
        return lambda objective: callback(intermediate_result=best(objective))
    if _takes(signature, 1) and "convergence" not in signature.parameters:
        return lambda objective: callback(best(objective).x)
    if _takes(signature, 2):
        return lambda objective: callback(best(objective).x, _share_used(objective))
    raise TypeError(
        f"callback must take (intermediate_result), (xk) or (xk, convergence), not {signature}."
    )


def _takes(signature: inspect.Signature, count: int) -> bool:
    try:
        signature.bind(*range(count))
    except TypeError:
        return False
    return True


def _share_used(objective: Objective) -> float:
    return objective.evaluations / (objective.budget or math.inf)
