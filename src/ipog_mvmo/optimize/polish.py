"""Follow a search of a constrained or discrete problem with a local solve."""

from ipog_mvmo.algorithms.local.local_solves import solve_from_the_best
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.evaluation.rescaled import Rescaled
from ipog_mvmo.evaluation.scales import Scales

_SHARE, _PER_DIM = 0.1, 100  # Whichever is more, but at most half the budget.


def evaluations_to_polish(objective: Objective) -> int:
    """Return how much of the budget the search must leave."""
    budget = objective.remaining
    return min(max(int(_SHARE * budget), _PER_DIM * objective.dim), budget // 2)


def polish(objective: Objective, scales: Scales) -> None:
    """Spend the rest of the budget on an interior point solve from the best point."""
    if objective.stop == "maxiter":  # As in SciPy, the polish still follows.
        objective.resume()
    objective.watch(None)  # It is too late to calibrate the search.
    with objective.share(objective.remaining, phase="polish"):
        if objective.running:
            solve_from_the_best(Rescaled(objective, scales) if len(scales.scaled) else objective)
