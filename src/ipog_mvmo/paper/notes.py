"""Sentences that several of the paper's tables and figures share."""

from ipog_mvmo.analysis.significance import ALPHA
from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.audit import Audit
from ipog_mvmo.reporting.wording import grid, listed

RULE = (
    "The limit of a case is twice its printed mean, plus 1; the printed worst stands in for the "
    "mean where it is lower. Reached: a sign test shows that most of our runs are within the "
    "limit, and their mean is too. Missed: a test shows that our true mean is above the limit. "
    f"Undecided: the runs show neither. Both tests are at the {ALPHA:.0%} level."
)
LEADS = "A lead is a case in which every printed rival is above IPOG-MVMO's limit."
TWO_MEASURES = (
    "Reached: our runs show an error of at most twice the printed mean, plus 1. Matches: "
    "(mean + 1) is within a factor of 2 of the printed (mean + 1), on either side."
)
DEFAULT_READING = (
    "IPOG-MVMO is our default reading: the paper's Table 1, with choices of our own that include "
    "polishing in phase 1 and a selection of coordinates in phase 3."
)


def scope(audit: Audit) -> str:
    """Describe the main study's grid in one sentence."""
    if not audit.is_subset:
        return f"Full grid: {grid(audit.study)}."
    absent = [audit.label(name) for name in audit.five if name not in audit.entries]
    return (
        f"Subset: {grid(audit.study)}{f', without {listed(absent)}' if absent else ''}. "
        f"The paper has {paper.CASES} cases of {paper.TRIALS} runs."
    )


def studies(audit: Audit, *names: str) -> str:
    """Describe the grids of these studies."""
    known = audit.results.studies
    return " ".join(f"Study {name}: {grid(known[name])}." for name in names if name in known)


def origin_studies(audit: Audit) -> str:
    """Say what ran with the optimum at the origin."""
    more = f" The default reading also ran on {grid(audit.origin.main)}." if audit.origin else ""
    return studies(audit, "centre-bias", "centre-bias-high") + more


def mvmo(audit: Audit) -> str:
    """Say which algorithm stands for the paper's MVMO, and why."""
    if audit.mvmo != paper.MVMO_SH:
        return (
            "These results have no MVMO-SH, the likely source of the paper's MVMO column, so that "
            "column falls back to classic MVMO, which is weaker."
        )
    text = (
        "The paper calls its rival MVMO. That it ran the variant MVMO-SH is our inference: it "
        "cites that variant and shares several of its parameters"
    )
    if paper.MVMO_SH not in audit.verdict_counts.index:
        return text + "."
    counts = audit.verdict_counts.loc[paper.MVMO_SH]
    text += (
        f", and it matches the printed MVMO means in {counts['close']} of {counts['cases']} cases"
    )
    return (
        text
        + "".join(f", against {n} for classic MVMO" for n in audit.classic_mvmo_counts["close"])
        + "."
    )
