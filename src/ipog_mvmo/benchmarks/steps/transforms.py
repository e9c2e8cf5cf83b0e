"""Steps that turn points into points: shifts, rotations and distortions."""

from ipog_mvmo.benchmarks.steps.program import Step, row_of, size_of
from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.elementary import exp, log, sin
from ipog_mvmo.numerics.lanes import NARROW, WIDE, Lanes, floor, fma, sqrt, where
from ipog_mvmo.numerics.memory import (
    Load,
    across,
    load,
    load_wide,
    splat,
    store,
    stride_of,
)
from ipog_mvmo.numerics.products import transform_points


@inline
def clear_overhang(step: Step) -> None:
    """Zero the memory after the last row.

    Wide loops read past the last row. Stale huge numbers there would only slow them down.
    """
    for i in range(0, WIDE, NARROW):
        store(step.target, size_of(step) + i, splat(0.0))


@inline
def _shift(load: Load, j: int, step: Step) -> None:
    origin, stride = load(step.table, j), stride_of(step.dim)
    for row in range(step.rows):
        i = row * stride + j
        store(step.target, i, (load(step.source, i) - origin) * step.number)


@entry
def shift(step: Step) -> None:
    """Compute number * (x - table)."""
    across(0, stride_of(step.dim), _shift, (step,))
    clear_overhang(step)


@entry
def rotate(step: Step) -> None:
    """Multiply by a matrix, whose transpose is the table. It overwrites the earlier result."""
    transform_points(step.target, step.source, step.rows, step.table, step.dim, step.earlier)
    clear_overhang(step)


@entry
def stretch(step: Step) -> None:
    """Multiply each coordinate by its own factor."""
    for i in range(0, size_of(step), WIDE):
        store(step.target, i, load_wide(step.source, i) * load_wide(step.table, i))


@entry
def round_to_halves(step: Step) -> None:
    """Round the coordinates beyond 0.5 to multiples of a half."""
    for i in range(0, size_of(step), WIDE):
        v = load_wide(step.source, i)
        store(step.target, i, where(abs(v) > 0.5, floor(fma(2.0, v, 0.5)) * 0.5, v))


@inline
def _oscillated(v: Lanes) -> Lanes:
    h, positive = log(abs(v)), v > 0.0
    ripple = sin(where(positive, 10.0, 5.5) * h) + sin(where(positive, 7.9, 3.1) * h)
    return v * exp(0.049 * ripple)


@entry
def oscillate(step: Step) -> None:
    """Apply T_osz, which the organisers' program applies to the first and last coordinate only."""
    ends, last = step.table, step.dim - 1  # The table is scratch space.
    for row in range(step.rows):
        v = row_of(step, step.source, row)
        ends[2 * row], ends[2 * row + 1] = v[0], v[last]
    if step.rows <= NARROW // 2:
        store(ends, 0, _oscillated(load(ends, 0)))
    else:
        for i in range(0, 2 * step.rows, WIDE):
            store(ends, i, _oscillated(load_wide(ends, i)))
    for i in range(0, size_of(step), WIDE):
        store(step.target, i, load_wide(step.source, i))
    for row in range(step.rows):
        z = row_of(step, step.target, row)
        z[0], z[last] = ends[2 * row], ends[2 * row + 1]
    for i in range(2 * step.rows, (2 * step.rows + WIDE - 1) & -WIDE):
        ends[i] = 1.0


@entry
def skew(step: Step) -> None:
    """Apply T_asy: v^(1 + table sqrt(v)) for v > 0.

    Elsewhere the organisers' program keeps the value of the step before, not v.
    """
    # Two short loops overlap better in the CPU than one long one.
    for i in range(0, size_of(step), WIDE):
        v = abs(load_wide(step.source, i))
        store(step.target, i, load_wide(step.table, i) * sqrt(v) * log(v))
    for i in range(0, size_of(step), WIDE):
        v = load_wide(step.source, i)
        skewed = v * exp(load_wide(step.target, i))
        store(step.target, i, where(v > 0.0, skewed, load_wide(step.earlier, i)))
