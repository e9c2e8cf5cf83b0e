"""Find what makes a comparison unfair although all of its runs succeeded."""

from functools import lru_cache

import pandas as pd

from ipog_mvmo.algorithms.registry import BUILT_IN_PREFIX
from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.analysis.summary import CASE, ROW, thresholds_of
from ipog_mvmo.results.columns import CHECKPOINT_COLUMNS, KEY_COLUMNS

_ENOUGH_OF_THE_BUDGET = 0.9


def unused_budgets(comparison: Comparison) -> pd.DataFrame:
    """Return the `min` and `max` share of its budget used by each entry that leaves much unused.

    A case's share is the median over its unsolved runs.
    """
    runs, entries = _runs_made_by_this_package(comparison), comparison.results.entries
    is_solved = runs["error"] <= thresholds_of(runs, comparison.suite.thresholds)
    used = runs[~is_solved].groupby(ROW)["evaluations"].median()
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
