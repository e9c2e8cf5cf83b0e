"""The questions that a reader brings, answered in a sentence or two from the data.

An answer has at most two numbers, and no term of ours that it does not explain.
"""

from collections.abc import Iterator

import pandas as pd

from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.agreement import count_verdicts
from ipog_mvmo.paper.audit import CLOSEST, LITERAL, Audit
from ipog_mvmo.paper.centre_bias import SMALL_T0
from ipog_mvmo.paper.outputs.audit_tables import impossible_caveat, miscounts
from ipog_mvmo.paper.outputs.findings import (
    FEWEST_RUNS_FOR_A_VERDICT,
    Finding,
    impossible_count,
    overall_claim,
)
from ipog_mvmo.paper.printed import METHOD, METHOD_AT_EQUAL_BUDGET
from ipog_mvmo.reporting.wording import listed, ordinal, plural

_OUTCOMES = (  # By the least share of cases in which the printed errors are reached.
    (0.9, "reproduce", "Yes."),
    (0.5, "reproduce only in part", "In part."),
    (0.0, "mostly do not reproduce", "Mostly not."),
)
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


def most_favourable(audit: Audit) -> str:
    """The reading that the verdict goes by: the one that reaches the greatest share of cases."""
    counts = audit.three_counts
    whole = counts[counts["cases"] == counts["cases"].max()]
    return str(whole["reached"].idxmax())


def outcome(audit: Audit) -> tuple[str, str]:
    """The verdict's verb, and its short answer."""
    counts = audit.three_counts.loc[most_favourable(audit)]
    return next(words[1:] for words in _OUTCOMES if counts["reached"] / counts["cases"] >= words[0])


def answers(audit: Audit) -> list[Finding]:
    parts = (_reproduces, _beats_rivals, _cost, _phases_help, _explanation)
    return [] if no_verdict(audit) else [answer for part in parts for answer in part(audit)]


def in_fairness(audit: Audit) -> list[Finding]:
    """What speaks for the paper, and what limits our own evidence."""
    parts = () if no_verdict(audit) else (_wins, _few_runs, _at_the_origin, _control)
    return [*(point for part in parts for point in part(audit)), *_printed_tables(audit)]


def _reproduces(audit: Audit) -> Iterator[Finding]:
    name = most_favourable(audit)
    counts = audit.three_counts.loc[name]
    reading = {CLOSEST: "the closest", LITERAL: "the literal"}.get(name, "our default")
    yield Finding(
        "Do the printed errors reproduce?",
        f"{outcome(audit)[1]} With {reading} reading our errors are clearly higher than printed in "
        f"{counts['worse']} of {plural(counts['cases'], 'case')}.",
        "three_readings" if audit.closest else "audit_summary",
    )


def _sides(audit: Audit) -> tuple[list[str], list[str]]:
    """The rivals against which it wins more cases than it loses, and the others."""
    record = audit.record_against_the_papers
    ahead = record["win"] > record["loss"]
    return [audit.label(n) for n in record["rival"][ahead]], [
        audit.label(n) for n in record["rival"][~ahead]
    ]


def _place(ranks: pd.Series, name: str) -> str:
    return ordinal(int(ranks.rank(method="min")[name]))


def _beats_rivals(audit: Audit) -> Iterator[Finding]:
    ahead, behind = _sides(audit)
    if not (ahead or behind):
        return
    text = f"{'Some.' if ahead and behind else 'Yes.' if ahead else 'No.'} Our default reading "
    parts = [f"wins more cases than it loses against {listed(ahead)}"] if ahead else []
    denial = "not against" if ahead else "wins no more cases than it loses against"
    text += ", but ".join(parts + ([f"{denial} {listed(behind)}"] if behind else []))
    ranks = audit.ranks_among_five()
    text += f". By mean error it ranks {_place(ranks, METHOD)} "
    text += f"of the paper's {_WORDS[len(ranks)]} algorithms"
    if CLOSEST in audit.three_counts.index:
        text += f", and the closest reading {_place(audit.ranks_among_five(CLOSEST), CLOSEST)}"
    yield Finding(
        "Does it beat its rivals?",
        text + ".",
        "three_readings_rivals" if audit.closest else "win_tie_loss",
    )


