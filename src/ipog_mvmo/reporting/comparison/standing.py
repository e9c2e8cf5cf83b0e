"""Where the subject stands, in words that follow from the data."""

from collections.abc import Callable, Iterator

import pandas as pd

from ipog_mvmo.analysis.comparison import BY_MEAN, TOO_FEW_RUNS, Comparison
from ipog_mvmo.analysis.significance import LEVEL, OUTCOMES, fewest_runs
from ipog_mvmo.reporting.wording import budget, listed, means_only_note, ordinal, plural
from ipog_mvmo.results.rows import IMPORTED, MADE, STORED


def standing(comparison: Comparison) -> list[str]:
    """Three sentences: the rank, the record against each rival, and that on each class."""
    if comparison.outcomes.empty:
        return [f"{comparison.label(comparison.subjects[0])} shares no case with any rival."]
    return [_rank(comparison), _against_rivals(comparison), _by_class(comparison)]


def cautions(comparison: Comparison) -> Iterator[str]:
    """What makes the comparison less than fair or complete."""
    entries, label = comparison.results.entries, comparison.label
    own = [name for name in comparison.entries if not entries[name].imported]
    budgets = [budget(comparison, name) for name in own]
    if len(set(budgets)) > 1:
        usual = max(reversed(budgets), key=budgets.count)
        odd = [
            f"{label(n)} has {each}" for n, each in zip(own, budgets, strict=True) if each != usual
        ]
        yield f"The budgets are not equal: {listed(odd)}, against {usual} for the rest."
    if unranked := [label(name) for name in comparison.entries if name not in comparison.ranks]:
        yield f"Left out of the ranking for lack of some cases: {listed(unranked)}."
    few = [label(name) for name, why in comparison.untested.items() if why == TOO_FEW_RUNS]
    if few and comparison.record("rival")["win"].notna().any():
        yield f"Too few runs for any test to reach significance against {listed(few)}."
    if note := means_only_note(comparison):
        yield note


def origin_of_runs(comparison: Comparison) -> str:
    made, stored, imported = comparison.sources[[MADE, STORED, IMPORTED]].sum()
    text = f"Runs made for this comparison: {made:,}. Taken from stored experiments: {stored:,}."
    return text + (f" Imported: {imported:,}." if imported else "")


def too_few_runs(comparison: Comparison) -> str:
    cases = int(comparison.outcomes.groupby("rival").size().max())
    return (
        f"too few runs for any test to reach significance: over {plural(cases, 'case')} that "
        f"takes at least {fewest_runs(cases)} seeds"
    )


def terminal_summary(comparison: Comparison) -> str:
    """The three sentences, then the ranking with the subject's record against each rival."""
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
                comparison.untested[name]
                if values.isna().any()
                else " / ".join(f"{n:.0f}" for n in values)
            )
        lines.append(f"{place:>4}  {comparison.label(name):<{width}}  {mean:>9}  {counts}")
    notes = [*cautions(comparison), origin_of_runs(comparison)]
    return "\n".join([*standing(comparison), "", *lines, "", *notes])


def _rank(comparison: Comparison) -> str:
    subject, ranks = comparison.subjects[0], comparison.ranks.mean()
    places = ranks.rank(method="min").astype(int)
    level = [comparison.label(n) for n in places.index[places == places[subject]] if n != subject]
    ending = f", level with {listed(level)}" if level else ""
    if places[subject] > 1:
        ending += f"; first is {listed(map(comparison.label, places.index[places == 1]))}"
    cases = comparison.ranks.index
    functions = plural(len(cases.unique("function")), "function")
    return (
        f"{comparison.label(subject)} ranks {ordinal(places[subject])} of {len(ranks)} by mean "
        f"{comparison.measure} on {functions} of {comparison.suite.title} at D = "
        f"{listed(sorted(cases.unique('dim')))}{ending}."
    )


def _against_rivals(comparison: Comparison) -> str:
    record = comparison.record("rival").dropna(subset="win")
    if record.empty:
        if TOO_FEW_RUNS not in comparison.untested.values():
            return "No test is possible, because tests need the single runs."
        return f"There are {too_few_runs(comparison)}."
    parts = _sides(
        record.assign(lead=record["win"] - record["loss"]),
        (
            "wins more cases than it loses against",
            "loses more than it wins against",
            "is level with",
        ),
        lambda row: comparison.label(row["rival"]),
    )
    return f"In tests at the {LEVEL:.0%} level it {parts}."


def _by_class(comparison: Comparison) -> str:
    kinds = comparison.suite.classes
    record = comparison.record("function_class" if len(kinds) > 1 else "function")
    is_tested = record["win"].notna().all()
    good, bad = ("win", "loss") if is_tested else ("lower", "higher")

    def name(row: dict) -> str:
        return (
            f"the {row['function_class']} functions"
            if len(kinds) > 1
            else comparison.suite.label(row["function"])
        )

    parts = _sides(
        record.assign(lead=record[good] - record[bad]),
        ("is ahead on", "is behind on", "is level on"),
        lambda row: f"{name(row)} ({row[good]} to {row[bad]})",
    )
    counted = "wins to losses" if is_tested else "lower to higher means, untested,"
    return f"Counting {counted} against all rivals, it {parts}."


def _sides(record: pd.DataFrame, verbs: tuple[str, str, str], name: Callable[[dict], str]) -> str:
    sides = record["lead"] > 0, record["lead"] < 0, record["lead"] == 0
    parts = [
        f"{verb} {listed(map(name, record[side].to_dict('records')))}"
        for verb, side in zip(verbs, sides, strict=True)
        if side.any()
    ]
    return ", and ".join(parts) if len(parts) < 3 else f"{parts[0]}; {parts[1]}; and {parts[2]}"
