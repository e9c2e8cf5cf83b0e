"""The subject against itself: with other options, and as it was before the last edit."""

from dataclasses import replace
from functools import lru_cache
from itertools import product
from typing import Any

import pandas as pd

from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.analysis.ranking import ranking
from ipog_mvmo.analysis.significance import OUTCOMES, compare_over_functions, win_tie_loss
from ipog_mvmo.analysis.summary import CASE, summarise
from ipog_mvmo.results.earlier import earlier_versions
from ipog_mvmo.results.folder import Results, open_results
from ipog_mvmo.results.schema import SWEEP_STUDY, SWITCHES_STUDY

_EARLIER = "the earlier version"


def varied_options(comparison: Comparison) -> dict[str, list[str]]:
    """Return, for the sweep and for the ablation, the subject's options that it varies."""
    results, varied = comparison.results, {}
    for name in SWEEP_STUDY, SWITCHES_STUDY:
        if name in results.studies and results.subject:
            usual = results.entries[results.subject].options
            options = [results.entries[entry].options for entry in results.studies[name].entries]
            varied[name] = [key for key in usual if any(o.get(key) != usual[key] for o in options)]
    return varied


@lru_cache(maxsize=1)
def with_variants(comparison: Comparison) -> Comparison:
    """Return the comparison with the subject's variants among its rivals."""
    results, main = comparison.results, comparison.study
    names = [
        name for study in varied_options(comparison) for name in results.studies[study].entries
    ]
    if not names:
        return comparison
    subject = comparison.subjects[0]
    entries = tuple(dict.fromkeys([subject, *names, *main.entries]))
    return Comparison(results, replace(main, entries=entries))


@lru_cache(maxsize=1)  # The verdict, the table and the figure all need it.
def sweep(comparison: Comparison) -> pd.DataFrame:
    """Rank and test the values of each option that was varied."""
    results, subject = comparison.results, comparison.subjects[0]
    varied_in = varied_options(comparison)
    studies = [results.studies[name] for name in varied_in]
    if not studies:
        return pd.DataFrame()
    variants: dict[str, dict[str, Any]] = {}  # By option and entry, the value.
    usual = results.entries[subject].options
    for study in studies:
        options = {name: results.entries[name].options for name in (subject, *study.entries)}
        varied = varied_in[study.name]
        if study.name == SWITCHES_STUDY:
            variants[", ".join(varied)] = {
                name: " ".join(f"{key}={'on' if values[key] else 'off'}" for key in varied)
                for name, values in options.items()
            }
            continue
        for name, key in product(study.entries, varied):
            if options[name].get(key, usual[key]) != usual[key]:
                variants.setdefault(key, {subject: usual[key]})[name] = options[name][key]
    runs = pd.concat([results.select(results.runs, *studies), comparison.runs]).drop_duplicates(
        ["algorithm", *CASE, "seed"]
    )
    parts = []
    for option, values in variants.items():
        subset = runs[runs["algorithm"].isin(list(values))]
        ranked = ranking(summarise(subset, comparison.suite.thresholds), comparison.digits)
        are_numbers = all(isinstance(value, int | float) for value in values.values())
        names = sorted(values, key=values.__getitem__) if are_numbers else list(values)
        rows = pd.DataFrame({"option": option, "value": [str(values[n]) for n in names]})
        rows = rows.assign(algorithm=names, default=[name == subject for name in names])
        record = _record(comparison, subset, [(name, subject) for name in names if name != subject])
        rows = rows.join(ranked.ranks, on="algorithm") if ranked else rows
        parts.append(rows.merge(record.drop(columns="rival"), how="left"))
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()


def is_combination(rows: pd.DataFrame) -> pd.Series:
    """Return which rows of `sweep` are combinations of switches, and not one option's values."""
    return rows["value"].str.contains("=")


def against_earlier(comparison: Comparison) -> pd.DataFrame:
    """Test the subject against its version before the last edit, if that is comparable."""
    earlier, subject = _earlier_results(comparison), comparison.subjects[0]
    if earlier is None or changes_since_earlier(comparison):
        return pd.DataFrame()
    before = earlier.select(earlier.runs, earlier.main).query("algorithm == @subject")
    both = pd.concat([comparison.runs, before.assign(algorithm=_EARLIER)], ignore_index=True)
    record = _record(comparison, both, [(subject, _EARLIER)])
    return record.assign(rival=earlier.folder.relative_to(comparison.results.folder).as_posix())


def changes_since_earlier(comparison: Comparison) -> list[str]:
    """Name what else differs from the earlier version's experiment, and so rules out a test."""
    earlier, now, suite = _earlier_results(comparison), comparison.results, comparison.suite
    if earlier is None:
        return []
    changes = []
    fingerprints = {r.provenance["suite_fingerprints"].get(suite.name) for r in (earlier, now)}
    if suite.is_user_defined and len(fingerprints) > 1:
        changes.append("the problems or their data")
    entries = [results.entries[comparison.subjects[0]] for results in (earlier, now)]
    shared_dims = set(earlier.main.dims) & set(now.main.dims)
    if any(len({entry.budget(suite, dim) for entry in entries}) > 1 for dim in shared_dims):
        changes.append("the budget")
    return changes


def _earlier_results(comparison: Comparison) -> Results | None:
    """Return the last results before an edit of this subject on this suite, if any."""
    folders = earlier_versions(comparison.results.folder)
    earlier = open_results(folders[-1]) if folders else None
    current = comparison.subjects[0], comparison.study.suite
    return earlier if earlier and (earlier.subject, earlier.main.suite) == current else None


def _record(
    comparison: Comparison, runs: pd.DataFrame, pairs: list[tuple[str, str]]
) -> pd.DataFrame:
    summary = summarise(runs, comparison.suite.thresholds)
    overall = compare_over_functions(summary, pairs, comparison.digits)
    counts = win_tie_loss(comparison.test_cases(runs, pairs))
    return overall.merge(counts[["algorithm", "rival", *OUTCOMES]]) if len(overall) else overall
