"""The paper's report: the verdict, the readings, the audit, and Tables 1-9 and Figures 1-4."""

from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version
from typing import Any

from markdown_it import MarkdownIt

from ipog_mvmo.analysis.summary import ROW, STATISTICS
from ipog_mvmo.paper import notes, verdict
from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.audit import Audit
from ipog_mvmo.paper.checks import leads
from ipog_mvmo.paper.checks.outcomes import MISSED, NOT_RUN, REACHED, UNDECIDED
from ipog_mvmo.paper.facts import Facts
from ipog_mvmo.paper.figures import headline, paper_figures
from ipog_mvmo.paper.tables import (
    audit_tables,
    outcome_tables,
    paper_tables,
    reading_tables,
    study_tables,
)
from ipog_mvmo.reporting import sources_table, statistics_tables
from ipog_mvmo.reporting.comparison import comparison_figures
from ipog_mvmo.reporting.html import MapRow, Tile, map_rows
from ipog_mvmo.reporting.latex import LANDSCAPE
from ipog_mvmo.reporting.layout import Layout
from ipog_mvmo.reporting.style import Chart
from ipog_mvmo.reporting.table import Sample, Table, TableRow, scientific
from ipog_mvmo.results.columns import SOURCE

_PAPER_FIGURES = {
    **{f"figure_{n}": partial(paper_figures.errors, n) for n in paper.FIGURE_FUNCTIONS},
    **{
        f"figure_4_{x}": partial(paper_figures.convergence, x)
        for x in ("iterations", "evaluations")
    },
}
_BESIDE = {
    f"figure_{n}_beside_printed": partial(paper_figures.beside_printed, n)
    for n in paper.FIGURE_FUNCTIONS
}
_EXTENDED = {
    f"extended_{name}": partial(paper_figures.extended, draw)
    for name, draw in _PAPER_FIGURES.items()
}

TABLES: dict[str, Callable[[Audit], Table | None]] = {
    **paper_tables.TABLES,
    **outcome_tables.TABLES,
    **reading_tables.TABLES,
    **audit_tables.TABLES,
    "friedman": statistics_tables.friedman,
    **study_tables.TABLES,
    "sources": lambda audit: sources_table.sources(audit) if SOURCE in audit.runs else None,
}
FIGURES: dict[str, Callable[[Audit], Chart | None]] = {
    "headline": headline.headline,
    **{name: partial(paper_figures.as_in_the_paper, draw) for name, draw in _PAPER_FIGURES.items()},
    **_BESIDE,
    **_EXTENDED,
    "critical_difference": comparison_figures.critical_difference,
}
SECTIONS = {
    "The leads": ["lead_counts", "leads", "outcome_margins", "outcomes", "readings"],
    "The claims": ["audit_claims", "audit_convergence", "head_to_head", "best_runs"],
    "The phases": ["phases", "ablation"],
    "The origin": ["origin_fit"],
    "The printed numbers": [
        *("audit_summary", *_BESIDE, "audit_rows", "audit_zero_error"),
        *("audit_impossible", "audit_spreads"),
    ],
    "Tables 1-9": [f"table_{n}" for n in range(1, 10)],
    "Figures 1-4": list(_PAPER_FIGURES),
    "All algorithms": [
        *("win_tie_loss", "critical_difference", "friedman", "extended_errors", *_EXTENDED)
    ],
    "Checks": ["validation", "gaps", "sources"],
}
_SYMBOLS = {REACHED: "✓", UNDECIDED: "?", MISSED: "✗"}


def audit_layout(audit: Audit) -> Layout:
    """Return the layout of the paper's report."""
    runs = {"main": audit.runs_with_readings, "origin": audit.origin_runs}
    runs |= leads.runs_by_kind(audit.leads) if audit.leads else {}
    facts = Facts(audit)
    return Layout(
        audit,
        scope=notes.scope(audit),
        subset=audit.is_subset,
        tables=TABLES,
        figures=FIGURES,
        sections=SECTIONS,
        template="paper.html",
        page=LANDSCAPE,
        templates_in=__package__,
        context=partial(_context, facts),
        runs=runs,
        documents={"verdict.md": verdict.verdict(facts)},
        promised=list(_PAPER_FIGURES),
        remarks={
            Sample(study, *(row[key] for key in ROW)): "The paper prints: "
            + ", ".join(f"{name} {scientific(row[name])}" for name in STATISTICS)
            + "."
            for study in ("main", "origin")
            for row in audit.printed.to_dict("records")
        },
    )


def _context(facts: Facts) -> dict[str, Any]:
    to_html = MarkdownIt("js-default").render  # With tables, and no raw HTML.
    audit = facts.audit
    parts = audit.results, audit.leads, audit.closest, audit.readings, audit.origin
    _headline, _, below_the_headline = verdict.verdict(facts).partition("\n\n")
    return {
        "name": facts.audit.results.name,
        "headline": verdict.headline(facts),
        "verdict": to_html(below_the_headline),
        "version": version("ipog-mvmo"),
        "made_of": [part for part in parts if part and part.provenance],
        "agreement_map": dict(_agreement_map(facts.audit)),
        "symbols": _SYMBOLS,
        "rules": notes.RULE,
    }


def _agreement_map(audit: Audit) -> Iterator[tuple[str, list[MapRow]]]:
    def tile(study: str, row: TableRow) -> Tile:
        hint = (
            f"F{row['function']}, D = {row['dim']}: {row['verdict']}. Mean "
            f"{scientific(row['mean'])}, printed {scientific(row['printed_mean'])}"
        )
        sample = Sample(study, row["algorithm"], row["function"], row["dim"])
        return Tile(sample, _SYMBOLS[row["verdict"]], row["verdict"], hint)

    groups = [("main", paper.METHOD), *(("origin", name) for name in audit.results.entries)]
    groups += [("main", name) for name in audit.paper_rivals]
    for study, name in groups:
        rows = audit.agreement if study == "main" else audit.origin_agreement
        rows = rows[rows["algorithm"].eq(name) & rows["verdict"].ne(NOT_RUN)]
        if not rows.empty:
            heading = audit.label(name) + (" at the origin" if study == "origin" else "")
            yield heading, map_rows([tile(study, row) for row in rows.to_dict("records")])
