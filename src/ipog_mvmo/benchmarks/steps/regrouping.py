"""Steps that move coordinates: to a hybrid's groups, and to the blocks of a sparse rotation."""

import numpy as np

from ipog_mvmo.benchmarks.steps.program import BLOCK, Program, Step
from ipog_mvmo.benchmarks.steps.transforms import clear_overhang, rotate
from ipog_mvmo.numerics.compiler import entry, inline
from ipog_mvmo.numerics.lanes import NARROW
from ipog_mvmo.numerics.memory import (
    Array,
    Indices,
    Pointer,
    gather,
    load,
    offset,
    store,
    stride_of,
    zeros,
)
from ipog_mvmo.numerics.products import aligned, multiply_block

# Moving a coordinate there and back costs about as much as this many products with it.
_COST_OF_MOVING = 26


def add_pick(program: Program, source: int, places: Indices, factors: Array | float) -> None:
    """Add the step that takes these coordinates of the points at `source`, each times a factor."""
    table = program.rows(_picking(places, factors)[:, : len(places)])
    program.add(pick, table, stride_of(program.dim), source=source, dim=len(places))


def add_rotation(program: Program, rotation: Array, target: int | None = None) -> None:
    """Add the cheaper of two steps. Their results are equal, as zeros add nothing to a sum."""
    blocks, dim = _blocks(rotation), program.dim
    if sum(len(block) ** 2 for block in blocks) + _COST_OF_MOVING * dim > dim * dim:
        program.add(rotate, program.keep(aligned(rotation.T)), target=target)
        return
    order = np.concatenate(blocks)
    parts = [_picking(order, 1.0), _picking(np.argsort(order), 1.0)]
    parts.append(np.zeros(2 * BLOCK * _scratch_stride(dim)))
    for block in blocks:
        padded = np.zeros((len(block), (len(block) + NARROW - 1) & -NARROW))
        padded[:, : len(block)] = rotation[np.ix_(block, block)].T
        parts += [np.full(NARROW, len(block)), padded]
    numbers = np.concatenate([part.ravel() for part in parts])
    table = zeros(len(numbers))
    table[:] = numbers
    program.add(rotate_in_blocks, program.keep(table), target=target)


def _blocks(rotation: Array) -> list[Indices]:
    """Return the groups of coordinates that the matrix mixes among themselves, each sorted."""
    linked = (rotation != 0) | (rotation.T != 0)
    group = np.arange(len(rotation))
    while not np.array_equal(group, lowest := np.where(linked, group, group[:, None]).min(axis=1)):
        group = lowest
    return [np.flatnonzero(group == first) for first in np.unique(group)]


def _picking(places: Indices, factors: Array | float) -> Array:
    """Return a row of indices and a row of factors, whose padding makes that of the result 0."""
    table = np.zeros((2, stride_of(len(places))))
    table[0, : len(places)], table[1, : len(places)] = places, factors
    return table


@inline
def _scratch_stride(dim: int) -> int:
    """Return a stride with room for the last block's lanes, which may overrun a padded row."""
    return stride_of(dim) + NARROW


@inline
def _pick(
    step: Step, out: Pointer, out_stride: int, points: Pointer, stride: int, table: Pointer
) -> None:
    for j in range(0, stride_of(step.dim), NARROW):
        places, factors = load(table, j), load(table, stride_of(step.dim) + j)
        for row in range(step.rows):
            store(out, row * out_stride + j, gather(offset(points, row * stride), places) * factors)


@entry
def pick(step: Step) -> None:
    """Gather and scale coordinates. The table is `_picking`'s, the number the source stride."""
    _pick(step, step.target, stride_of(step.dim), step.source, int(step.number), step.table)
    clear_overhang(step)


@entry
def rotate_in_blocks(step: Step) -> None:
    """Multiply by a permuted block-diagonal matrix.

    The table has the ways there and back, two scratch spaces, and each block after its size.
    """
    stride, wide = stride_of(step.dim), _scratch_stride(step.dim)
    grouped = offset(step.table, 4 * stride)
    rotated = offset(grouped, BLOCK * wide)
    block, done = offset(rotated, BLOCK * wide), 0
    _pick(step, grouped, wide, step.source, stride, step.table)
    while done < step.dim:
        size, matrix = int(block[0]), offset(block, NARROW)
        multiply_block(offset(rotated, done), offset(grouped, done), wide, step.rows, matrix, size)
        block, done = offset(matrix, size * ((size + NARROW - 1) & -NARROW)), done + size
    _pick(step, step.target, stride, rotated, wide, offset(step.table, 2 * stride))
    clear_overhang(step)
