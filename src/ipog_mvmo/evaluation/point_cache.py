"""The points that a run has evaluated, in a hash table that compiled code fills and searches.

A solver may ask for one point at a time, and a look-up in Python would take ten times as long as
the solver's own work.
"""

import numba
import numpy as np

from ipog_mvmo.evaluation.evaluators import KERNEL_ARGUMENTS
from ipog_mvmo.evaluation.feasibility import FeasibilityFirst, columns_of, row_of
from ipog_mvmo.evaluation.tally import BATCH, Tally, room, tally_at
from ipog_mvmo.numerics.calls import address_of, call, call_python, caster, floats_at
from ipog_mvmo.numerics.compiler import entry, inline, routine
from ipog_mvmo.numerics.memory import Array, Pointer, Struct, offset, stride_of

MAX_NUMBERS = 25_000_000  # A cache that is full with so many starts afresh.
_MIXER = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio (Knuth's multiplicative hash).
_HALF = np.uint64(32)
_STATE = np.dtype(
    [
        ("count", np.int64),
        ("capacity", np.int64),  # There are twice as many slots.
        ("dim", np.int64),
        ("columns", np.int64),
        ("make_room", np.int64),  # A Python function, by id. The rest are addresses.
        ("entries", np.int64),  # Each is a point, its cost and its constraints.
        ("slots", np.int64),  # Each is the number of an entry, from 1, or 0.
        ("tally", np.int64),
        ("feasibility", np.int64),  # Or 0.
        ("kernel", np.int64),
        ("context", np.int64),
    ]
)
cache_at = caster(numba.from_dtype(_STATE))
_integers_at = caster(numba.types.CPointer(numba.types.int32))


class PointCache:
    """Keeps all that a run evaluates from now on, in the order of first evaluation.

    It starts with room for the `expected` number of points, which costs nothing until it is used.
    """

    def __init__(
        self, tally: Tally, address: int, feasibility: FeasibilityFirst | None, expected: int
    ) -> None:
        memory = np.zeros(1, _STATE)
        self._state, self.address = memory[0], int(memory.ctypes.data)
        self._dim, self._feasibility = int(tally["all_dim"]), feasibility
        self._hook, self._expected = self._make_room, expected
        self._state["dim"], self._state["make_room"] = self._dim, id(self._hook)
        self._state["tally"] = address
        self._state["feasibility"] = feasibility.address if feasibility else 0
        self._state["kernel"], self._state["context"] = tally["kernel"], tally["context"]
        tally["kernel"], tally["context"] = address_of(_kernel, *KERNEL_ARGUMENTS), self.address
        self.replace(np.empty((0, self._dim)), np.empty((0, 1)))

    @property
    def count(self) -> int:
        return int(self._state["count"])

    @property
    def points(self) -> Array:
        return self._entries[: self.count, : self._dim]

    @property
    def rows(self) -> Array:
        """Each point's cost and constraints."""
        return self._entries[: self.count, self._dim :]

    def replace(self, points: Array, rows: Array) -> None:
        """Hold just these distinct points, with room for a batch more."""
        columns = self._feasibility.rows.shape[1] if self._feasibility else 1
        width, state = self._dim + columns, self._state
        capacity = min(max(self._expected, 2 * len(points)), MAX_NUMBERS // width)
        capacity = max(capacity, len(points)) + BATCH
        self._entries = np.empty((capacity, width))
        self._slots = np.zeros(2 * capacity, np.int32)
        state["count"], state["capacity"], state["columns"] = len(points), capacity, columns
        state["entries"], state["slots"] = self._entries.ctypes.data, self._slots.ctypes.data
        self.points[:], self.rows[:] = points, widened(rows, columns)
        _fill_slots(self.address)

    def release(self) -> None:
        """Free the memory now. A run is a reference cycle, which may be collected much later."""
        self._expected = 0
        self.replace(self.points[:0], self.rows[:0])

    def _make_room(self, _unused: int) -> None:
        kept = self.count if self._entries.size < MAX_NUMBERS else 0
        self.replace(self.points[:kept], self.rows[:kept])


def widened(rows: Array, columns: int) -> Array:
    """Give NaN constraints to rows from before the number of constraints was known."""
    if rows.shape[1] == columns:
        return rows
    return np.column_stack([rows[:, 0], np.full((len(rows), columns - 1), np.nan)])


@inline
def _bits(number: float) -> np.uint64:
    return np.float64(number).view(np.uint64)


@routine
def is_same_point(x: Pointer, y: Pointer, dim: int) -> bool:
    """Return whether two points have the same bits."""
    j = 0
    while j < dim and _bits(x[j]) == _bits(y[j]):
        j += 1
    return j == dim


@inline
def _entry(cache: Struct, number: int) -> Pointer:
    return offset(floats_at(cache.entries), (number - 1) * (cache.dim + cache.columns))


@routine
def _slot_of(cache: Struct, x: Pointer) -> int:
    """Return the slot that has x, or the empty one for it, by linear probing."""
    mixed = np.uint64(0)
    for j in range(cache.dim):
        bits = _bits(x[j])  # Those of a small integer are all in the upper half.
        mixed = (mixed + (bits ^ bits >> _HALF)) * _MIXER
    slots, count = _integers_at(cache.slots), 2 * cache.capacity
    slot = np.int64((mixed ^ mixed >> _HALF) * _MIXER >> _HALF) * count >> 32
    while slots[slot] and not is_same_point(x, _entry(cache, slots[slot]), cache.dim):
        slot = slot + 1 if slot + 1 < count else 0
    return int(slot)


@inline
def find(cache: Struct, x: Pointer) -> int:
    """Return the number of the entry for x, or 0."""
    return int(_integers_at(cache.slots)[_slot_of(cache, x)])


@inline
def row_of_entry(cache: Struct, number: int) -> Pointer:
    """Return an entry's cost and constraints."""
    return offset(_entry(cache, number), cache.dim)


@inline
def reserve(cache: Struct, count: int) -> None:
    """Make room for so many new points. Entries may be lost, but not while those come in."""
    if cache.count + count > cache.capacity or cache.columns != columns_of(cache.feasibility):
        call_python(cache.make_room, 0)


@entry
def _fill_slots(address: int) -> None:
    cache = cache_at(address)
    for number in range(1, cache.count + 1):
        _integers_at(cache.slots)[_slot_of(cache, _entry(cache, number))] = number


@entry
def _kernel(address: int, points: Pointer, values: Pointer, count: int, dim: int) -> None:
    cache = cache_at(address)
    call(cache.kernel, (cache.context, points, values, count, dim))
    reserve(cache, count)
    slots = _integers_at(cache.slots)
    for i in range(min(count, room(tally_at(cache.tally)))):
        x = offset(points, i * stride_of(dim))
        slot = _slot_of(cache, x)
        if not slots[slot]:
            cache.count += 1
            slots[slot] = cache.count
        kept, row = _entry(cache, slots[slot]), row_of(cache.feasibility, values, i)
        for j in range(dim):
            kept[j] = x[j]
        for k in range(cache.columns):
            kept[dim + k] = row[k]
