"""Fill the templates of the verdict and the findings with the facts."""

from collections.abc import Callable

import jinja2

from ipog_mvmo.paper import notes
from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.checks.outcomes import MIN_RUNS
from ipog_mvmo.paper.facts import Facts
from ipog_mvmo.paper.tables.audit_tables import impossible_caveat, miscounts
from ipog_mvmo.paper.tables.outcome_tables import format_counts
from ipog_mvmo.reporting import escape
from ipog_mvmo.reporting.statistics_tables import VERBS
from ipog_mvmo.reporting.wording import listed

_FINDING = (
    "IPOG-MVMO's large printed leads mostly do not reproduce on the official CEC 2013 suite. "
    "With the optimum at the origin they mostly do, but only with a strong barrier."
)
_COUNTS_ALONE = "These runs against the paper's printed errors: counts alone, and no verdict."


def headline(facts: Facts) -> str:
    """Return the finding, if the runs support it."""
    return _FINDING if facts.support_the_finding else _COUNTS_ALONE


def verdict(facts: Facts) -> str:
    """Render the opening of the README and the report, in Markdown."""
    return _render("verdict.md", facts)


def findings(facts: Facts, link: Callable[[str], str]) -> str:
    """Render the other findings, if there is a verdict. `link` gives the address of a table."""
    return _render("findings.md", facts, link=link) if facts.support_the_finding else ""


def _render(template: str, facts: Facts, **more: object) -> str:
    audit = facts.audit
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["text"] = escape.markdown
    environment.filters["label"] = lambda name: escape.markdown(audit.label(name))
    helpers = (impossible_caveat, listed, miscounts, format_counts)
    return environment.get_template(template).render(
        audit=audit,
        facts=facts,
        paper=paper,
        headline=headline(facts),
        scope=notes.scope(audit),
        fewest_runs=MIN_RUNS,
        verbs=VERBS,
        **{helper.__name__: helper for helper in helpers},
        **more,
    )
