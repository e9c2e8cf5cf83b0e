"""Random numbers for compiled code: NumPy's SFC64 generator, stepped several streams at a time.

NumPy's own normal sampler calls libm, so its rounding depends on the platform.
"""

from typing import Any, TypeAlias

import numpy as np
from numba.core import cgutils, types
from numpy.typing import NDArray

from ipog_mvmo.numerics.compiler import inline, routine
from ipog_mvmo.numerics.elementary import cos_turns, log, sin_turns
from ipog_mvmo.numerics.lanes import DOUBLE, INT64, NARROW, Lanes, constant, like, sqrt
from ipog_mvmo.numerics.memory import (
    Array,
    Indices,
    address_in,
    emit_load,
    emit_store,
    intrinsic,
    load,
    loader,
    store,
)

Random: TypeAlias = NDArray[np.uint64]

_WORDS = 4  # The state of one stream.
_STREAMS = 8  # Arrays are filled from these; single numbers come from one more.
_SINGLE = _WORDS * _STREAMS
STATE_SIZE = _SINGLE + _WORDS
_BITS_OF_ONE = 0x3FF << 52
_PAIRS = 16  # Of normal numbers, made together. This fixes their order.
_load_pairs = loader(_PAIRS)


def new_random(generator: np.random.Generator) -> Random:
    """Seed all streams from a NumPy generator."""
    return generator.integers(1 << 64, size=STATE_SIZE, dtype=np.uint64)


def _advance(builder: Any, state: list[Any]) -> tuple[Any, list[Any]]:
    """Emit one step of SFC64; return its output and the next state."""
    a, b, c, counter = state

    def number(value: int) -> Any:
        return constant(a.type, value)

    output = builder.add(builder.add(a, b), counter)
    rotated = builder.or_(builder.shl(c, number(24)), builder.lshr(c, number(40)))
    return output, [
        builder.xor(b, builder.lshr(b, number(11))),
        builder.add(c, builder.shl(c, number(3))),
        builder.add(rotated, output),
        builder.add(counter, number(1)),
    ]


@intrinsic
def random_bits(_typing: Any, random: Any) -> Any:
    """Return 64 random bits."""

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        indices = map(INT64, range(_SINGLE, STATE_SIZE))
        words = [address_in(context, builder, random, values[0], index) for index in indices]
        output, state = _advance(builder, [builder.load(word) for word in words])
        for value, word in zip(state, words, strict=True):
            builder.store(value, word)
        return output

    return types.uint64(random), emit


@intrinsic
def _fill_uniform(_typing: Any, random: Any, out: Any, count: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> None:
        indices = map(INT64, range(0, _SINGLE, _STREAMS))
        words = [address_in(context, builder, random, values[0], index) for index in indices]
        loaded = [emit_load(builder, word, _STREAMS, INT64) for word in words]
        held = [cgutils.alloca_once_value(builder, value) for value in loaded]
        with cgutils.for_range_slice(builder, INT64(0), values[2], INT64(_STREAMS)) as (index, _):
            bits, state = _advance(builder, [builder.load(slot) for slot in held])
            for value, slot in zip(state, held, strict=True):
                builder.store(value, slot)
            mantissa = builder.lshr(bits, constant(bits.type, 12))
            from_one = builder.or_(mantissa, constant(bits.type, _BITS_OF_ONE))
            floats = like(bits, DOUBLE)
            numbers = builder.fsub(builder.bitcast(from_one, floats), constant(floats, 1.0))
            emit_store(builder, address_in(context, builder, out, values[1], index), numbers)
        for slot, word in zip(held, words, strict=True):
            emit_store(builder, word, builder.load(slot))

    return types.void(random, out, types.int64), emit


@inline
def uniform(random: Random) -> float:
    """Return a number in [0, 1)."""
    return float(np.int64(random_bits(random) >> np.uint64(11)) * (1.0 / (1 << 53)))


@inline
def below(random: Random, count: int) -> int:
    """Return one of 0 ... count - 1."""
    return int(uniform(random) * count)


@inline
def _cauchy_quantile(u: Lanes) -> Lanes:
    angle = 0.5 * (u - 0.5)
    return sin_turns(angle) / cos_turns(angle)


@inline
def cauchy(random: Random) -> float:
    """Return a standard Cauchy number."""
    return float(_cauchy_quantile(uniform(random)))


@inline
def fill_uniform(random: Random, out: Array) -> None:
    """Fill a whole allocated array, and some of its slack, with numbers in [0, 1)."""
    _fill_uniform(random, out, out.size)


@routine
def fill_normal(random: Random, out: Array) -> None:
    """Fill a whole allocated array, and some of its slack, by the Box-Muller transform."""
    count = (out.size + 2 * _PAIRS - 1) & (-2 * _PAIRS)
    _fill_uniform(random, out, count)
    for i in range(0, count, 2 * _PAIRS):
        radius = sqrt(-2.0 * log(1.0 - _load_pairs(out, i)))
        angle = _load_pairs(out, i + _PAIRS) - 0.5
        store(out, i, radius * cos_turns(angle))
        store(out, i + _PAIRS, radius * sin_turns(angle))


@inline
def fill_cauchy(random: Random, out: Array) -> None:
    """Fill a whole allocated array, and some of its slack."""
    fill_uniform(random, out)
    for i in range(0, out.size, NARROW):
        store(out, i, _cauchy_quantile(load(out, i)))


@inline
def shuffle(random: Random, items: Indices) -> None:
    """Shuffle the items in place."""
    for i in range(len(items) - 1, 0, -1):
        other = below(random, i + 1)
        items[i], items[other] = items[other], items[i]
