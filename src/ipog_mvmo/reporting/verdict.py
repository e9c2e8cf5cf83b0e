"""The verdict: a headline that follows from the data, and the main findings in a few lines."""

from ipog_mvmo.analysis import Analysis, paper
from ipog_mvmo.analysis.paper import METHOD
from ipog_mvmo.reporting import escape
from ipog_mvmo.reporting.findings import FEWEST_RUNS_FOR_A_VERDICT, key_findings
from ipog_mvmo.reporting.wording import plural, scope, suite_name

_HEADLINES = (  # By the least share of cases in which the printed errors are reached.
    (0.9, "reproduce"),
    (0.5, "reproduce only in part"),
    (0.0, "mostly do not reproduce"),
)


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


def verdict_markdown(analysis: Analysis) -> str:
    """The key findings without their details, which the report has."""
    points = [f"- **{f.topic}.** {escape.markdown(f.text)}" for f in key_findings(analysis)]
    opening = f"**{escape.markdown(headline(analysis))}** {escape.markdown(scope(analysis))}"
    return "\n".join([opening, "", *points]) + "\n"
