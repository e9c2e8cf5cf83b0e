"""A function's units and precision, for the algorithms that have fixed tolerances or steps."""

import sys
from typing import NamedTuple

FORWARD_STEP = 1 / (1 << 27)  # About the square root of a double's precision.
NOT_CALLED = sys.float_info.max  # The cost where `keep_feasible` forbids calling the function.


class Calibration(NamedTuple):
    """An objective's scale and precision. Steps are shares of the bounds' width."""

    factor: float = 1.0  # The algorithm sees the values times this power of two.
    relative_noise: float = sys.float_info.epsilon
    absolute_noise: float = 0.0  # Of the values that the algorithm sees.
    forward_step: float = FORWARD_STEP
    min_step: float = 1e-11  # Of central differences.
    max_step: float = 1e-5
    infeasible: float = 1e30  # Algorithms see this times 1 + the violation, in place of the cost.
