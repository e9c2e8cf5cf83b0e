"""The questions that a reader brings, answered in a sentence or two from the data.

An answer has at most two numbers, and no term of ours that it does not explain.
"""

from collections.abc import Iterator, Sequence

import pandas as pd

from ipog_mvmo.analysis.significance import OUTCOMES
from ipog_mvmo.analysis.summary import CASE
from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.agreement import REACHED, count_verdicts
from ipog_mvmo.paper.audit import CLOSEST, LITERAL, THREE, Audit
from ipog_mvmo.paper.centre_bias import SMALL_T0
from ipog_mvmo.paper.outputs.findings import (
    FEWEST_RUNS_FOR_A_VERDICT,
    Finding,
    overall_claim,
)
from ipog_mvmo.paper.printed import METHOD, METHOD_AT_EQUAL_BUDGET
from ipog_mvmo.reporting.wording import listed, ordinal, plural

_OUTCOMES = (  # By the least share of cases in which the printed errors are reached.
    (0.9, "reproduce", "Yes."),
    (0.5, "reproduce only in part", "In part."),
    (0.0, "mostly do not reproduce", "Mostly not."),
)
_LEVEL = 0.1  # A lead in a smaller share of the cases is called none.
_WORDS = {1: "one", 2: "two", 3: "three", 4: "four", 5: "five"}


def no_verdict(audit: Audit) -> str:
    """Why the runs allow no verdict, or nothing if they do."""
    if METHOD not in audit.entries or audit.results.entries[METHOD].evaluations_per_dim:
        return "No verdict on the paper: this experiment has no uncapped run of IPOG-MVMO."
    if (runs := len(audit.study.seeds)) < FEWEST_RUNS_FOR_A_VERDICT:
        return f"No verdict on the paper from {plural(runs, 'run')} per case."
    if METHOD not in audit.verdict_counts.index:
        return "No verdict on the paper: it has none of these cases."
    return ""


def most_favourable(audit: Audit, among: Sequence[str] = THREE) -> str:
    """The reading that the verdict goes by: the one that reaches the greatest share of cases."""
    counts = audit.three_counts[audit.three_counts.index.isin(among)]
    whole = counts[counts["cases"] == counts["cases"].max()]
    return str(whole["reached"].idxmax())


def outcome(audit: Audit, reading: str) -> tuple[str, str]:
    """The verdict's verb, and its short answer."""
    counts = audit.three_counts.loc[reading]
    return next(words[1:] for words in _OUTCOMES if counts["reached"] / counts["cases"] >= words[0])


def answers(audit: Audit) -> list[Finding]:
    parts = (_reproduces, _lowest_error, _beats_rivals, _cost, _phases_help, _explanation)
    return [] if no_verdict(audit) else [answer for part in parts for answer in part(audit)]


def _reproduces(audit: Audit) -> Iterator[Finding]:
    name = most_favourable(audit)
    counts = audit.three_counts.loc[name]
    reading = {CLOSEST: "the closest", LITERAL: "the literal"}.get(name, "our default")
    yield Finding(
        "Do the printed errors reproduce?",
        f"{outcome(audit, name)[1]} With {reading} reading our errors are clearly higher than "
        f"printed in {counts['worse']} of {plural(counts['cases'], 'case')}.",
        "three_readings" if audit.closest else "audit_summary",
    )


def _lowest_error(audit: Audit) -> Iterator[Finding]:
    claim = overall_claim(audit, "best")
    if claim["default_reading_cases"] == paper.CASES:
        ours, theirs = claim["default_reading"], claim["claimed"]
        yield Finding(
            "Does its best run beat the rivals' as often as claimed?",
            f"{'Yes,' if ours >= theirs else 'Not'} with our default reading. The paper counts "
            f"{theirs} cases in which no rival's best run is better; we count {ours}.",
            "audit_claims",
        )


