"""A function's units and precision, for the algorithms that have fixed tolerances or steps."""

import sys
from typing import NamedTuple

FORWARD_STEP = 1 / (1 << 27)  # About the square root of a double's precision.


class Calibration(NamedTuple):
    """The defaults suit a function in double precision. Steps are in widths of the box."""

    factor: float = 1.0  # The algorithm sees the values times this power of two.
    relative_noise: float = sys.float_info.epsilon
    absolute_noise: float = 0.0  # Of the values that the algorithm sees.
    forward_step: float = FORWARD_STEP
    least_step: float = 1e-11  # Of central differences.
    longest_step: float = 1e-5
