"""Average the convergence traces of one case over its seeds."""

from collections.abc import Iterator, Sequence

import numpy as np

from ipog_mvmo.results.records import Record
from ipog_mvmo.results.targets import share_of_targets
from ipog_mvmo.results.threshold import ZERO_BELOW

_TRACES = {"evaluations": "by_evaluation", "iterations": "by_iteration"}


def mean_curves(
    records: Sequence[Record], *, are_errors: bool = True
) -> Iterator[tuple[str, int, int, float, float]]:
    """Yield (axis, step, runs, mean error, mean share of the targets reached)."""
    for axis, trace in _TRACES.items():
        if trace not in records[0]:  # checkpoints have no iterations
            continue
        # The longest run sets the end, so that the last mean is the mean of the final errors.
        end = max(record[axis] for record in records)
        steps = np.array(sorted({step for r in records for step, _ in r[trace]} | {end}))
        errors = np.array([_errors_at(steps, r[trace], r[axis], r["error"]) for r in records])
        errors[:, -1] = [record["error"] for record in records]
        errors[(errors < ZERO_BELOW) & are_errors] = 0.0
        shares = share_of_targets(errors) * are_errors  # Plain values have no targets.
        columns = steps.tolist(), errors.mean(axis=0).tolist(), shares.mean(axis=0).tolist()
        for step, mean, share in zip(*columns, strict=True):
            yield axis, step, len(records), mean, share


def _errors_at(steps: np.ndarray, trace: list[list[float]], end: int, final: float) -> np.ndarray:
    """The best error at each step, with the final one carried on beyond the end of the run."""
    if not trace or trace[-1][0] < end:
        trace = [*trace, [end, final]]
    known_steps, known_errors = np.array(trace).T
    errors = known_errors[np.maximum(np.searchsorted(known_steps, steps, side="right") - 1, 0)]
    return np.where(steps > end, final, errors)
