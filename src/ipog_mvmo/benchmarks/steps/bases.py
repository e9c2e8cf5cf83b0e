"""Steps that turn transformed points z into values: the base functions."""

import math

from ipog_mvmo.benchmarks.steps.program import Step, row_of, size_of
from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.elementary import (
    TWO_PI,
    cos,
    exp,
    log,
    sin,
    sin_quarter_turn,
    turns,
)
from ipog_mvmo.numerics.lanes import NARROW, WIDE, Lanes, floor, fma, minimum, nearest, sqrt, where
from ipog_mvmo.numerics.memory import (
    Pointer,
    gather,
    lane_numbers,
    load,
    load_wide,
    offset,
    splat,
    store,
    stride_of,
)
from ipog_mvmo.numerics.vectors import dot, product_of, sum_of, sums_of_four


@inline
def _sum_rows(step: Step, terms: Pointer, count: int) -> None:
    grouped, stride = step.rows & -NARROW, stride_of(step.dim)
    for row in range(0, grouped, NARROW):
        store(step.target, row, sums_of_four(offset(terms, row * stride), stride, count))
    for row in range(grouped, step.rows):
        step.target[row] = sum_of(row_of(step, terms, row), count)


@inline
def _close_rings(step: Step) -> None:
    """Copy each row's first coordinate to the spare place after its last."""
    for row in range(step.rows):
        z = row_of(step, step.source, row)
        z[step.dim] = z[0]


@entry
def weighted_squares(step: Step) -> None:
    """Evaluate the sphere, elliptic, bent cigar or discus function, by its weights."""
    for i in range(0, size_of(step), WIDE):
        z = load_wide(step.source, i)
        store(step.source, i, load_wide(step.table, i) * z * z)
    _sum_rows(step, step.source, step.dim)


@entry
def different_powers(step: Step) -> None:
    """Evaluate the sum of different powers. The table holds the exponents, from 2 to 6."""
    for i in range(0, size_of(step), WIDE):
        size, exponent = abs(load_wide(step.source, i)), load_wide(step.table, i)
        power = size * size
        for reached in range(2, 6):
            power = where(exponent > reached, power * size, power)
        store(step.source, i, power)
    for row in range(step.rows):
        step.target[row] = sqrt(sum_of(row_of(step, step.source, row), step.dim))


@inline
def _valley(z: Pointer, i: int) -> Lanes:
    """Return Rosenbrock's term for z_i + 1 and its neighbour."""
    a, b = load_wide(z, i) + 1.0, load_wide(z, i + 1) + 1.0
    across, along = fma(a, a, -b), a - 1.0
    return fma(100.0 * across, across, along * along)


@entry
def rosenbrock(step: Step) -> None:
    """Evaluate Rosenbrock's function."""
    for i in range(0, size_of(step), WIDE):
        store(step.source, i, _valley(step.source, i))
    _sum_rows(step, step.source, step.dim - 1)


@entry
def griewank_rosenbrock(step: Step) -> None:
    """Evaluate the expanded Griewank-Rosenbrock function."""
    _close_rings(step)
    for i in range(0, size_of(step), WIDE):
        q = _valley(step.source, i)
        store(step.source, i, fma(q * q, 1 / 4000, 1.0 - cos(q)))
    _sum_rows(step, step.source, step.dim)


@inline
def _pair_squares(z: Pointer, i: int) -> Lanes:
    a, b = load_wide(z, i), load_wide(z, i + 1)
    return fma(a, a, b * b)


@entry
def schaffer_f7(step: Step) -> None:
    """Evaluate Schaffer's F7."""
    z = step.source
    for i in range(0, size_of(step), WIDE):
        square = _pair_squares(z, i)
        store(z, i, fma(0.05, log(square), square - square))  # The last term keeps NaN.
    for i in range(0, size_of(step), WIDE):
        store(z, i, exp(load_wide(z, i)))
    for i in range(0, size_of(step), WIDE):
        tenth_root = load_wide(z, i)  # Of s, the length of a pair.
        fifth_root = tenth_root * tenth_root
        wave = sin(50.0 * fifth_root)
        store(z, i, fifth_root * fifth_root * tenth_root * fma(wave, wave, 1.0))
    for row in range(step.rows):
        mean = sum_of(row_of(step, z, row), step.dim - 1) / (step.dim - 1)
        step.target[row] = mean * mean


