"""Find what makes a comparison unfair although all of its runs succeeded."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import TYPE_CHECKING

import pandas as pd

from ipog_mvmo.algorithms.registry import BUILT_IN_PREFIX
from ipog_mvmo.analysis.summary import CASE, ROW, thresholds_of
from ipog_mvmo.results.columns import CHECKPOINT_COLUMNS, KEY_COLUMNS

if TYPE_CHECKING:
    from ipog_mvmo.analysis.comparison import Comparison

_ENOUGH_OF_THE_BUDGET, _TOO_LITTLE = 0.9, 0.5
_OVERRUN = 1.1  # Programs often finish the generation in which their budget ends.


def rivals_with_other_budgets(comparison: Comparison) -> list[str]:
    """Return the rivals whose budget, in some dimension that they share, is not the subject's."""

    def differ(rival: str, dim: int) -> bool:
        ours, theirs = (
            possible_budgets(comparison, n, dim) for n in (comparison.subjects[0], rival)
        )
        return ours[0] > theirs[1] or theirs[0] > ours[1]

    dims = comparison.summary.groupby("algorithm")["dim"].agg(set)
    subject = dims[comparison.subjects[0]]
    return [n for n in comparison.rivals if any(differ(n, dim) for dim in subject & dims[n])]


def possible_budgets(comparison: Comparison, name: str, dim: int) -> tuple[float, float]:
    """Return the least and the most that an entry's budget can have been.

    An import's evaluations show it. Without them, it is taken to be the suite's usual one.
    """
    budget, runs = comparison.budget(name, dim) or math.inf, comparison.runs
    if not comparison.results.entries[name].imported:
        return budget, budget
    runs = runs[runs["algorithm"].eq(name) & runs["dim"].eq(dim) & runs["evaluations"].notna()]
    if runs.empty:
        return budget, budget
    most, are_solved = runs["evaluations"].max(), _is_solved(comparison, runs).all()
    return most / _OVERRUN, math.inf if are_solved else most * _OVERRUN


def stalled_rivals(comparison: Comparison) -> list[str]:
    """Return the rivals that stand still, or that leave most of their budget unused everywhere."""
    shares = unused_budgets(comparison)
    found = {*entries_that_stand_still(comparison), *shares.index[shares["max"] < _TOO_LITTLE]}
    return [name for name in comparison.rivals if name in found]


def entries_that_stand_still(comparison: Comparison) -> list[str]:
    """Return the plug-ins that never improve after the first checkpoint, though others do."""
    plugins = comparison.results.provenance.get("plugins", ())
    if not plugins:
        return []
    rows, (first, *_, last) = comparison.checkpoints, CHECKPOINT_COLUMNS
    moves = (rows[last] < rows[first]).groupby(rows["algorithm"]).any()
    errors = rows.groupby("algorithm")[last].median()
    return [n for n in moves.index[~moves] if n in plugins and errors[n] > errors.min()]


def _is_solved(comparison: Comparison, runs: pd.DataFrame) -> pd.Series:
    return runs["error"] <= thresholds_of(runs, comparison.suite.thresholds)


def unused_budgets(comparison: Comparison) -> pd.DataFrame:
    """Return the `min` and `max` share of its budget used by each entry that leaves much unused.

    A case's share is the median over its unsolved runs.
    """
    runs, entries = _runs_made_by_this_package(comparison), comparison.results.entries
    used = runs[~_is_solved(comparison, runs)].groupby(ROW)["evaluations"].median()
    budgets = [entries[name].budget(comparison.suite, dim) for name, _, dim in used.index]
    shares = (used / pd.Series(budgets, used.index, float)).groupby("algorithm").agg(["min", "max"])
    return shares[shares["min"] < _ENOUGH_OF_THE_BUDGET]


@lru_cache(maxsize=1)  # The terminal, the report and setup.tex all ask.
def entries_with_identical_runs(comparison: Comparison) -> list[str]:
    """Return the plug-ins whose runs do not depend on the seed in most cases."""
    results = comparison.results
    runs = comparison.runs[comparison.runs["algorithm"].isin(results.provenance.get("plugins", ()))]
    if runs.empty or len(comparison.study.seeds) < 2:
        return []
    # Different runs may end in one local minimum, but hardly along one curve.
    curves = results.checkpoints[[*KEY_COLUMNS, *CHECKPOINT_COLUMNS]]
    runs = runs.merge(curves, how="left")
    compared = [name for name in ("error", "evaluations", "x", *CHECKPOINT_COLUMNS) if name in runs]
    is_identical = runs.groupby(["algorithm", *CASE])[compared].nunique().max(axis=1) == 1
    shares = is_identical.groupby("algorithm").mean()
    return [name for name in comparison.entries if shares.get(name, 0) > 0.5]


def unbounded_entries(comparison: Comparison) -> list[str]:
    """Return the built-in entries that may evaluate points outside the bounds."""
    plugins = comparison.results.provenance.get("plugins", ())
    entries = (comparison.results.entries[n] for n in comparison.entries if n not in plugins)
    return [
        entry.name
        for entry in entries
        if entry.algorithm.removeprefix(BUILT_IN_PREFIX) == "nbipop-acma"
        and entry.options.get("bounded") is False
    ]


def entries_that_use_constraints(comparison: Comparison) -> list[str]:
    """Return the entries that asked for each constraint's value."""
    runs = comparison.runs
    users = (
        set(runs["algorithm"][runs["uses_constraints"] == 1]) if "uses_constraints" in runs else ()
    )
    return [name for name in comparison.entries if name in users]


def _runs_made_by_this_package(comparison: Comparison) -> pd.DataFrame:
    imported = [name for name, entry in comparison.results.entries.items() if entry.imported]
    return comparison.runs[~comparison.runs["algorithm"].isin(imported)]
