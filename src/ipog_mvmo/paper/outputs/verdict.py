"""The verdict: a headline that follows from the data, and the short answers below it."""

from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.agreement import count_verdicts
from ipog_mvmo.paper.audit import CLOSEST, LITERAL, Audit
from ipog_mvmo.paper.centre_bias import SMALL_T0
from ipog_mvmo.paper.outputs import notes
from ipog_mvmo.paper.outputs.answers import (
    answers,
    most_favourable,
    no_verdict,
    outcome,
)
from ipog_mvmo.paper.outputs.fairness import in_fairness
from ipog_mvmo.paper.outputs.findings import Finding
from ipog_mvmo.paper.outputs.reading_tables import closest_contradicts, runs_a_case
from ipog_mvmo.paper.printed import METHOD
from ipog_mvmo.paper.readings import OFFICIAL
from ipog_mvmo.reporting.escape import markdown
from ipog_mvmo.reporting.wording import listed, plural


def headline(audit: Audit) -> str:
    if reason := no_verdict(audit):
        return reason
    best, counts = most_favourable(audit), audit.three_counts
    cases, verb = counts.at[best, "cases"], outcome(audit, best)[0]
    part = f", in the {cases} of {paper.CASES} cases run" if cases < paper.CASES else ""
    text = f"IPOG-MVMO's printed errors {verb} on {audit.suite.title}{part}."
    described = outcome(audit, most_favourable(audit, (LITERAL, METHOD)))[0]
    if described != verb and closest_contradicts(audit):
        text += f" With the method as the paper describes it, they {described}."
    return text


def by_reading(audit: Audit) -> tuple[str, list[str]]:
    """A sentence, and the list that ends it: what each reading of the paper reaches."""
    if no_verdict(audit):
        return notes.scope(audit), []
    tried = audit.reading_scores["optimum"].eq(OFFICIAL).sum() if audit.readings else 0
    readings = {
        LITERAL: "the literal reading, which follows the printed algorithms",
        METHOD: "our default reading, which adds choices of our own",
        CLOSEST: f"the closest to them of {tried} readings, picked in the paper's favour"
        + " although it contradicts the printed algorithms" * closest_contradicts(audit),
    }
    dims = audit.three_agreement.groupby("algorithm")["dim"].unique()
    runs = runs_a_case(audit)
    items = [
        f"{row['reached']} of {plural(row['cases'], 'case')} with {readings[name]} "
        f"({runs[name]} runs a case"
        + (
            f", only in {listed(dims[name])} dimensions)"
            if row["cases"] < audit.three_counts["cases"].max()
            else ")"
        )
        for name, row in audit.three_counts.iterrows()
    ]
    origin = count_verdicts(audit.origin_agreement)
    if SMALL_T0 in origin.index:
        row = origin.loc[SMALL_T0]
        items.append(
            f"{row['reached']} of {plural(row['cases'], 'case')} off the official suite: with the "
            "optimum at the centre of the search box, where the paper says it was, and a pull "
            "towards the centre that is our choice"
        )
    opening = (
        "A case is one test function in one dimension. The paper leaves choices open, and a "
        "reading is one way to make them. We allow for chance, and the more so the fewer runs we "
        "have. Our errors are then at least as good as the printed ones in:"
    )
    return f"{notes.scope(audit)} {opening}" if audit.is_subset else opening, items


def questions_for_the_authors(audit: Audit) -> list[str]:
    """No run of ours can answer these."""
    return [
        "Were the functions shifted, as in the official suite, or was each optimum at the origin, "
        "as Section 3 says?",
        "Which t0, mu and epsilon did Algorithm 2 use, with which inner solver and which "
        "gradients?",
        "Did phase 3 keep one archive and map every coordinate, as Algorithm 6 prints, or was it "
        "a swarm? Does NP count children or sweeps?",
        "How many evaluations did each algorithm use?",
        "Which MVMO is the rival, and was each rival's row run for this paper or quoted?",
        f"Which values were meant in the {len(audit.impossible_rows)} rows that contradict "
        "themselves as we read them?",
        "Are the code and the results of the single runs available?",
    ]


def verdict_markdown(audit: Audit) -> str:
    """The links lead to the tables beside this text."""

    def linked(finding: Finding) -> str:
        return f"{markdown(finding.text)} [Evidence]({finding.table}.md)"

    opening, items = by_reading(audit)
    blocks = [f"**{markdown(headline(audit))}** {markdown(opening)}"]
    blocks.append("\n".join(f"- {markdown(item)}" for item in items))
    if rows := [f"| {answer.topic} | {linked(answer)} |" for answer in answers(audit)]:
        blocks.append("\n".join(["| Question | Answer |", "|---|---|", *rows]))
    for heading, points in in_fairness(audit).items():
        blocks += [f"**{heading}**", "\n".join(f"- {linked(point)}" for point in points)]
    return "\n\n".join(filter(None, blocks)) + "\n"
