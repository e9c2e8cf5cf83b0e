"""What a reader should know beside the answers: for the paper, against it, and about the print."""

from collections.abc import Iterator

from ipog_mvmo.analysis.significance import win_tie_loss
from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.audit import CLOSEST, Audit
from ipog_mvmo.paper.outputs.answers import no_verdict
from ipog_mvmo.paper.outputs.audit_tables import impossible_caveat, miscounts
from ipog_mvmo.paper.outputs.findings import Finding, convergence, impossible_count, overall_claim
from ipog_mvmo.paper.printed import METHOD, METHOD_AT_EQUAL_BUDGET
from ipog_mvmo.reporting.wording import listed, ordinal, plural


def in_fairness(audit: Audit) -> dict[str, list[Finding]]:
    """Points under their headings."""
    of_runs = {
        "In the paper's favour": (_wins, _closest_leads, _at_the_origin, _shared_misses),
        "On the other side": (_rivals_match, _equal_cost, convergence, _few_runs),
    }
    groups = ({} if no_verdict(audit) else of_runs) | {"The printed numbers": (_printed_tables,)}
    points = {name: [p for part in parts for p in part(audit)] for name, parts in groups.items()}
    return {heading: found for heading, found in points.items() if found}


def _wins(audit: Audit) -> Iterator[Finding]:
    record = win_tie_loss(audit.rank_sum_tests)
    record = record[record["algorithm"].eq(METHOD) & record["rival"].isin([*audit.five, "mvmo"])]
    each = [
        f"{row['win']} to {row['loss']} against "
        f"{'classic ' * (row['rival'] == 'mvmo')}{audit.label(row['rival'])}"
        for row in record[record["win"] > record["loss"]].sort_values("loss").to_dict("records")
    ]
    if each:
        text = f"In statistical tests our default reading wins {listed(each)}."
        yield Finding("Wins", text, "win_tie_loss")


def _closest_leads(audit: Audit) -> Iterator[Finding]:
    claim = overall_claim(audit, "mean")
    if (
        claim["closest_reading_cases"] == paper.CASES
        and claim["closest_reading"] > claim["default_reading"]
    ):
        yield Finding(
            "The closest reading",
            f"The closest reading has the lowest mean error in {claim['closest_reading']} cases, "
            f"where the paper claims {claim['claimed']}.",
            "audit_claims",
        )


def _at_the_origin(audit: Audit) -> Iterator[Finding]:
    best, mean = (overall_claim(audit, statistic) for statistic in ("best", "mean"))
    if cases := best["origin_small_t0_cases"]:
        rivals = audit.origin_runs[audit.origin_runs["algorithm"].isin(audit.paper_rivals)]
        yield Finding(
            "At the origin",
            f"We also ran the rivals with the optimum at the centre, in dimension "
            f"{listed(sorted(set(rivals['dim'])))}. With the pull, IPOG-MVMO has the lowest "
            f"best error in {best['origin_small_t0']} of {plural(cases, 'case')}; the paper's "
            f"tables give {best['origin_small_t0_printed']}. It has the lowest mean error in "
            f"{mean['origin_small_t0']}, against their {mean['origin_small_t0_printed']}.",
            "audit_claims",
        )


def _shared_misses(audit: Audit) -> Iterator[Finding]:
    misses, control = audit.shared_misses, paper.RIVALS[0]
    if misses.get(METHOD) and misses.get(control):
        yield Finding(
            "Shared misses",
            f"The gap is not IPOG-MVMO's alone. Our {audit.label(control)} falls short of its own "
            f"printed row in {misses[control]} of the {misses[METHOD]} cases where our default "
            "reading does.",
            "audit_summary",
        )


def _rivals_match(audit: Audit) -> Iterator[Finding]:
    close = audit.verdict_counts["close"]
    rivals = close.drop(METHOD)
    if len(rivals) > 1 and rivals.min() > close[METHOD]:
        yield Finding(
            "The rivals' rows",
            f"The rivals' printed means are close to ours in {rivals.min()} to {rivals.max()} "
            f"cases, and IPOG-MVMO's in {close[METHOD]}. Close means within a factor of two, after "
            "adding 1 to each.",
            "audit_summary",
        )


def _equal_cost(audit: Audit) -> Iterator[Finding]:
    ranks = audit.equal_budget_ranks
    ahead = ranks.index[ranks < ranks.get(METHOD_AT_EQUAL_BUDGET, 0)]
    if len(ahead):
        yield Finding(
            "At equal cost",
            f"Held to the rivals' number of evaluations, our default reading ranks "
            f"{ordinal(len(ahead) + 1)}, behind {listed(map(audit.label, ahead))}.",
            "win_tie_loss",
        )


def _few_runs(audit: Audit) -> Iterator[Finding]:
    if CLOSEST not in audit.three_counts.index:
        return
    few, full = audit.three_on_shared_seeds[METHOD], audit.three_counts.at[METHOD, "reached"]
    if few > full:
        yield Finding(
            "Few runs",
            "The closest reading is costly, so it has few runs, and its count may fall with more. "
            f"On those same seeds our default reading reaches {few} cases, against {full} on all.",
            "three_readings",
        )


def _printed_tables(audit: Audit) -> Iterator[Finding]:
    text = f"{impossible_count(audit)} {impossible_caveat(audit)}"
    yield Finding("The printed tables", text, "audit_impossible")
    yield Finding("The text's counts", miscounts(audit), "audit_claims")
