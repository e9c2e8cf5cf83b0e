"""The findings in words. Every number, and every word that depends on one, comes from the data."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import pandas as pd

from ipog_mvmo.analysis import Analysis, paper
from ipog_mvmo.analysis.agreement import AGREES, BETTER, REACHED, VERDICTS
from ipog_mvmo.analysis.centre_bias import LARGE_T0, SMALL_T0
from ipog_mvmo.analysis.paper import METHOD, METHOD_AT_EQUAL_BUDGET
from ipog_mvmo.analysis.significance import OUTCOMES, win_tie_loss
from ipog_mvmo.reporting.table import Row
from ipog_mvmo.reporting.wording import budget, function_list, label, listed, ordinal, plural

FEWEST_RUNS_FOR_A_VERDICT = 10
_T0 = {SMALL_T0: "a strong barrier (small t0)", METHOD: "the default t0", LARGE_T0: "a large t0"}


class Finding(NamedTuple):
    topic: str
    text: str
    table: str  # Where the evidence is.
    details: Sequence[str] = ()  # Further sentences, for the report alone.

    @property
    def full_text(self) -> str:
        return " ".join([self.text, *self.details])


def key_findings(analysis: Analysis) -> list[Finding]:
    parts = (_errors, _lead, _equal_budget, _origin, _printed_tables)
    return [finding for part in parts for finding in part(analysis)]


def all_findings(analysis: Analysis) -> list[Finding]:
    parts = (_rank_sums, _baselines, _convergence, _phases, _ablation)
    return key_findings(analysis) + [finding for part in parts for finding in part(analysis)]


def _errors(analysis: Analysis) -> Iterator[Finding]:
    if METHOD not in analysis.verdict_counts.index:
        return
    counts, rows = analysis.verdict_counts.loc[METHOD], analysis.agreement
    rows = rows[rows["algorithm"].eq(METHOD) & rows["verdict"].isin(VERDICTS)]
    always = rows["verdict"].isin(REACHED).groupby(rows["function"]).all()
    unclear = f", with {counts['unclear']} unclear" if counts["unclear"] else ""
    text = (
        f"With {budget(analysis, METHOD)}, IPOG-MVMO agrees with its printed errors in "
        f"{counts['agrees']} of {plural(counts['cases'], 'case')}, is better in {counts['better']} "
        f"and worse in {counts['worse']}{unclear}."
    )
    details = []
    if far := counts["far_worse"]:
        details.append(f"In {far} the gap is wide: over twice the printed mean, plus 1.")
    if always.any():
        where = " in every dimension" if rows["dim"].nunique() > 1 else ""
        functions = function_list(always.index[always])
        details.append(f"It matches or beats the paper{where} on {functions}.")
    yield Finding("Errors", text, "audit_rows", details)


def _overall_claim(analysis: Analysis, statistic: str, measure: str = "lowest") -> Row:
    claims = analysis.claims
    whole_grid = claims[claims["measure"].eq(measure) & claims["cases"].eq(paper.CASES)]
    return whole_grid[whole_grid["statistic"] == statistic].to_dict("records")[0]


def _lead(analysis: Analysis) -> Iterator[Finding]:
    claims = [_overall_claim(analysis, *key) for key in (["best"], ["mean"], ["best", "zero"])]
    if not (cases := claims[0]["paper_settings_cases"]):
        return
    if cases == paper.CASES:
        theirs = f"The paper claims {listed(claim['claimed'] for claim in claims)}."
    else:
        counts = listed(claim["paper_settings_printed"] for claim in claims)
        theirs = f"In those same cases the paper's tables give {counts}."
    if (runs := len(analysis.study.seeds)) < paper.TRIALS:
        theirs += f" Its {paper.TRIALS} runs a case, to our {runs}, give more chances of a zero."
    best, mean, zero = (claim["paper_settings"] for claim in claims)
    yield Finding(
        "Against NBIPOPaCMA, PVADE and MVMO",
        f"It has the lowest best error in {best} of {plural(cases, 'case')} and the lowest mean in "
        f"{mean}, ties included, and it reaches zero in {zero}. {theirs}",
        "audit_claims",
    )


def _rank_sums(analysis: Analysis) -> Iterator[Finding]:
    records = win_tie_loss(analysis.rank_sum_tests)
    each = [
        f"{label(analysis, row['rival'])} {_record(row)}"
        for row in records[records["algorithm"] == METHOD].to_dict("records")
    ]
    if each and len(analysis.study.seeds) >= FEWEST_RUNS_FOR_A_VERDICT:
        text = f"IPOG-MVMO's wins/ties/losses against {listed(each)}."
        yield Finding("Rank-sum tests", text, "win_tie_loss")


def _record(row: Row) -> str:
    return "/".join(str(row[outcome]) for outcome in OUTCOMES)


def _equal_budget(analysis: Analysis) -> Iterator[Finding]:
    sentences = []
    ratio = analysis.cost_ratio
    if pd.notna(ratio):
        sentences.append(f"IPOG-MVMO uses {ratio:.1f} times the evaluations of the paper's rivals.")
    ranks, equal = analysis.equal_budget_ranks, METHOD_AT_EQUAL_BUDGET
    if len(ranks) > 1:
        place = int(ranks.rank(method="min")[equal])
        leaders = listed(label(analysis, name) for name in ranks.index[ranks == ranks.min()])
        sentences.append(
            f"With {budget(analysis, equal)} for all, it ranks {ordinal(place)} of {len(ranks)} by "
            f"mean error{f' (first: {leaders})' if place > 1 else ''}."
        )
    best, mean = (_overall_claim(analysis, statistic) for statistic in ("best", "mean"))
    details = []
    if cases := best["equal_budget_cases"]:
        details.append(
            f"It then has the lowest best error against the three in {best['equal_budget']} of "
            f"{plural(cases, 'case')} and the lowest mean in {mean['equal_budget']}."
        )
    if sentences:
        yield Finding("Cost", " ".join(sentences), "audit_claims", details)


def _origin(analysis: Analysis) -> Iterator[Finding]:
    misses = analysis.misses_at_origin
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
    best, mean = (_overall_claim(analysis, statistic) for statistic in ("best", "mean"))
    if cases := best["origin_small_t0_cases"]:
        details.append(
            "With the rivals also run there, the strong barrier has the lowest best error in "
            f"{best['origin_small_t0']} of {plural(cases, 'case')} and the lowest mean in "
            f"{mean['origin_small_t0']}; in those cases the paper's tables give "
            f"{best['origin_small_t0_printed']} and {mean['origin_small_t0_printed']}."
        )
    yield Finding("Optimum at the origin", text, "centre_bias", details)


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
    cases = misses["verdict"].isin(REACHED).groupby([misses[key] for key in paper.CASE]).any()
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
    gains = analysis.phase_gains[analysis.phase_gains["algorithm"] == METHOD]
    each = [
        f"{row['phase'].upper()} {row['gain']:.2f} for {row['share']:.0%}"
        for row in gains[gains["dim"] == gains["dim"].min()].to_dict("records")
    ]
    if each:
        text = f"Powers of ten gained, for a share of the evaluations, at D = {gains['dim'].min()}"
        yield Finding("The phases", f"{text}: {'; '.join(each)}.", "phases")


def _ablation(analysis: Analysis) -> Iterator[Finding]:
    each = [
        f"{label(analysis, row['algorithm'])} {_record(row)}"
        for row in analysis.ablation.dropna(subset="win").to_dict("records")
    ]
    if each:
        text = "Wins, ties and losses against all three phases together, at equal budget"
        yield Finding("Ablation", f"{text}: {'; '.join(each)}.", "ablation")
