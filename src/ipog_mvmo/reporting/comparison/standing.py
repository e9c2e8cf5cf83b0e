"""The verdict of a comparison, in sentences that follow from the data."""

from collections.abc import Iterator

import pandas as pd

from ipog_mvmo.analysis.comparison import BY_MEAN, Comparison
from ipog_mvmo.analysis.significance import (
    BEATS,
    LOSES,
    NOT_TESTED,
    OUTCOMES,
)
from ipog_mvmo.analysis.variants import against_earlier, is_combination, sweep
from ipog_mvmo.reporting.comparison.cautions import cautions
from ipog_mvmo.reporting.statistics_tables import VERBS, outcome_text
from ipog_mvmo.reporting.wording import function_noun, listed, ordinal, plural, where
from ipog_mvmo.results.bias_file import describe_bias, read_bias
from ipog_mvmo.results.columns import IMPORTED, MADE, STORED

_MAX_NAMED = 4


def standing(comparison: Comparison) -> list[str]:
    """Return the verdict: the rank, whom it beats, and how it compares with its earlier version."""
    if not comparison.rivals and not sweep(comparison).empty:
        return [*_best_values(comparison), *_against_earlier(comparison)]
    if comparison.outcomes.empty:
        return [f"{comparison.label(comparison.subjects[0])} shares no case with any rival."]
    rank = [_rank(comparison)] if len(comparison.ranks.columns) > 1 else []
    return [*rank, _against_rivals(comparison), *_against_earlier(comparison)]


def origin_of_runs(comparison: Comparison) -> str:
    """Say how many runs were made, stored and imported."""
    made, stored, imported = comparison.sources[[MADE, STORED, IMPORTED]].sum()
    text = f"Runs made for this comparison: {made:,}. Taken from stored experiments: {stored:,}."
    return text + (f" Imported: {imported:,}." if imported else "")


def terminal_summary(comparison: Comparison) -> str:
    """Return the verdict, its warnings, and the ranking with the record against each rival."""
    ranks, record = comparison.ranks.mean(), comparison.record("rival").set_index("rival")
    is_tested = record["win"].notna().any()
    columns = OUTCOMES if is_tested else BY_MEAN
    heading = "wins / ties / losses" if is_tested else "lower / equal / higher means"
    width = max(len("Algorithm"), *(len(comparison.label(name)) for name in comparison.entries))
    lines = [f"Rank  {'Algorithm':<{width}}  Mean rank  Subject's {heading}"]
    for name in sorted(comparison.entries, key=lambda name: ranks.get(name, float("inf"))):
        place, mean = "-", "-"
        if name in ranks:
            place, mean = f"{ranks.rank(method='min')[name]:.0f}", f"{ranks[name]:.2f}"
        counts = "(the subject)" if name in comparison.subjects else "no shared case"
        if name in record.index:
            values = record.loc[name, list(columns)]
            counts = (
                outcome_text(comparison.untested[name])
                if values.isna().any()
                else " / ".join(f"{n:.0f}" for n in values)
            )
        lines.append(f"{place:>4}  {comparison.label(name):<{width}}  {mean:>9}  {counts}")
    warnings = [f"Warning: {caution}" for caution in cautions(comparison)]
    bias = describe_bias(read_bias(comparison.results.folder))
    tables = [lines if comparison.rivals else [], _sweep_lines(comparison)]
    paragraphs = [standing(comparison), warnings, *tables, bias, [origin_of_runs(comparison)]]
    return "\n\n".join("\n".join(paragraph) for paragraph in paragraphs if paragraph) + "\n"


def _best_values(comparison: Comparison) -> Iterator[str]:
    """Say, for each option that was varied, which values beat the usual one or lose to it."""
    for option, rows in sweep(comparison).groupby("option", sort=False):
        names = _variant_names(rows)
        best = names[rows["mean_rank"] == rows["mean_rank"].min()]
        parts = [
            f"{listed(values)} {VERBS[outcome]} the usual value"
            for outcome in (BEATS, LOSES)
            if len(values := names[rows["overall"] == outcome])
        ]
        is_tested = rows["overall"].dropna().ne(NOT_TESTED).any()
        otherwise = "none differs significantly from the usual value" if is_tested else NOT_TESTED
        yield (
            f"Varying {option} {where(comparison)}, the best mean rank goes to {listed(best)}. "
            f"By sign tests: {'; '.join(parts) or otherwise}."
        )


def _variant_names(rows: pd.DataFrame) -> pd.Series:
    return rows["value"].where(is_combination(rows), rows["option"] + " = " + rows["value"])


def _sweep_lines(comparison: Comparison) -> list[str]:
    rows = sweep(comparison)
    if rows.empty:
        return []
    names = _variant_names(rows)
    width = names.str.len().max()
    lines = [f"{'Variant':<{width}}  Mean rank  Functions ahead of / behind the usual value"]
    for name, row in zip(names, rows.to_dict("records"), strict=True):
        counts = f"{row['ahead']:.0f} / {row['behind']:.0f}, {row['overall']}"
        text = "(the usual value)" if row["default"] else counts
        lines.append(f"{name:<{width}}  {row['mean_rank']:>9.2f}  {text}")
    return lines


def _rank(comparison: Comparison) -> str:
    subject, ranks = comparison.subjects[0], comparison.ranks.mean()
    places = ranks.rank(method="min").astype(int)
    tied = [comparison.label(n) for n in places.index[places == places[subject]] if n != subject]
    ending = f", tied with {listed(tied)}" if tied else ""
    if places[subject] > 1:
        ending += f"; first is {listed(map(comparison.label, places.index[places == 1]))}"
    cases = comparison.ranks.index
    functions = plural(len(cases.unique("function")), function_noun(comparison))
    place = where(comparison, sorted(cases.unique("dim"))).removeprefix("on ")
    return (
        f"{comparison.label(subject)} ranks {ordinal(places[subject])} of {len(ranks)} by mean "
        f"{comparison.measure} on {functions} of {place}{ending}."
    )


def _against_rivals(comparison: Comparison) -> str:
    overall, parts = comparison.overall, []
    functions = comparison.outcomes["function"].nunique()
    if overall["overall"].eq(NOT_TESTED).all():
        counts = comparison.outcomes["outcome"].value_counts().reindex(OUTCOMES, fill_value=0)
        text = (
            f"Who is better overall is not tested: against {plural(len(overall), 'rival')}, a sign "
            f"test needs more than {plural(functions, function_noun(comparison))}."
        )
        in_cases = " In single cases it wins {}, ties {} and loses {}.".format(*counts)
        return text + (in_cases if counts.any() else "")
    for outcome, verb in VERBS.items():
        names = [comparison.label(name) for name in overall["rival"][overall["overall"] == outcome]]
        if names:
            whom = listed(names) if len(names) <= _MAX_NAMED else plural(len(names), "rival")
            parts.append(f"{verb} {whom}")
    subject = (
        "it" if len(comparison.ranks.columns) > 1 else comparison.label(comparison.subjects[0])
    )
    return f"By sign tests over the functions, {subject} {'; it '.join(parts)}."


def _against_earlier(comparison: Comparison) -> Iterator[str]:
    for row in against_earlier(comparison).to_dict("records"):
        yield (
            f"It {VERBS[row['overall']]} its version before the last edit: it is ahead on "
            f"{plural(row['ahead'], 'function')} and behind on {row['behind']}. That version's "
            f"results are kept in {row['rival']}."
        )