def _beats_rivals(audit: Audit) -> Iterator[Finding]:
    record = audit.record_against_the_papers
    if record.empty:
        return
    lead = (record["win"] - record["loss"]) / record[list(OUTCOMES)].sum(axis=1)
    sides = {
        "beats": lead >= _LEVEL,
        "is about level with": lead.abs() < _LEVEL,
        "loses to": lead <= -_LEVEL,
    }
    parts = [
        f"{verb} {listed(map(audit.label, record['rival'][chosen]))}"
        for verb, chosen in sides.items()
        if chosen.any()
    ]
    short = "Yes." if sides["beats"].all() else "Some." if sides["beats"].any() else "No."
    text = (
        f"{short} Our default reading {'; it '.join(parts)}. By mean error it ranks "
        f"{ordinal(audit.place_among_five(METHOD))} of the paper's {_WORDS[len(record) + 1]} "
        "algorithms"
    )
    if CLOSEST in audit.three_counts.index:
        text += f", and the closest reading {ordinal(audit.place_among_five(CLOSEST))}"
    yield Finding(
        "Does it beat its rivals?",
        text + ".",
        "three_readings_rivals" if audit.closest else "win_tie_loss",
    )


def _cost(audit: Audit) -> Iterator[Finding]:
    if pd.isna(ratio := audit.cost_ratio()):
        return
    text = (
        "Counting our finite-difference gradients, our default reading evaluates the function "
        f"{ratio:.1f} times as often as the rivals"
    )
    if pd.notna(closest := audit.cost_ratio(CLOSEST)):
        text += f", and the closest reading {closest:.0f} times as often"
    yield Finding("At what cost?", text + ".", "three_readings" if audit.closest else "table_1")


def _phases_help(audit: Audit) -> Iterator[Finding]:
    if METHOD_AT_EQUAL_BUDGET not in set(audit.ablation_runs["algorithm"]):
        return
    helps = audit.phases_help
    groups = {
        "Leaving out {} makes results worse": helps.index[helps > 0],
        "Leaving out {} makes no measurable difference": helps.index[helps == 0],
        "Leaving out {} makes results better": helps.index[helps < 0],
    }
    parts = [
        text.format(" or ".join(f"the {name} phase" for name in names))
        for text, names in groups.items()
        if len(names)
    ]
    if parts:
        short = "Yes." if (helps > 0).all() else "Not each." if (helps > 0).any() else "No."
        dims = listed(sorted(set(audit.ablation_runs["dim"])))
        text = (
            f"{short} {'. '.join(parts)}. We tested in dimension {dims}, at the rivals' budget, "
            "and skip the sweeps of the opposite gradient phase that stall."
        )
        yield Finding("Does each phase help?", text, "ablation")


def _explanation(audit: Audit) -> Iterator[Finding]:
    counts = count_verdicts(audit.origin_agreement)
    if SMALL_T0 not in counts.index:
        return
    there, official = counts.loc[SMALL_T0], audit.verdict_counts.loc[METHOD]
    is_better = there["reached"] / there["cases"] > official["reached"] / official["cases"]
    is_alike = there["close"] / there["cases"] >= _OUTCOMES[0][0]
    yield Finding(
        "What may explain the difference?",
        f"{'Perhaps' if is_better else 'Not'} an optimum at the centre together with a pull "
        "towards it, whose strength the paper leaves open. "
        f"{_without_the_pull(audit)}"
        f"With both, errors fall clearly below the printed ones in {there['better']} cases and "
        f"are close to them in {there['close']}"
        f"{'' if is_alike else ', so this does not give the printed tables either'}.",
        "centre_bias",
    )


def _without_the_pull(audit: Audit) -> str:
    moved = audit.origin_agreement[audit.origin_agreement["algorithm"] == METHOD]
    both = moved.merge(audit.agreement, on=["algorithm", *CASE], suffixes=("", "_official"))
    if both.empty:
        return ""
    gain = both["verdict"].isin(REACHED).mean() - both["verdict_official"].isin(REACHED).mean()
    return f"Moving the optimum alone {'helps' if gain >= _LEVEL else 'gains little'}. "
