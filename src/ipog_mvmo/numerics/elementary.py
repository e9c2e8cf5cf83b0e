"""exp, log, sin and cos of lanes or scalars, without libm.

Each is a range reduction and a Chebyshev fit, good to a few units in the last place (for sin and
cos, of 1).
"""

import math
import struct
from functools import partial
from typing import Any

import numpy as np

from ipog_mvmo.numerics.compiler import entry, inline, routine
from ipog_mvmo.numerics.lanes import (
    INT64,
    Lanes,
    broadcast,
    call_llvm,
    constant,
    fma,
    lanewise,
    like,
    maximum,
    minimum,
    nearest,
    where,
)
from ipog_mvmo.numerics.memory import Array, any_lane, gather, intrinsic

TWO_PI = 2 * math.pi

# Pairs of a rounded constant and what the rounding lost.
_LN2, _LN2_REST = 0.6931471805599453, 2.3190468138462996e-17
_PER_TURN, _PER_TURN_REST = 0.15915494309189535, -9.839338337591243e-18

# fmt: off
_EXP = (  # exp(r) for |r| <= ln(2) / 2
    1.0, 1.0, 0.5000000000000001, 0.16666666666666669, 0.041666666666624136,
    0.008333333333330063, 0.001388888891720967, 0.00019841269863050506, 2.4801521302241082e-05,
    2.7557268464831627e-06, 2.7620085455018414e-07, 2.510038319586702e-08,
)
_ATANH = (  # 2 atanh(s) / s as a polynomial in s^2, for |s| <= 0.172
    2.0, 0.666666666666667, 0.3999999999989945, 0.28571428626001427, 0.22222211130560726,
    0.18182889433757515, 0.15331711346672997, 0.14616576421644387,
)
_SINE = (  # sin(2 pi r) / r as a polynomial in r^2, for |r| <= 1/4
    6.283185307179586, -41.341702240399755, 81.60524927607362, -76.70585975282492,
    42.058693925428685, -15.0946416761179, 3.8199280942271643, -0.7177337921413454,
    0.10089695501646812,
)
# fmt: on

_MANTISSA_BITS = 52
_BIAS = 1023
_INTEGER_SHIFT = float(1 << _MANTISSA_BITS)  # Adding it moves a whole number to the low bits.
_HUGE_ANGLE = float(1 << 45)  # Beyond it, two floats of 1 / (2 pi) are too few.


def _bits(number: float) -> int:
    return int(struct.unpack("<q", struct.pack("<d", number))[0])


_ROOT_HALF_TO_ONE = _bits(1.0) - _bits(math.sqrt(0.5))


@intrinsic
def _polynomial(_typing: Any, x: Any, coefficients: Any) -> Any:
    """Evaluate a polynomial.

    Lowest power first. Horner's rule on the odd and even terms apart halves the latency.
    """

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        fused = partial(call_llvm, builder, "fma")
        terms = [builder.extract_value(values[1], i) for i in range(len(coefficients))]
        if hasattr(x, "count"):
            terms = [broadcast(builder, term, x.count) for term in terms]
        square = builder.fmul(values[0], values[0])
        sums: dict[int, Any] = {}
        for power in reversed(range(1, len(terms))):
            higher = sums.get(power + 2)
            is_highest = higher is None
            sums[power] = terms[power] if is_highest else fused(higher, square, terms[power])
        return fused(fused(sums[2], values[0], sums[1]), values[0], terms[0])

    return x(x, coefficients), emit


@lanewise
def _power_of_two(builder: Any, k: Any) -> Any:
    """Return 2^k for whole k. The ends of the range, -1023 and 1024, give 0 and inf."""
    integers = like(k, INT64)
    biased = builder.bitcast(builder.fadd(k, constant(k.type, _INTEGER_SHIFT + _BIAS)), integers)
    return builder.bitcast(builder.shl(biased, constant(integers, _MANTISSA_BITS)), k.type)


def _recentred_bits(builder: Any, x: Any) -> Any:
    integers = like(x, INT64)
    return builder.add(builder.bitcast(x, integers), constant(integers, _ROOT_HALF_TO_ONE))


@lanewise
def _exponent(builder: Any, x: Any) -> Any:
    """Return the e of x = m 2^e with m in [sqrt(1/2), sqrt(2))."""
    bits = _recentred_bits(builder, x)
    biased = builder.lshr(bits, constant(bits.type, _MANTISSA_BITS))
    shifted = builder.or_(biased, constant(bits.type, _bits(_INTEGER_SHIFT)))
    return builder.fsub(builder.bitcast(shifted, x.type), constant(x.type, _INTEGER_SHIFT + _BIAS))