def _cost(audit: Audit) -> Iterator[Finding]:
    if pd.isna(ratio := audit.cost_ratio()):
        return
    text = f"Our default reading evaluates the function {ratio:.1f} times as often as the rivals"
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
        text = f"{short} {'. '.join(parts)}. We tested our default reading in {dims} dimensions."
        yield Finding("Does each phase help?", text, "ablation")


def _explanation(audit: Audit) -> Iterator[Finding]:
    counts = count_verdicts(audit.origin_agreement)
    if SMALL_T0 not in counts.index:
        return
    there, official = counts.loc[SMALL_T0], audit.verdict_counts.loc[METHOD]
    is_better = there["reached"] / there["cases"] > official["reached"] / official["cases"]
    is_alike = there["close"] / there["cases"] >= _OUTCOMES[0][0]
    short = "Perhaps the place of the optimum." if is_better else "Not the place of the optimum."
    yield Finding(
        "What may explain the difference?",
        f"{short} The paper says that it was at the centre of the search box, where the first "
        "phase can be set to pull. Run so, errors are at least as good as printed in "
        f"{there['reached'] / there['cases']:.0%} of the cases, {'and' if is_alike else 'but'} "
        f"within a factor of two of them in {there['close'] / there['cases']:.0%}"
        f"{'' if is_alike else ', so that alone does not explain the tables'}.",
        "centre_bias",
    )


def _wins(audit: Audit) -> Iterator[Finding]:
    record = audit.record_against_the_papers
    each = [
        f"{row['win']} to {row['loss']} against {audit.label(row['rival'])}"
        for row in record.sort_values("loss", kind="stable").to_dict("records")
    ]
    if each:
        text = f"In statistical tests, the default reading's wins to losses are {listed(each)}."
        if len(ranks := audit.equal_budget_ranks) > 1:
            place = _place(ranks, METHOD_AT_EQUAL_BUDGET)
            text += f" Held to their number of evaluations, it ranks {place}."
        yield Finding("Wins and losses", text, "win_tie_loss")


def _few_runs(audit: Audit) -> Iterator[Finding]:
    if CLOSEST not in audit.three_counts.index:
        return
    few, full = audit.three_on_shared_seeds[METHOD], audit.three_counts.at[METHOD, "reached"]
    if few > full:
        yield Finding(
            "Few runs flatter a reading",
            "The closest reading is dear, so it has few runs, and its count may fall with more. "
            f"On those same seeds our default reading reaches {few} cases, against {full} on all.",
            "three_readings",
        )


def _at_the_origin(audit: Audit) -> Iterator[Finding]:
    best, mean = (overall_claim(audit, statistic) for statistic in ("best", "mean"))
    if cases := best["origin_small_t0_cases"]:
        yield Finding(
            "With the optimum where the paper says it was",
            f"With that pull towards the centre, and the rivals run there too, it has the lowest "
            f"best error in {best['origin_small_t0']} of {plural(cases, 'case')}; the paper's "
            f"tables give {best['origin_small_t0_printed']}. It has the lowest mean error in "
            f"{mean['origin_small_t0']}, against their {mean['origin_small_t0_printed']}.",
            "audit_claims",
        )


def _control(audit: Audit) -> Iterator[Finding]:
    misses, control = audit.shared_misses, paper.RIVALS[0]
    if misses.get(METHOD) and control in misses:
        yield Finding(
            "Its rivals' rows",
            f"Our {audit.label(control)} also falls short of its own printed row in "
            f"{misses[control]} of the {misses[METHOD]} cases where our default reading does.",
            "audit_summary",
        )


def _printed_tables(audit: Audit) -> Iterator[Finding]:
    text = f"{impossible_count(audit)} {impossible_caveat(audit)}"
    yield Finding("The printed tables", text, "audit_impossible")
    yield Finding("The text's counts", miscounts(audit), "audit_claims")
