"""The rule by which a population stops early, in favour of another search."""

from ipog_mvmo.evaluation.tally import Tally, noise
from ipog_mvmo.numerics.compiler import inline

_MAX_GAIN_IN_SPREADS = 100.0  # A population seldom gains this many times the spread of its values.


@inline
def cannot_beat_best(tally: Tally, low: float, high: float) -> bool:
    """Return whether values from `low` to `high` have converged too far to beat the best so far.

    Equal values have not: they may lie on a plateau.
    """
    if tally.has_constraints and low >= tally.infeasible * tally.factor:
        return False  # These are violations, which cannot be compared with a cost.
    spread = max(high - low - 4.0 * noise(tally, low), 0.0)
    return bool(low < high and low - tally.best * tally.factor >= _MAX_GAIN_IN_SPREADS * spread)