@lanewise
def _mantissa(builder: Any, x: Any) -> Any:
    """Return the m of x = m 2^e with m in [sqrt(1/2), sqrt(2))."""
    bits = _recentred_bits(builder, x)
    fraction = builder.and_(bits, constant(bits.type, (1 << _MANTISSA_BITS) - 1))
    mantissa = builder.add(fraction, constant(bits.type, _bits(math.sqrt(0.5))))
    return builder.bitcast(mantissa, x.type)


@inline
def exp(x: Lanes) -> Lanes:
    """Return e^x. It is 0 below -708.8 and inf above 709.5."""
    x = minimum(710.0, maximum(-709.0, x))
    k = nearest(x * (1 / _LN2))
    r = fma(k, -_LN2_REST, fma(k, -_LN2, x))
    return _polynomial(r, _EXP) * _power_of_two(k)


@inline
def log(x: Lanes) -> Lanes:
    """Return ln x for finite x > 0. Zero and subnormal numbers give about -709."""
    m = _mantissa(x)
    s = (m - 1.0) / (m + 1.0)
    return fma(_exponent(x), _LN2, s * _polynomial(s * s, _ATANH))


def _turns_by_exponent() -> tuple[Array, Array]:
    """Tabulate the fractional part of 2^(e - 53) / (2 pi), as a float and its rest."""
    one = 1 << 1300

    def arctan_of_inverse(n: int) -> int:
        return sum((-1) ** k * (one // ((2 * k + 1) * n ** (2 * k + 1))) for k in range(290))

    two_pi = 32 * arctan_of_inverse(5) - 8 * arctan_of_inverse(239)  # Machin's formula
    per_turn = one * one // two_pi
    fractions = [(per_turn << e >> 53) % one for e in range(_BIAS + 2)]
    rounded = [fraction / one for fraction in fractions]
    ratios = map(float.as_integer_ratio, rounded)
    rests = [(exact - n * one // d) / one for exact, (n, d) in zip(fractions, ratios, strict=True)]
    return np.array(rounded), np.array(rests)


_TURNS, _TURNS_REST = _turns_by_exponent()


@routine
def _turns_of_huge(angle: Lanes) -> Lanes:
    """Reduce a huge angle by Payne and Hanek's method. F8 takes cosines far beyond 2^53."""
    size = abs(angle)
    exponent = minimum(maximum(_exponent(size), 0.0), _BIAS + 1.0)
    whole = _mantissa(size) * (2 * _INTEGER_SHIFT)
    per_unit = gather(_TURNS, exponent)
    product = whole * per_unit
    rest = fma(whole, gather(_TURNS_REST, exponent), fma(whole, per_unit, -product))
    fraction = product - nearest(product) + rest
    fraction = fraction - nearest(fraction) + (angle - angle)  # The last term makes inf NaN.
    return where(angle < 0.0, -fraction, fraction)


@inline
def turns(angle: Lanes) -> Lanes:
    """Return angle / (2 pi) less the nearest whole number."""
    fraction = fma(angle, _PER_TURN_REST, fma(angle, _PER_TURN, -nearest(angle * _PER_TURN)))
    is_huge = abs(angle) > _HUGE_ANGLE
    if any_lane(is_huge):
        return where(is_huge, _turns_of_huge(angle), fraction)
    return fraction


@inline
def sin_quarter_turn(r: Lanes) -> Lanes:
    """Return sin(2 pi r) for |r| <= 1/4."""
    return r * _polynomial(r * r, _SINE)


@inline
def sin_turns(r: Lanes) -> Lanes:
    """Return sin(2 pi r) for |r| <= 1/2."""
    return sin_quarter_turn(maximum(minimum(r, 0.5 - r), -0.5 - r))


@inline
def cos_turns(r: Lanes) -> Lanes:
    """Return cos(2 pi r) for |r| <= 1/2."""
    return sin_quarter_turn(0.25 - abs(r))


@inline
def sin(angle: Lanes) -> Lanes:
    """Return the sine."""
    return sin_turns(turns(angle))


@inline
def cos(angle: Lanes) -> Lanes:
    """Return the cosine."""
    return cos_turns(turns(angle))


@entry
def portable_log(x: float) -> float:
    """Return ln x for set-up code in Python, where `math.log` would depend on the platform."""
    return float(log(x))


@entry
def portable_power(base: float, exponent: float) -> float:
    """Return base^exponent for set-up code in Python, where `**` would depend on the platform."""
    return float(exp(exponent * log(base)))
