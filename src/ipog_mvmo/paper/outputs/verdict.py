"""The verdict: a headline that follows from the data, and the short answers below it."""

from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.audit import CLOSEST, LITERAL, Audit
from ipog_mvmo.paper.outputs import notes
from ipog_mvmo.paper.outputs.answers import (
    answers,
    in_fairness,
    most_favourable,
    no_verdict,
    outcome,
)
from ipog_mvmo.paper.outputs.findings import Finding
from ipog_mvmo.paper.outputs.reading_tables import runs_a_case
from ipog_mvmo.paper.printed import METHOD
from ipog_mvmo.paper.readings import OFFICIAL
from ipog_mvmo.reporting.escape import markdown
from ipog_mvmo.reporting.wording import listed, plural

FAIRNESS = "For the paper, and on our evidence"


def headline(audit: Audit) -> str:
    if reason := no_verdict(audit):
        return reason
    cases = audit.three_counts.at[most_favourable(audit), "cases"]
    part = f", in the {cases} of {paper.CASES} cases run" if cases < paper.CASES else ""
    return f"IPOG-MVMO's printed errors {outcome(audit)[0]} on {audit.suite.title}{part}."


def by_reading(audit: Audit) -> tuple[str, list[str]]:
    """A sentence, and the list that ends it: what each reading of the paper reaches."""
    if no_verdict(audit):
        return notes.scope(audit), []
    tried = audit.reading_scores["optimum"].eq(OFFICIAL).sum() if audit.readings else 0
    readings = {
        LITERAL: "the literal reading, which follows the printed algorithms",
        METHOD: "our default reading, which adds choices of our own",
        CLOSEST: f"the closest of {tried} readings, picked in the paper's favour",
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
    blocks.append(f"{FAIRNESS}:")
    blocks.append(
        "\n".join(f"- **{point.topic}.** {linked(point)}" for point in in_fairness(audit))
    )
    return "\n\n".join(filter(None, blocks)) + "\n"
