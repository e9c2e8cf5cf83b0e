"""The findings in detail. Every number, and every word that depends on one, comes from the data."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from ipog_mvmo.analysis.significance import OUTCOMES, win_tie_loss
from ipog_mvmo.analysis.summary import CASE
from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.agreement import AGREES, BETTER, REACHED, VERDICTS
from ipog_mvmo.paper.audit import Audit
from ipog_mvmo.paper.centre_bias import LARGE_T0, SMALL_T0
from ipog_mvmo.paper.outputs import notes
from ipog_mvmo.paper.outputs.audit_tables import impossible_caveat, miscounts
from ipog_mvmo.paper.outputs.control_tables import outside_the_box
from ipog_mvmo.paper.printed import METHOD, METHOD_AT_EQUAL_BUDGET
from ipog_mvmo.reporting.table import Row
from ipog_mvmo.reporting.wording import budget, function_list, listed, ordinal, plural

FEWEST_RUNS_FOR_A_VERDICT = 10
_T0 = {SMALL_T0: "a strong barrier (small t0)", METHOD: "the default t0", LARGE_T0: "a large t0"}


class Finding(NamedTuple):
    topic: str
    text: str
    table: str  # Where the evidence is.


def all_findings(audit: Audit) -> list[Finding]:
    parts = (_errors, _lead, _rank_sums, _equal_budget, convergence, _phases, _ablation)
    controls = (_origin, _baselines, _printed_tables)
    return [finding for part in (*parts, *controls) for finding in part(audit)]


def _errors(audit: Audit) -> Iterator[Finding]:
    if METHOD not in audit.verdict_counts.index:
        return
    counts, rows = audit.verdict_counts.loc[METHOD], audit.agreement
    rows = rows[rows["algorithm"].eq(METHOD) & rows["verdict"].isin(VERDICTS)]
    always = rows["verdict"].isin(REACHED).groupby(rows["function"]).all()
    unclear = f", with {counts['unclear']} unclear" if counts["unclear"] else ""
    text = (
        f"With {budget(audit, METHOD)}, our default reading agrees with the printed errors in "
        f"{counts['agrees']} of {plural(counts['cases'], 'case')}, is better in {counts['better']} "
        f"and worse in {counts['worse']}{unclear}."
    )
    details = []
    if far := counts["far_worse"]:
        details.append(f"In {far} the gap is wide: over twice the printed mean, plus 1.")
    if always.any():
        where = " in every dimension" if rows["dim"].nunique() > 1 else ""
        functions = function_list(always.index[always])
        details.append(f"It is at least as good as printed{where} on {functions}.")
    yield Finding("Errors", " ".join([text, *details]), "audit_rows")


def overall_claim(audit: Audit, statistic: str, measure: str = "lowest") -> Row:
    claims = audit.claims
    whole_grid = claims[claims["measure"].eq(measure) & claims["cases"].eq(paper.CASES)]
    return whole_grid[whole_grid["statistic"] == statistic].to_dict("records")[0]


def _lead(audit: Audit) -> Iterator[Finding]:
    claims = [overall_claim(audit, *key) for key in (["best"], ["mean"], ["best", "zero"])]
    if not (cases := claims[0]["default_reading_cases"]):
        return
    if cases == paper.CASES:
        theirs = f"The paper claims {listed(claim['claimed'] for claim in claims)}."
    else:
        counts = listed(claim["default_reading_printed"] for claim in claims)
        theirs = f"In those same cases the paper's tables give {counts}."
    if (runs := len(audit.study.seeds)) < paper.TRIALS:
        theirs += f" Its {paper.TRIALS} runs a case, to our {runs}, give more chances of a zero."
    best, mean, zero = (claim["default_reading"] for claim in claims)
    yield Finding(
        f"Against {listed(map(audit.label, audit.paper_rivals))}",
        f"It has the lowest best error in {best} of {plural(cases, 'case')} and the lowest mean in "
        f"{mean}, ties included, and it reaches zero in {zero}. {theirs}",
        "audit_claims",
    )


def _rank_sums(audit: Audit) -> Iterator[Finding]:
    records = win_tie_loss(audit.rank_sum_tests)
    each = [
        f"{audit.label(row['rival'])} {_record(row)}"
        for row in records[records["algorithm"] == METHOD].to_dict("records")
    ]
    if each and len(audit.study.seeds) >= FEWEST_RUNS_FOR_A_VERDICT:
        text = f"IPOG-MVMO's wins/ties/losses against {listed(each)}."
        yield Finding("Rank-sum tests", text, "win_tie_loss")


def _record(row: Row) -> str:
    return "/".join(str(row[outcome]) for outcome in OUTCOMES)


def _equal_budget(audit: Audit) -> Iterator[Finding]:
    sentences = []
    ratio = audit.cost_ratio()
    if pd.notna(ratio):
        sentences.append(f"IPOG-MVMO uses {ratio:.1f} times the evaluations of the paper's rivals.")
    ranks, equal = audit.equal_budget_ranks, METHOD_AT_EQUAL_BUDGET
    if len(ranks) > 1:
        place = int(ranks.rank(method="min")[equal])
        leaders = listed(audit.label(name) for name in ranks.index[ranks == ranks.min()])
        sentences.append(
            f"With {budget(audit, equal)} for all, it ranks {ordinal(place)} of {len(ranks)} "
            "among the paper's algorithms by mean "
            f"error{f' (first: {leaders})' if place > 1 else ''}."
        )
    best, mean = (overall_claim(audit, statistic) for statistic in ("best", "mean"))
    details = []
    if cases := best["equal_budget_cases"]:
        details.append(
            f"It then has the lowest best error against the three in {best['equal_budget']} of "
            f"{plural(cases, 'case')} and the lowest mean in {mean['equal_budget']}."
        )
    if sentences:
        yield Finding("Cost", " ".join([*sentences, *details]), "audit_claims")


def _origin(audit: Audit) -> Iterator[Finding]:
    misses = audit.misses_at_origin
    each = [
        f"{setting}, {_recovered(rows)}"
        for name, setting in _T0.items()
        if not (rows := misses[misses["algorithm"] == name]).empty
    ]
    if not each:
        return
    text = (
        "The paper says that every optimum was at the origin, where the first phase's barrier is "
        "lowest; the official optima lie elsewhere. When they are moved there in the worse cases: "
        f"with {'; with '.join(each[:2])}."
    )
    details = [f"With {outcome}." for outcome in each[2:]] + [_recovered_functions(misses)]
    if misses["verdict"].eq(BETTER).sum() > misses["verdict"].eq(AGREES).sum():
        details.append("The origin more often beats the printed values than reproduces them.")
    best, mean = (overall_claim(audit, statistic) for statistic in ("best", "mean"))
    if cases := best["origin_small_t0_cases"]:
        details.append(
            "With the rivals also run there, the strong barrier has the lowest best error in "
            f"{best['origin_small_t0']} of {plural(cases, 'case')} and the lowest mean in "
            f"{mean['origin_small_t0']}; in those cases the paper's tables give "
            f"{best['origin_small_t0_printed']} and {mean['origin_small_t0_printed']}."
        )
    yield Finding("Optimum at the origin", " ".join([text, *details]), "centre_bias")


def _recovered(rows: pd.DataFrame) -> str:
    agree, better = (rows["verdict"].eq(verdict).sum() for verdict in (AGREES, BETTER))
    runs = " to ".join(f"{n:.0f}" for n in sorted({rows["runs"].min(), rows["runs"].max()}))
    return (
        f"{better} of {len(rows)} {'beats' if better == 1 else 'beat'} the printed errors and "
        f"{agree} {'agrees' if agree == 1 else 'agree'} "
        f"({runs} runs at D = {listed(sorted(set(rows['dim'])))})"
    )


def _recovered_functions(misses: pd.DataFrame) -> str:
    """Sort the functions by the share of their worse cases that some t0 reaches at the origin."""
    cases = misses["verdict"].isin(REACHED).groupby([misses[key] for key in CASE]).any()
    share = cases.groupby("function").mean()
    groups = {
        "in every worse case": share == 1,
        "in some worse cases": share.between(0, 1, "neither"),
        "in no worse case": share == 0,
    }
    each = [
        f"{extent} of {function_list(share.index[chosen])}"
        for extent, chosen in groups.items()
        if chosen.any()
    ]
    return f"With one t0 or another, errors get as low as those printed {'; '.join(each)}."


def _printed_tables(audit: Audit) -> Iterator[Finding]:
    text = f"{impossible_count(audit)} {impossible_caveat(audit)} {miscounts(audit)}"
    yield Finding("The printed tables", text, "audit_impossible")


def impossible_count(audit: Audit) -> str:
    return (
        f"In {len(audit.impossible_rows)} of the {len(audit.printed)} printed rows, the best, "
        "worst, mean and deviation contradict each other."
    )


def _baselines(audit: Audit) -> Iterator[Finding]:
    rivals = audit.verdict_counts.drop(index=METHOD, errors="ignore")
    each = [
        f"{audit.label(name)} agrees in {row['agrees']} of {plural(row['cases'], 'case')}, is "
        f"better in {row['better']} and worse in {row['worse']}."
        for name, row in rivals.iterrows()
    ]
    if each:
        text = " ".join([*each, notes.mvmo(audit), outside_the_box(audit)])
        yield Finding("The rivals' printed errors", text, "audit_summary")


def convergence(audit: Audit) -> Iterator[Finding]:
    counts = audit.speed_counts
    for row in counts[counts["setting"] == "default_reading"].dropna().to_dict("records"):
        yield Finding(
            "Convergence",
            f"Over equal numbers of iterations, as in the paper, IPOG-MVMO is faster than "
            f"{audit.label(audit.mvmo)} in {row['equal_iterations']:.0f} of "
            f"{plural(row['panels'], 'panel')} of Figure 4. Counted in evaluations it is faster "
            f"in {row['evaluations']:.0f}.",
            "audit_convergence",
        )


def _phases(audit: Audit) -> Iterator[Finding]:
    gains = audit.phase_gains[audit.phase_gains["algorithm"] == METHOD]
    each = [
        f"{row['phase'].upper()} {row['gain']:.2f} for {row['share']:.0%}"
        for row in gains[gains["dim"] == gains["dim"].min()].dropna().to_dict("records")
    ]
    if each:
        text = f"Powers of ten gained, for a share of the evaluations, at D = {gains['dim'].min()}"
        yield Finding("The phases", f"{text}: {'; '.join(each)}.", "phases")


def _ablation(audit: Audit) -> Iterator[Finding]:
    each = [
        f"{audit.label(row['algorithm'])} {_record(row)}"
        for row in audit.ablation.dropna(subset="win").to_dict("records")
    ]
    if each:
        text = "Wins, ties and losses against all three phases together, at equal budget"
        yield Finding("Ablation", f"{text}: {'; '.join(each)}.", "ablation")