@entry
def schaffer_f6(step: Step) -> None:
    """Evaluate the expanded Schaffer F6."""
    _close_rings(step)
    for i in range(0, size_of(step), WIDE):
        q = _pair_squares(step.source, i)
        wave, damping = sin(sqrt(q)), fma(0.001, q, 1.0)
        store(step.source, i, 0.5 + fma(wave, wave, -0.5) / (damping * damping))
    _sum_rows(step, step.source, step.dim)


@entry
def ackley(step: Step) -> None:
    """Evaluate Ackley's function."""
    waves = step.earlier
    for i in range(0, size_of(step), WIDE):
        store(waves, i, cos(TWO_PI * load_wide(step.source, i)))
    _sum_rows(step, waves, step.dim)
    squares = waves
    for row in range(step.rows):
        z = row_of(step, step.source, row)
        squares[row] = dot(z, z, step.dim)
    for row in range(0, step.rows, NARROW):
        funnel = exp(-0.2 * sqrt(load(squares, row) / step.dim))
        ripple = exp(load(step.target, row) / step.dim)
        store(step.target, row, 20.0 - 20.0 * funnel + (math.e - ripple))


@inline
def _raised_cosine(turn: Lanes) -> Lanes:
    """Return v = 2 cos(2 pi turn) + 2, with full relative accuracy near 0."""
    half_cosine = sin_quarter_turn(fma(-0.5, abs(turn), 0.25))
    return 4.0 * half_cosine * half_cosine


@inline
def _tripled(v: Lanes) -> Lanes:
    """Return v at three times the angle."""
    return v * ((v - 3.0) * (v - 3.0))


@entry
def weierstrass(step: Step) -> None:
    """Evaluate the Weierstrass function.

    Tripling loses accuracy near v = 4, so terms 11 to 20 start afresh from the angle.
    """
    lows, highs = step.source, step.earlier
    for i in range(0, size_of(step), WIDE):
        turn = turns(TWO_PI * (load_wide(lows, i) + 0.5))
        store(highs, i, _raised_cosine(fma(turn, 3**11, -nearest(turn * 3**11))))
        store(lows, i, _raised_cosine(turn))
    for i in range(0, size_of(step), WIDE):
        low, high, weight = load_wide(lows, i), load_wide(highs, i), 0.5
        result = weight * low
        for _ in range(10):
            low, weight = _tripled(low), 0.5 * weight
            result = fma(weight, fma(high, 1 / 2**10, low), result)
            high = _tripled(high)
        store(lows, i, result)
    _sum_rows(step, lows, step.dim)


@entry
def griewank(step: Step) -> None:
    """Evaluate Griewank's function. The table holds 1 / sqrt(i + 1)."""
    waves = step.earlier
    for i in range(0, size_of(step), WIDE):
        store(waves, i, cos(load_wide(step.source, i) * load_wide(step.table, i)))
    for row in range(step.rows):
        z = row_of(step, step.source, row)
        ripple = product_of(row_of(step, waves, row), step.dim)
        step.target[row] = 1.0 + dot(z, z, step.dim) / 4000 - ripple


@inline
def _rastrigin_ripple(z: Lanes) -> Lanes:
    return fma(-10.0, cos(TWO_PI * z), 10.0)


@entry
def rastrigin(step: Step) -> None:
    """Evaluate Rastrigin's function."""
    for i in range(0, size_of(step), WIDE):
        z = load_wide(step.source, i)
        store(step.source, i, fma(z, z, _rastrigin_ripple(z)))
    _sum_rows(step, step.source, step.dim)


@entry
def lunacek(step: Step) -> None:
    """Evaluate Lunacek's bi-Rastrigin function. Its funnels use y, the unrotated point."""
    depth = 1.0 - 1.0 / (2.0 * sqrt(step.dim + 20.0) - 8.2)
    apart = 2.5 + sqrt(5.25 / depth)
    for i in range(0, size_of(step), WIDE):
        store(step.source, i, _rastrigin_ripple(load_wide(step.source, i)))
    _sum_rows(step, step.source, step.dim)
    for i in range(0, size_of(step), WIDE):
        store(step.source, i, load_wide(step.earlier, i) + apart)
    for row in range(step.rows):
        y, moved = row_of(step, step.earlier, row), row_of(step, step.source, row)
        second_funnel = step.dim + depth * dot(moved, moved, step.dim)
        step.target[row] += minimum(dot(y, y, step.dim), second_funnel)


