"""Phrases that tables, figures and the verdict share: names, budgets and what was run."""

from collections.abc import Iterable
from functools import partial
from itertools import groupby

import pandas as pd

from ipog_mvmo.analysis import Analysis, paper
from ipog_mvmo.analysis.results import Study
from ipog_mvmo.analysis.summary import evaluations_used
from ipog_mvmo.reporting.escape import one_line
from ipog_mvmo.reporting.table import MISSING, Column, text_column, whole

STATISTIC_HEADINGS = {"best": "Best", "worst": "Worst", "mean": "Mean", "std": "Std."}
ZEROS_NOTE = "Errors below 1e-8 count as 0."


def label(analysis: Analysis, name: str) -> str:
    """An entry's label: marked if imported, and replaced by its name if another shares it."""
    entries = analysis.results.entries
    if name not in entries:
        return paper.LABELS.get(name, name)
    entry = entries[name]
    shared = sum(other.label == entry.label for other in entries.values()) > 1
    return one_line(name if shared else entry.label) + (" (imported)" if entry.imported else "")


def algorithm_column(analysis: Analysis, key: str = "algorithm") -> Column:
    return text_column(key, key.capitalize(), partial(label, analysis))


def budget(analysis: Analysis, name: str) -> str:
    entry = analysis.results.entries[name]
    if entry.imported:
        return "not known"
    per_dim = entry.evaluations_per_dim
    return "no cap on evaluations" if per_dim is None else f"at most {per_dim:,.0f} D evaluations"


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def ordinal(place: int) -> str:
    endings = {} if 10 < place % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}
    return f"{place}{endings.get(place % 10, 'th')}"


def listed(items: Iterable[object]) -> str:
    *most, last = map(str, items)
    return f"{', '.join(most)} and {last}" if most else last


def function_list(functions: Iterable[int]) -> str:
    """Such as "F1-F5, F9"."""
    parts = []
    for _, pairs in groupby(enumerate(sorted(set(functions))), key=lambda pair: pair[1] - pair[0]):
        run = [f"F{function}" for _, function in pairs]
        parts += [f"{run[0]}-{run[-1]}"] if len(run) > 2 else run
    return ", ".join(parts) or "none"


def suite_name(analysis: Analysis) -> str:
    suite = analysis.study.suite
    return "the official CEC 2013 suite" if suite == "cec2013" else suite


def grid(study: Study) -> str:
    return (
        f"{function_list(study.functions)} of {study.suite} at D = {listed(study.dims)}, "
        f"{plural(len(study.seeds), 'run')} of each"
    )


def scope(analysis: Analysis) -> str:
    """One sentence on what the main study ran."""
    if not analysis.results.subset:
        return f"Full grid: {grid(analysis.study)}."
    absent = [name for key, name in paper.LABELS.items() if key not in analysis.entries]
    return (
        f"Subset: {grid(analysis.study)}{f', without {listed(absent)}' if absent else ''}. "
        f"The paper has {paper.CASES} cases of {paper.TRIALS} runs."
    )


def studies_note(analysis: Analysis, *names: str) -> str:
    studies = analysis.results.studies
    return " ".join(f"Study {name}: {grid(studies[name])}." for name in names if name in studies)


def evaluations_note(analysis: Analysis, summary: pd.DataFrame | None = None) -> str:
    used = evaluations_used(analysis.summary if summary is None else summary)
    each = [
        f"{label(analysis, name)} "
        + " / ".join(MISSING if pd.isna(count) else whole(count) for count in used.loc[name])
        for name in analysis.results.entries
        if name in used.index
    ]
    dims = " / ".join(map(str, used.columns))
    return f"Mean evaluations per run at D = {dims}: {'; '.join(each)}."
