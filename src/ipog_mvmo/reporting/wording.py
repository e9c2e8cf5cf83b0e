"""Phrases that tables, figures and reports share: names, budgets and what was run."""

import math
import re
from collections.abc import Callable, Iterable
from itertools import groupby

import pandas as pd

from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.analysis.summary import evaluations_used
from ipog_mvmo.evaluation.checkpoints import ZERO_BELOW
from ipog_mvmo.reporting.table import MISSING, Column, scientific, text_column, whole
from ipog_mvmo.results.schema import Study

STATISTIC_HEADINGS = {"best": "Best", "worst": "Worst", "mean": "Mean", "std": "Std."}


def power(number: float) -> str:
    """Format a power of ten, as in 1e-8."""
    return f"{number:g}" if 1 <= number < 1e4 else re.sub(r"\+?0?(\d+)$", r"\1", f"{number:.0e}")


ZERO = power(ZERO_BELOW)
ZEROS_NOTE = f"Errors of at most {ZERO} count as 0."


def algorithm_column(comparison: Comparison, key: str = "algorithm") -> Column:
    """Return a column that shows entries by their labels."""
    return text_column(key, key.capitalize(), comparison.label)


def budget(comparison: Comparison, name: str) -> str:
    """Describe an entry's budget."""
    entry = comparison.results.entries[name]
    if entry.imported:
        return "not known"
    budgets = {dim: comparison.budget(name, dim) or 0 for dim in comparison.study.dims}
    if not all(budgets.values()):
        return "no cap on evaluations"
    dim, first = next(iter(budgets.items()))
    is_total = entry.evaluations or comparison.suite.protocol.evaluations == first
    if is_total and set(budgets.values()) == {first}:
        return f"at most {first:,} evaluations"
    if all(count == first // dim * each for each, count in budgets.items()):
        return f"at most {first // dim:,} D evaluations"
    return f"at most {listed(f'{n:,} evaluations at D = {dim}' for dim, n in budgets.items())}"


def where(comparison: Comparison, dims: Iterable[int] = ()) -> str:
    """Name the suite and the dimensions, as in "on CEC 2022 at D = 10"."""
    at = "" if comparison.suite.fixed_dims else f" at D = {listed(dims or comparison.study.dims)}"
    return f"on {comparison.suite.title}{at}"


def function_noun(comparison: Comparison) -> str:
    """Return what this suite's members are called."""
    return "problem" if comparison.suite.fixed_dims else "function"


def function_column(comparison: Comparison) -> Column:
    """Return a column that shows functions by their names."""
    return text_column("function", function_noun(comparison).capitalize(), comparison.suite.label)


def number(comparison: Comparison) -> Callable[[float], str]:
    """Return the function that formats this comparison's errors."""

    def show(error: float) -> str:
        is_infeasible = error == math.inf and comparison.has_constraints
        return "infeasible" if is_infeasible else scientific(error, comparison.digits)

    return show


def means_only_note(comparison: Comparison) -> str:
    """Name the imports that have means but no runs."""
    names = [
        comparison.label(n) for n in comparison.entries if comparison.results.entries[n].summaries
    ]
    text = "They join the tables and the ranks by mean, but their single cases are not tested."
    return f"Only means are known of {listed(names)}. {text}" if names else ""


def zeros_note(comparison: Comparison) -> str:
    """Say which errors count as zero."""
    suite, functions = comparison.suite, comparison.study.functions
    notes = [ZEROS_NOTE] if set(functions) - set(suite.thresholds) else []
    if suite.has_relative_errors:
        notes.insert(0, "An error is the excess over the best known cost, relative to that cost.")
    if comparison.has_constraints:
        notes.append(
            "Means and deviations are of feasible runs only. In ranks and tests, infeasible runs "
            "come last, and a higher share of feasible runs comes before a lower mean."
        )
    if comparison.plain:
        names = listed(map(suite.label, sorted(comparison.plain)))
        notes.append(f"No optimum is known for {names}, so the numbers there are plain values.")
    for function in functions:
        if tolerance := suite.thresholds.get(function):
            notes.append(f"On {suite.label(function)}, errors of at most {tolerance:g} count as 0.")
    return " ".join(notes)


def plural(count: int, noun: str) -> str:
    """Format a count with its noun."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def ordinal(place: int) -> str:
    """Format a position, as in 2nd."""
    endings = {} if 10 < place % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}
    return f"{place}{endings.get(place % 10, 'th')}"


def listed(items: Iterable[object]) -> str:
    """Join items with commas and a final "and"."""
    *most, last = map(str, items)
    return f"{', '.join(most)} and {last}" if most else last


def function_list(functions: Iterable[int]) -> str:
    """Format function numbers with ranges, as in "F1-F5, F9"."""
    parts = []
    for _, pairs in groupby(enumerate(sorted(set(functions))), key=lambda pair: pair[1] - pair[0]):
        run = [f"F{function}" for _, function in pairs]
        parts += [f"{run[0]}-{run[-1]}"] if len(run) > 2 else run
    return ", ".join(parts) or "none"


def grid(study: Study, title: str = "") -> str:
    """Describe a study's functions, dimensions and runs."""
    suite = title or study.suite
    cases = f"{function_list(study.functions)} of {suite} at D = {listed(study.dims)}"
    if study.fixed_dims:
        cases = f"{plural(len(study.cases), 'problem')} of {suite}"
    return f"{cases}, {plural(len(study.seeds), 'run')} of each"


def evaluations_note(comparison: Comparison, summary: pd.DataFrame | None = None) -> str:
    """Say how many evaluations each entry used."""
    used = evaluations_used(comparison.summary if summary is None else summary)
    heading = f" at D = {' / '.join(map(str, used.columns))}"
    if comparison.suite.fixed_dims and summary is None:
        used, heading = comparison.summary.groupby("algorithm")[["evaluations"]].mean(), ""
    each = [
        f"{comparison.label(name)} "
        + " / ".join(MISSING if pd.isna(count) else whole(count) for count in used.loc[name])
        for name in comparison.results.entries
        if name in used.index
    ]
    return f"Mean evaluations per run{heading}: {'; '.join(each)}."
