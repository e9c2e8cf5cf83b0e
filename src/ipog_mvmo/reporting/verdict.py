"""The verdict in words. Every number, and every word that depends on one, comes from the data."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from ipog_mvmo.analysis import Analysis, paper
from ipog_mvmo.analysis.agreement import REACHED, VERDICTS
from ipog_mvmo.analysis.centre_bias import VARIANTS
from ipog_mvmo.analysis.paper import METHOD, METHOD_AT_EQUAL_BUDGET
from ipog_mvmo.reporting import escape
from ipog_mvmo.reporting.table import Row
from ipog_mvmo.reporting.wording import (
    budget,
    function_list,
    label,
    listed,
    plural,
    scope,
    suite_name,
)

FEWEST_RUNS_FOR_A_VERDICT = 10
_HEADLINES = (  # By the least share of cases in which the printed errors are reached.
    (0.9, "reproduce"),
    (0.5, "reproduce only in part"),
    (0.0, "mostly do not reproduce"),
)


class Finding(NamedTuple):
    topic: str
    text: str
    table: str  # Where the evidence is.


def headline(analysis: Analysis) -> str:
    study = analysis.study
    if METHOD not in analysis.entries or analysis.results.entries[METHOD].evaluations_per_dim:
        return "No verdict on the paper: this experiment has no uncapped run of IPOG-MVMO."
    if len(study.seeds) < FEWEST_RUNS_FOR_A_VERDICT:
        return f"No verdict on the paper from {plural(len(study.seeds), 'run')} per case."
    if METHOD not in analysis.verdict_counts.index:
        return "No verdict on the paper: it has none of these cases."
    counts = analysis.verdict_counts.loc[METHOD]
    share = counts["reached"] / counts["cases"]
    outcome = next(words for least, words in _HEADLINES if share >= least)
    part = f", in the {counts['cases']} of {paper.CASES} cases run"
    return (
        f"IPOG-MVMO's printed errors {outcome} on {suite_name(analysis)}"
        f"{part if counts['cases'] < paper.CASES else ''}."
    )


def key_findings(analysis: Analysis) -> list[Finding]:
    parts = (_errors, _lead, _equal_budget, _origin, _printed_tables)
    return [finding for part in parts for finding in part(analysis)]


def further_findings(analysis: Analysis) -> list[Finding]:
    parts = (_baselines, _convergence, _phases)
    return [finding for part in parts for finding in part(analysis)]


def verdict_markdown(analysis: Analysis) -> str:
    points = [f"- **{f.topic}.** {escape.markdown(f.text)}" for f in key_findings(analysis)]
    opening = f"**{escape.markdown(headline(analysis))}** {escape.markdown(scope(analysis))}"
    return "\n".join([opening, "", *points]) + "\n"


def _errors(analysis: Analysis) -> Iterator[Finding]:
    if METHOD not in analysis.verdict_counts.index:
        return
    counts, rows = analysis.verdict_counts.loc[METHOD], analysis.agreement
    rows = rows[rows["algorithm"].eq(METHOD) & rows["verdict"].isin(VERDICTS)]
    always = rows["verdict"].isin(REACHED).groupby(rows["function"]).all()
    mixed = f" and mixed in {counts['mixed']}" if counts["mixed"] else ""
    where = "in every dimension " if rows["dim"].nunique() > 1 else ""
    text = (
        f"With {budget(analysis, METHOD)}, IPOG-MVMO agrees with its printed errors in "
        f"{counts['agrees']} of {plural(counts['cases'], 'case')} and is better in "
        f"{counts['better']}. It is worse in {counts['worse']} ({counts['far_worse']} by more than "
        f"a factor of two in error + 1){mixed}."
    )
    if always.any():
        text += f" It reaches them {where}on {function_list(always.index[always])}."
    yield Finding("Errors", text, "audit_rows")


def _overall_claim(analysis: Analysis, statistic: str) -> Row:
    claims = analysis.claims
    whole_grid = claims[claims["measure"].eq("lowest") & claims["cases"].eq(paper.CASES)]
    return whole_grid[whole_grid["statistic"] == statistic].to_dict("records")[0]


def _lead(analysis: Analysis) -> Iterator[Finding]:
    best, mean = (_overall_claim(analysis, statistic) for statistic in ("best", "mean"))
    if not (cases := best["paper_settings_cases"]):
        return
    if cases == paper.CASES:
        theirs = f"The paper claims {best['claimed']} and {mean['claimed']}."
    else:
        counts = best["paper_settings_printed"], mean["paper_settings_printed"]
        theirs = f"In those same cases the paper's tables give {listed(counts)}."
    yield Finding(
        "Lead over the paper's three rivals",
        f"It has the lowest best error in {best['paper_settings']} of {plural(cases, 'case')} and "
        f"the lowest mean in {mean['paper_settings']}, ties included. {theirs}",
        "audit_claims",
    )


def _equal_budget(analysis: Analysis) -> Iterator[Finding]:
    sentences = []
    ratio = analysis.cost_ratio
    if pd.notna(ratio):
        sentences.append(f"Those runs use {ratio:.1f} times the rivals' evaluations.")
    ranks, equal = analysis.equal_budget_ranks, METHOD_AT_EQUAL_BUDGET
    if len(ranks) > 1:
        place = int(ranks.rank(method="min")[equal])
        leaders = listed(label(analysis, name) for name in ranks.index[ranks == ranks.min()])
        sentences.append(
            f"With {budget(analysis, equal)} for all, it takes place {place} of {len(ranks)} by "
            f"mean rank{f' (first: {leaders})' if place > 1 else ''}."
        )
    best, mean = (_overall_claim(analysis, statistic) for statistic in ("best", "mean"))
    if cases := best["equal_budget_cases"]:
        sentences.append(
            f"It then has the lowest best error against the three in {best['equal_budget']} of "
            f"{plural(cases, 'case')} and the lowest mean in {mean['equal_budget']}."
        )
    if sentences:
        yield Finding("Cost", " ".join(sentences), "audit_claims")


def _origin(analysis: Analysis) -> Iterator[Finding]:
    cases = analysis.origin_explanations
    missed = cases[~cases["reached_officially"]]
    variants = [(name, missed[missed["algorithm"] == name]) for name in VARIANTS]
    settings = dict(zip(VARIANTS, ("the default t0", "a small t0", "a large t0"), strict=True))
    counts = [
        f"{rows['reached_at_origin'].sum()} of {len(rows)} with {settings[name]}"
        + (f" (D = {listed(sorted(set(rows['dim'])))})")
        for name, rows in variants
        if not rows.empty
    ]
    if not counts:
        return
    text = (
        "The paper puts every optimum at the origin, where the first phase's barrier is lowest; "
        "the official suite does not. Moving it there reaches the printed errors in this many of "
        f"the missed cases: {'; '.join(counts)}."
    )
    ever = missed.groupby("function")["reached_at_origin"].any()
    if not ever.all():
        text += f" It recovers no missed case of {function_list(ever.index[~ever])}."
    yield Finding("Optimum at the origin", text, "centre_bias")


def _printed_tables(analysis: Analysis) -> Iterator[Finding]:
    claims = analysis.claims
    yield Finding(
        "The printed tables",
        f"{len(analysis.impossible_rows)} of their {len(analysis.printed)} rows have a best, "
        f"worst, mean and deviation that no {paper.TRIALS} numbers can have. "
        f"{claims['claimed'].ne(claims['recounted']).sum()} of the text's {len(claims)} counts "
        "differ from a recount of those tables.",
        "audit_impossible",
    )


def _baselines(analysis: Analysis) -> Iterator[Finding]:
    rivals = analysis.verdict_counts.drop(index=METHOD, errors="ignore")
    each = [
        f"{label(analysis, name)} agrees in {row['agrees']} of {plural(row['cases'], 'case')}, is "
        f"better in {row['better']} and worse in {row['worse']}."
        for name, row in rivals.iterrows()
    ]
    if each:
        yield Finding("The rivals' printed errors", " ".join(each), "audit_summary")


def _convergence(analysis: Analysis) -> Iterator[Finding]:
    counts = analysis.speed_counts
    for row in counts[counts["setting"] == "paper_settings"].dropna().to_dict("records"):
        yield Finding(
            "Convergence",
            f"IPOG-MVMO reaches MVMO's final mean error before MVMO does in "
            f"{row['iterations']:.0f} of {plural(row['panels'], 'panel')} of Figure 4 when "
            f"iterations are counted, as in the paper, and in {row['evaluations']:.0f} when "
            "evaluations are.",
            "audit_convergence",
        )


def _phases(analysis: Analysis) -> Iterator[Finding]:
    if len(analysis.ablation) > 1:
        ranks = [
            f"{label(analysis, row['algorithm'])} {row['mean_rank']:.2f}"
            for row in analysis.ablation.to_dict("records")
        ]
        yield Finding("Ablation", f"Mean ranks, best first: {'; '.join(ranks)}.", "ablation")
