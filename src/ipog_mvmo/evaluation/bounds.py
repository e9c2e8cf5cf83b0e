"""Check the bounds that a user gives."""

import math
from collections.abc import Iterable, Mapping, Sequence, Sized
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ipog_mvmo.evaluation.tally import MAX_DIM
from ipog_mvmo.numerics.memory import Array

_ROUNDING = 1e-9  # An upper bound this near to a whole number of steps is one of the values.


def check_bounds(bounds: Any, x0: ArrayLike | None = None) -> Array:
    """Return scipy.optimize.Bounds, or pairs from any iterable, as a (D, 2) array."""
    if hasattr(bounds, "lb"):
        # As in SciPy, one pair of numbers stands for every variable of x0.
        repeats = np.size(x0) if x0 is not None and np.size(bounds.lb) == 1 else 1
        bounds = np.tile(np.column_stack([bounds.lb, bounds.ub]), (repeats, 1))
    is_ready = isinstance(bounds, Sequence | Mapping) or hasattr(bounds, "__array__")
    if isinstance(bounds, Iterable) and not is_ready:
        bounds = list(islice(bounds, MAX_DIM + 1))
    if isinstance(bounds, Sized) and len(bounds) > MAX_DIM:
        raise ValueError(f"At most {MAX_DIM:,} variables are supported, not {len(bounds):,}.")

    expected = "bounds must be scipy.optimize.Bounds or one (lower, upper) pair for each variable"
    try:
        limits = np.array(bounds, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{expected}: {error}") from None
    if limits.ndim != 2 or limits.shape[1] != 2 or not len(limits):
        raise ValueError(
            f"{expected}, not {'None' if bounds is None else f'shape {limits.shape}'}."
        )

    for i, (lower, upper) in enumerate(limits.tolist()):
        problems = {
            "must be finite, not inf, NaN or None": not np.isfinite([lower, upper]).all(),
            "are reversed": lower > upper,
            "are further apart than a float can hold": upper - lower == np.inf,
        }
        for problem, found in problems.items():
            if found:
                raise ValueError(f"The bounds of variable {i}, ({lower}, {upper}), {problem}.")
    return limits


def widen(bounds: Array, steps: Array) -> Array:
    """Add half a step at each end, so that rounding gives every value an equal share."""
    margins = np.where(bounds[:, 1] > bounds[:, 0], 0.5 * steps, 0.0)
    return np.column_stack([bounds[:, 0] - margins, bounds[:, 1] + margins])


def check_integrality(integrality: ArrayLike, bounds: Array) -> tuple[Array, Array]:
    """Return the bounds, narrowed to whole numbers for integer variables, and the steps."""
    flags = np.asarray(integrality)
    if flags.ndim > 1 or flags.size not in (1, len(bounds)) or not np.isin(flags, (0, 1)).all():
        raise ValueError(
            f"integrality must be True or False for each of the {len(bounds)} variables, "
            f"not {integrality!r}."
        )
    steps, narrowed = np.broadcast_to(flags, len(bounds)).astype(np.float64), bounds.copy()
    for i in np.flatnonzero(steps):
        narrowed[i] = lower, upper = np.ceil(bounds[i, 0]), np.floor(bounds[i, 1])
        if lower > upper:
            limits = tuple(bounds[i].tolist())
            raise ValueError(f"Variable {i} is an integer, but its bounds {limits} hold none.")
    return narrowed + 0.0, steps  # The sum turns -0.0 into 0.0.


def whole_numbers_for(lower: float, step: float) -> tuple[float, float, float]:
    """Return a, b and c such that (a + k b) / c is the float nearest to lower + k step, as typed.

    In floats, three steps of 0.1 would exceed 0.3.
    """
    fractions = [_as_typed(float(number)) for number in (lower, step)]
    divisor = math.lcm(*(fraction.denominator for fraction in fractions))
    start, size = (int(fraction * divisor) for fraction in fractions)
    is_exact = max(abs(start), size) < 2**40 and divisor <= 10**22
    return (float(start), float(size), float(divisor)) if is_exact else (lower, step, 1.0)


def _as_typed(number: float) -> Fraction:
    simple = Fraction(number).limit_denominator(1000)  # Such as a third.
    return simple if float(simple) == number else Fraction(repr(number))


def check_steps(steps: Any, bounds: Array) -> tuple[Array, Array]:
    """Return the bounds, with each upper one lowered to lower + k step, and the steps."""
    rule = f"steps must be {len(bounds)} numbers: a variable's step, or 0 if it is real"
    try:
        sizes = np.array([0.0 if step is None else step for step in steps], np.float64)
    except (TypeError, ValueError):
        raise ValueError(f"{rule}, not {steps!r}.") from None
    if sizes.shape != (len(bounds),) or not (np.isfinite(sizes) & (sizes >= 0)).all():
        raise ValueError(f"{rule}, not {steps!r}.")
    narrowed = bounds.copy()
    for i in np.flatnonzero(sizes):
        lower, upper = bounds[i]
        count = (upper - lower) / sizes[i]
        if abs(count - round(count)) > _ROUNDING:
            start, step, divisor = whole_numbers_for(lower, sizes[i])
            narrowed[i, 1] = (start + np.floor(count) * step) / divisor
    return narrowed, sizes


def check_x0(x0: ArrayLike, limits: Array) -> Array:
    """Return x0 as an array, or raise ValueError if it is not within the bounds."""
    start = np.array(x0, dtype=np.float64, ndmin=1)
    if start.shape != (len(limits),):
        raise ValueError(f"x0 has shape {start.shape}, but the bounds are for ({len(limits)},).")
    for i, (value, (lower, upper)) in enumerate(zip(start, limits, strict=True)):
        if not lower <= value <= upper:
            raise ValueError(f"x0[{i}] = {value} is outside its bounds ({lower}, {upper}).")
    return start
