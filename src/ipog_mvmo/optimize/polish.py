"""Follow a search of a constrained or discrete problem with a local solve."""

from collections.abc import Callable

from ipog_mvmo.algorithms.parts.local_solves import solve_from_the_best
from ipog_mvmo.evaluation import tally
from ipog_mvmo.evaluation.objective import Objective
from ipog_mvmo.optimize.stopping import StoppingRule

_SHARE, _PER_DIM = 0.1, 100  # Whichever is more, but at most half the budget.


def search_and_polish(
    search: Callable[[], object], objective: Objective, rule: StoppingRule
) -> None:
    """Run the search on most of the budget, and an interior point solve on the rest."""
    budget = objective.remaining
    share = max(int(_SHARE * budget), _PER_DIM * objective.dim)
    with objective.holding_back(min(share, budget // 2)):
        search()
    if rule.stop == "maxiter" and objective.remaining:  # As in SciPy, the polish still follows.
        objective.tally["stop"] = tally.RUNNING
    rule.is_polishing = True
    objective.watch(None)  # It is too late to calibrate the search.
    with objective.phase("polish", objective.remaining):
        solve_from_the_best(objective)