@entry
def schwefel(step: Step) -> None:
    """Evaluate the modified Schwefel function."""
    penalty_factor = 1.0 / (10000.0 * step.dim)
    folded, penalties = step.source, step.earlier
    for i in range(0, size_of(step), WIDE):
        z = load_wide(step.source, i) + 420.9687462275036
        size = abs(z)
        outside = size > 500.0
        mirrored = abs(fma(500.0, floor(size * 0.002) + 1.0, -size))  # 500 - size mod 500
        excess = where(outside, size - 500.0, 0.0)
        store(penalties, i, fma(excess * penalty_factor, excess, 418.9828872724338))
        size = where(outside, mirrored, size)
        store(folded, i, where(z < 0.0, -size, size))
    for i in range(0, size_of(step), WIDE):
        z = load_wide(folded, i)
        store(folded, i, fma(-z, sin(sqrt(abs(z))), load_wide(penalties, i)))
    _sum_rows(step, folded, step.dim)


@entry
def katsuura(step: Step) -> None:
    """Evaluate Katsuura's function. The table holds i + 1, and the number is 10 / D^1.2."""
    for i in range(0, size_of(step), WIDE):
        scaled = 2.0 * load_wide(step.source, i)
        roughness, weight = scaled - scaled, 1.0
        # With d the distance of 2^j z from a whole number, terms j and j + 1 add up to
        # min(d, 1/4) / 2^(j - 1).
        for _ in range(16):
            roughness = fma(weight, minimum(0.25, abs(scaled - nearest(scaled))), roughness)
            scaled *= 4.0
            weight *= 0.25
        store(step.source, i, fma(load_wide(step.table, i), roughness, 1.0))
    for row in range(step.rows):
        step.target[row] = product_of(row_of(step, step.source, row), step.dim)
    for row in range(0, step.rows, NARROW):
        product = load(step.target, row)
        power = exp(step.number * log(product)) + (product - product)  # The last term keeps NaN.
        store(step.target, row, 10.0 / (step.dim * step.dim) * (power - 1.0))


@entry
def zakharov(step: Step) -> None:
    """Evaluate Zakharov's function. The table holds (i + 1) / 2."""
    for row in range(step.rows):
        z = row_of(step, step.source, row)
        slope = dot(z, step.table, step.dim)
        square = slope * slope
        step.target[row] = fma(square, square, dot(z, z, step.dim) + square)


@entry
def levy(step: Step) -> None:
    """Evaluate Levy's function, with w = 1 + (z - number) / 4."""
    moved, terms = step.source, step.earlier
    for i in range(0, size_of(step), WIDE):
        part = 0.25 * (load_wide(moved, i) - step.number)  # w - 1
        wave = sin(fma(math.pi, part, math.pi + 1.0))
        store(moved, i, part)
        store(terms, i, part * part * fma(10.0 * wave, wave, 1.0))
    for row in range(step.rows):
        first, last = row_of(step, moved, row)[0], row_of(step, moved, row)[step.dim - 1]
        opening, closing = sin(math.pi * first), sin(TWO_PI * last)
        ends = fma(opening, opening, last * last * fma(closing, closing, 1.0))
        step.target[row] = ends + sum_of(row_of(step, terms, row), step.dim - 1)


@inline
def _squares_and_sum(step: Step, row: int) -> tuple[Lanes, Lanes]:
    """Return the sum of squares and the sum of z - 1, for four rows at once.

    Roots magnify the rounding near the optimum, so this adds in the organisers' order.
    """
    places = lane_numbers() * stride_of(step.dim)
    z, squares, plain = row_of(step, step.source, row), splat(0.0), splat(0.0)
    for j in range(step.dim):
        moved = gather(offset(z, j), places) - 1.0
        squares, plain = squares + moved * moved, plain + moved
    return squares, plain


@entry
def happy_cat(step: Step) -> None:
    """Evaluate the HappyCat function."""
    for row in range(0, step.rows, NARROW):
        squares, plain = _squares_and_sum(step, row)
        groove = sqrt(sqrt(abs(squares - step.dim)))
        store(step.target, row, groove + (0.5 * squares + plain) / step.dim + 0.5)


@entry
def hgbat(step: Step) -> None:
    """Evaluate the HGBat function."""
    for row in range(0, step.rows, NARROW):
        squares, plain = _squares_and_sum(step, row)
        groove = sqrt(abs(squares * squares - plain * plain))
        store(step.target, row, groove + (0.5 * squares + plain) / step.dim + 0.5)


@entry
def max_abs(step: Step) -> None:
    """Evaluate the largest absolute coordinate."""
    for row in range(step.rows):
        z, greatest = row_of(step, step.source, row), 0.0
        for j in range(step.dim):
            greatest = max(greatest, abs(z[j]))
        step.target[row] = greatest
