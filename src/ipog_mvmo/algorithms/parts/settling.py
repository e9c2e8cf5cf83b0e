"""When a population may give way to another search."""

from ipog_mvmo.evaluation.tally import Tally, noise
from ipog_mvmo.numerics.compiler import inline

_HOPELESS = 100.0  # A population seldom gains this many times the spread of its values.


@inline
def has_settled(tally: Tally, low: float, high: float) -> bool:
    """Whether values from `low` to `high` have closed in too far to beat the best so far.

    Equal values have not: they may lie on a plateau.
    """
    spread = max(high - low - 4.0 * noise(tally, low), 0.0)
    return bool(low < high and low - tally.best * tally.factor >= _HOPELESS * spread)
