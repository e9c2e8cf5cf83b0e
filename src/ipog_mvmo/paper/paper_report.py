"""The paper's report: the verdict, the readings, the audit, and Tables 1-9 and Figures 1-4."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from markdown_it import MarkdownIt

from ipog_mvmo.analysis.summary import ROW, STATISTICS
from ipog_mvmo.paper import notes, verdict
from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.audit import Audit
from ipog_mvmo.paper.checks.outcomes import MISSED, NOT_RUN, REACHED, UNDECIDED
from ipog_mvmo.paper.facts import Facts
from ipog_mvmo.paper.figures import headline, paper_figures, reading_figures
from ipog_mvmo.paper.tables import (
    audit_tables,
    control_tables,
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
    **control_tables.TABLES,
    "friedman": statistics_tables.friedman,
    "rank_sum": lambda audit: statistics_tables.rank_sum(audit, audit.rank_sum_tests),
    **study_tables.TABLES,
    "sources": lambda audit: sources_table.sources(audit) if SOURCE in audit.runs else None,
}
FIGURES: dict[str, Callable[[Audit], Chart | None]] = {
    "headline": headline.headline,
    "specification_curve": reading_figures.specification_curve,
    "attained_map": reading_figures.attained_map,
    **{name: partial(paper_figures.as_in_the_paper, draw) for name, draw in _PAPER_FIGURES.items()},
    **_BESIDE,
    **_EXTENDED,
    "critical_difference": comparison_figures.critical_difference,
    "ecdf": comparison_figures.ecdf,
}
SECTIONS = {
    "Findings": ["outcome_margins", "best_runs", "head_to_head", "outcomes"],
    "Readings": [
        *("three_readings", "three_readings_rivals", "three_readings_rows"),
        *("specification_curve", "attained_map", "readings"),
    ],
    "Audit": [
        *("audit_summary", "audit_claims", "audit_convergence", "audit_rows", "audit_zero_error"),
        *("audit_impossible", "control_far_below", "control_equal_rows"),
    ],
    "Tables 1-9": [f"table_{n}" for n in range(1, 10)],
    "Figures 1-4": [*_PAPER_FIGURES, *_BESIDE],
    "Extended": ["extended_errors", "extended_zero_error", *_EXTENDED],
    "Statistics": ["win_tie_loss", "critical_difference", "friedman", "ecdf", "rank_sum"],
    "Centre bias": ["centre_bias_effect", "centre_bias", "centre_bias_errors"],
    "Ablation": ["ablation", "phases", "ablation_errors"],
    "Checks": ["validation", "gaps", "sources"],
}
_SYMBOLS = {REACHED: "✓", UNDECIDED: "?", MISSED: "✗"}


def audit_layout(audit: Audit) -> Layout:
    """Return the layout of the paper's report."""
    runs = {"main": audit.runs, "origin": audit.origin_runs, "ablation": audit.ablation_runs}
    facts = Facts(audit)
    documents = {
        "verdict.md": verdict.verdict(facts),
        "findings.md": verdict.findings(facts, link="{}.md".format),
    }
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
        documents=documents,
        promised=list(_PAPER_FIGURES),
        remarks={
            Sample(study, *(row[key] for key in ROW)): "The paper prints: "
            + ", ".join(f"{name} {scientific(row[name])}" for name in STATISTICS)
            + "."
            for study in runs
            for row in audit.printed.to_dict("records")
        },
    )


def _context(facts: Facts) -> dict[str, Any]:
    to_html = MarkdownIt("js-default").render  # With tables, and no raw HTML.
    _headline, _, below_the_headline = verdict.verdict(facts).partition("\n\n")
    return {
        "name": facts.audit.results.name,
        "headline": verdict.headline(facts),
        "verdict": to_html(below_the_headline),
        "findings": to_html(verdict.findings(facts, link="#{}".format)),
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
