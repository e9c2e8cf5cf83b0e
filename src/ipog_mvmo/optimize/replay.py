"""Resume from a log: check that the function is still the same, and hand out the logged values."""

import math
from collections.abc import Callable, Sequence
from itertools import groupby

import numpy as np

from ipog_mvmo.evaluation.calibration import NOT_CALLED
from ipog_mvmo.evaluation.user_constraints import Constraint
from ipog_mvmo.evaluation.user_function import Evaluation
from ipog_mvmo.numerics.memory import Array
from ipog_mvmo.optimize.log_file import ROUNDED, LogFile, Row

_OUTAGE = 5  # So many failures in a row, or any at the log's end, may be those of an outage.
_ROUNDING = 1e-12  # Another CPU may change a value by this share.
_BEYOND_NOISE = 1000  # A change is so many times the difference between two calls,
_OF_THE_SPREAD = 0.1  # and this share of the logged values' spread.

Evaluate = Callable[[Array], Evaluation]


class OtherPath(Exception):
    """The run asks for another point than the log has under that number."""


class Replay:
    """The rows of a log that the run has not yet used, by their numbers."""

    def __init__(self, log: LogFile, constraints: Sequence[Constraint], evaluate: Evaluate) -> None:
        self._log, self._evaluate = log, evaluate
        rows = sorted((_completed(row, constraints) for row in log.rows), key=lambda r: r.number)
        has_value = {row.number for row in rows if not row.evaluation.has_failed}
        # A failure that has since been made good stays in the file.
        rows = [r for r in rows if not (r.evaluation.has_failed and r.number in has_value)]
        outdated = self._check(rows)
        self._rows: dict[int, list[Row]] = {}
        for row in rows:
            if id(row) not in outdated:
                self._rows.setdefault(row.number, []).append(row)

    def take(self, number: int, x: Array) -> Evaluation | None:
        """Return the evaluation of this number, if the log has it."""
        rows = self._rows.get(number, [])
        for place, row in enumerate(rows):
            if np.array_equal(row.x, x):
                return rows.pop(place).evaluation
        is_near = any(np.allclose(row.x, x, rtol=1e-5, atol=0) for row in rows)
        if is_near and not self._log.has_checksums and not self._has_every_digit():
            raise ValueError(f"The points in {self._log.path} have lost digits. {ROUNDED}")
        if rows:
            raise OtherPath
        return None

    def _has_every_digit(self) -> bool:
        numbers = np.concatenate([row.x for row in self._log.rows[:100]]).tolist()
        return any(float(f"{number:.16g}") != number for number in numbers)

    def renumber(self, first: int) -> Array:
        """Give the unused rows the numbers from `first` on, and return their points."""
        rows = [row for same_number in self._rows.values() for row in same_number]
        self._rows = {number: [row] for number, row in enumerate(rows, first)}
        return np.array([row.x for row in rows])

    def _check(self, rows: list[Row]) -> set[int]:
        """Call the function twice at most. Return the ids of the failures that are out of date."""
        good = [r for r in rows if not r.evaluation.has_failed and r.evaluation.value != NOT_CALLED]
        doubtful = _possible_outages(rows)
        # No factor changes a value of 0, so that is checked second.
        best = min(good, key=lambda row: row.evaluation.value, default=None)
        chosen = [best, good[-1] if good[0] is best else good[0]] if best else []
        chosen.sort(key=lambda row: row.evaluation.value == 0)
        if chosen and not self._agrees(chosen[0], found := self._evaluate(chosen[0].x)):
            self._refuse_unless_noisy(chosen[0], [found, self._evaluate(chosen[0].x)], good)
        elif doubtful:
            centre = best.x if best else doubtful[0].x  # Near it, a failure is the least expected.
            nearest = min(doubtful, key=lambda row: np.abs(row.x - centre).sum())
            if self._evaluate(nearest.x).has_failed:
                return set()
        elif chosen:
            found = self._evaluate(chosen[1].x)
            if not (found.has_failed or self._agrees(chosen[1], found)):
                self._refuse_unless_noisy(chosen[1], [found, found], good)
        return set(map(id, doubtful))

    def _agrees(self, row: Row, found: Evaluation) -> bool:
        old, new = _flat(row.evaluation), _flat(found)
        allowed = _ROUNDING if self._log.has_checksums else 0.0  # Or the log may be what rounds.
        return old.shape == new.shape and np.allclose(old, new, allowed, 0.0, equal_nan=True)

    def _refuse_unless_noisy(self, row: Row, calls: list[Evaluation], good: list[Row]) -> None:
        path, old = self._log.path, _flat(row.evaluation)
        where = f"evaluation {row.number} of {path}"
        found = [_flat(call) for call in calls if not call.has_failed]
        if not found:
            raise ValueError(f"The function fails at {where}, where it had a finite value.")
        if all(new.shape == old.shape for new in found):
            if len(found) < len(calls) or _shows_noise(good):
                return
            with np.errstate(invalid="ignore"):
                gap, noise = np.abs(np.array(found) - old).min(axis=0), np.ptp(found, axis=0)
                quartiles = np.quantile([_flat(r.evaluation) for r in good], [0.25, 0.75], axis=0)
                beyond = np.maximum(
                    _BEYOND_NOISE * noise, _OF_THE_SPREAD * np.ptp(quartiles, axis=0)
                )
            if not np.any(gap > np.where(noise > 0, beyond, 0.0)):
                return
        hint = "Choose another file." if self._log.has_checksums else ROUNDED
        raise ValueError(
            f"The function, its args or its constraints have changed: {where} gave "
            f"{old[:8].tolist()}, and now gives {found[0][:8].tolist()}. {hint}"
        )


def _completed(row: Row, constraints: Sequence[Constraint]) -> Row:
    """Tell the calls that `keep_feasible` forbade from failures. In the file both are blank."""
    value, logged, gradient = row.evaluation
    values = [*logged, *[None] * (len(constraints) - len(logged))]
    pairs = zip(constraints, values, strict=False)
    if math.isnan(value) and any(found is not None and c.forbids(found) for c, found in pairs):
        value, gradient = NOT_CALLED, None
        values = [None if found is None or np.isnan(found).all() else found for found in values]
    return row._replace(evaluation=Evaluation(value, values, gradient))


def _flat(evaluation: Evaluation) -> Array:
    parts = [[evaluation.value], *evaluation.constraints, evaluation.gradient]
    return np.concatenate([part for part in parts if part is not None])


def _possible_outages(rows: list[Row]) -> list[Row]:
    called = [row for row in rows if row.evaluation.value != NOT_CALLED]
    streaks = (list(each) for failed, each in groupby(called, key=_has_failed) if failed)
    long = (each for each in streaks if len(each) >= _OUTAGE or each[-1] is called[-1])
    return [row for streak in long for row in streak]


def _has_failed(row: Row) -> bool:
    return row.evaluation.has_failed


def _shows_noise(rows: list[Row]) -> bool:
    """Return whether the log has two values of one point."""
    values = {(row.x.tobytes(), row.evaluation.value) for row in rows}
    return len(values) > len({x for x, _ in values})
