"""Fill the template of the verdict with the facts."""

import jinja2

from ipog_mvmo.paper import notes
from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.checks import leads
from ipog_mvmo.paper.checks.outcomes import MIN_RUNS
from ipog_mvmo.paper.facts import Facts
from ipog_mvmo.paper.tables.outcome_tables import format_counts
from ipog_mvmo.reporting import escape

_FINDING = (
    "On the official CEC 2013 suite, we could not reproduce most of the paper's largest wins."
)
_COUNTS_ALONE = "These runs against the paper's printed errors: counts alone, and no verdict."


def headline(facts: Facts) -> str:
    """Return the finding, if the runs support it."""
    return _FINDING if facts.support_the_finding else _COUNTS_ALONE


def verdict(facts: Facts) -> str:
    """Render the opening of the README and the report, in Markdown."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["text"] = escape.markdown
    return environment.get_template("verdict.md").render(
        audit=facts.audit,
        facts=facts,
        paper=paper,
        leads=leads,
        headline=headline(facts),
        scope=notes.scope(facts.audit),
        fewest_runs=MIN_RUNS,
        format_counts=format_counts,
    )
