"""Average the convergence traces of one case over its seeds."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ipog_mvmo.evaluation.checkpoints import ZERO_BELOW, share_of_targets
from ipog_mvmo.results.record import Record
from ipog_mvmo.results.rows import Row

_TRACES = {"evaluations": "by_evaluation", "iterations": "by_iteration"}


class Point(NamedTuple):
    """The last columns of curves.csv."""

    axis: str
    step: int
    runs: int
    mean: float
    targets_hit: float

    @classmethod
    def from_row(cls, row: Row) -> "Point":
        """Parse a row of curves.csv."""
        numbers = int(row["step"]), int(row["runs"]), float(row["mean"]), float(row["targets_hit"])
        return cls(row["axis"], *numbers)


def mean_curves(records: Sequence[Record], solved_below: float | None) -> Iterator[Point]:
    """Yield the points of a case's mean curves. Without `solved_below`, no target is counted."""
    for axis, trace in _TRACES.items():
        if trace not in records[0]:  # checkpoints have no iterations
            continue
        # The longest run sets the end, so that the last mean is the mean of the final errors.
        end = max(record[axis] for record in records)
        steps = np.array(sorted({step for r in records for step, _ in r[trace]} | {end}))
        errors = np.array([_errors_at(steps, r[trace], r[axis], r["error"]) for r in records])
        errors[:, -1] = [record["error"] for record in records]
        shares = np.zeros_like(errors)
        if solved_below is not None:
            errors[errors <= solved_below] = 0.0
            shares = share_of_targets(errors * (ZERO_BELOW / solved_below))
        columns = steps.tolist(), errors.mean(axis=0).tolist(), shares.mean(axis=0).tolist()
        for step, mean, share in zip(*columns, strict=True):
            yield Point(axis, step, len(records), mean, share)


def pooled_curves(*groups: Sequence[Point]) -> Iterator[Point]:
    """Yield the mean curves over several groups of seeds, from those of each group."""
    for axis in _TRACES:
        curves = [[point for point in group if point.axis == axis] for group in groups]
        if not all(curves):
            continue
        runs = sum(curve[0].runs for curve in curves)
        # A group's last step is where its own longest run ended, which the others did not record.
        end = max(curve[-1].step for curve in curves)
        for step in sorted({point.step for curve in curves for point in curve[:-1]} | {end}):
            points = [next((p for p in curve if p.step >= step), curve[-1]) for curve in curves]
            mean = sum(point.runs * point.mean for point in points) / runs
            share = sum(point.runs * point.targets_hit for point in points) / runs
            yield Point(axis, step, runs, mean, share)


def _errors_at(steps: np.ndarray, trace: list[list[float]], end: int, final: float) -> np.ndarray:
    """Return the best error at each step, with the final one continued beyond the run's end."""
    if not trace or trace[-1][0] < end:
        trace = [*trace, [end, final]]
    known_steps, known_errors = np.array(trace).T
    errors = known_errors[np.maximum(np.searchsorted(known_steps, steps, side="right") - 1, 0)]
    return np.where(steps > end, final, errors)
