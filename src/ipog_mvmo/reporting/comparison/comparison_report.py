"""The report of any subject on any suite."""

from functools import partial

from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.reporting import statistics_tables
from ipog_mvmo.reporting.comparison import comparison_figures, comparison_tables, standing
from ipog_mvmo.reporting.layout import Layout
from ipog_mvmo.reporting.sources_table import sources
from ipog_mvmo.reporting.wording import grid, plural

_TABLES = {
    "errors": comparison_tables.errors_with_marks,
    "win_tie_loss": comparison_tables.win_tie_loss,
    "win_tie_loss_by_class": comparison_tables.win_tie_loss_by_class,
    "win_tie_loss_by_dim": comparison_tables.win_tie_loss_by_dim,
    "friedman": statistics_tables.friedman,
    "rank_sum": lambda c: statistics_tables.rank_sum(c, c.outcomes),
    "statistics": comparison_tables.statistics,
    "sources": sources,
}


def comparison_layout(comparison: Comparison) -> Layout:
    dims = comparison.study.dims
    groups = {"": dims} if comparison.suite.problems else {f"_d{dim}": (dim,) for dim in dims}
    curves = {
        f"convergence{k}": partial(comparison_figures.convergence, d) for k, d in groups.items()
    }
    boxes = {f"box_plots{k}": partial(comparison_figures.box_plots, d) for k, d in groups.items()}
    return Layout(
        comparison,
        scope=f"{grid(comparison.study)}.",
        subset=False,  # It claims no more than its scope.
        tables=_TABLES,
        figures={
            "critical_difference": comparison_figures.critical_difference,
            "ecdf": comparison_figures.ecdf,
            **curves,
            **boxes,
        },
        sections={
            "Errors": ["errors", "win_tie_loss", "win_tie_loss_by_class", "win_tie_loss_by_dim"],
            "Ranks": ["friedman", "critical_difference"],
            "Convergence": ["ecdf", *curves],
            "Box plots": list(boxes),
            "Details": ["sources", "statistics", "rank_sum"],
        },
        template="comparison.html",
        context=lambda: {
            "subject": comparison.label(comparison.subjects[0]),
            "rivals": plural(len(comparison.rivals), "rival"),
            "standing": standing.standing(comparison),
            "cautions": list(standing.cautions(comparison)),
            "origin": standing.origin_of_runs(comparison),
        },
        runs={"main": comparison.runs},
    )
