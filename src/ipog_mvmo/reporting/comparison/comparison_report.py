"""The report of any subject on any suite."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeVar

from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.analysis.variants import with_variants
from ipog_mvmo.reporting import statistics_tables
from ipog_mvmo.reporting.comparison import (
    comparison_figures,
    comparison_tables,
    design_tables,
    error_table,
    standing,
    variant_outputs,
)
from ipog_mvmo.reporting.comparison.cautions import cautions
from ipog_mvmo.reporting.comparison.setup import setup_and_references
from ipog_mvmo.reporting.html import MapRow, Tile, map_rows
from ipog_mvmo.reporting.layout import Layout
from ipog_mvmo.reporting.sources_table import sources
from ipog_mvmo.reporting.table import Sample, TableRow
from ipog_mvmo.reporting.wording import grid, plural, where
from ipog_mvmo.results.bias_file import describe_bias, read_bias
from ipog_mvmo.results.columns import SUMMARY

T = TypeVar("T")
_SYMBOLS = {"win": "+", "tie": "=", "loss": "\N{MINUS SIGN}"}


def _of_all_variants(build: Callable[[Comparison], T]) -> Callable[[Comparison], T]:
    return lambda comparison: build(with_variants(comparison))


_TABLES = {
    "errors": _of_all_variants(error_table.errors_with_marks),
    "win_tie_loss": comparison_tables.win_tie_loss,
    "win_tie_loss_by_class": comparison_tables.win_tie_loss_by_class,
    "win_tie_loss_by_dim": comparison_tables.win_tie_loss_by_dim,
    "overall": comparison_tables.overall,
    "score": comparison_tables.score,
    "signed_rank": comparison_tables.signed_rank,
    "costs": _of_all_variants(design_tables.costs),
    "best_points": _of_all_variants(design_tables.best_points),
    "best_designs": _of_all_variants(design_tables.best_designs),
    "parameters": _of_all_variants(comparison_tables.parameters),
    "sweep": variant_outputs.sweep_table,
    "earlier": variant_outputs.earlier_table,
    "friedman": statistics_tables.friedman,
    "rank_sum": lambda c: statistics_tables.rank_sum(c, c.outcomes),
    "statistics": _of_all_variants(comparison_tables.statistics),
    "sources": sources,
}


def comparison_layout(comparison: Comparison) -> Layout:
    """Return the layout of a comparison's report."""
    dims = comparison.study.dims
    groups = {"": dims} if comparison.suite.fixed_dims else {f"_d{dim}": (dim,) for dim in dims}
    curves = {
        f"convergence{k}": partial(comparison_figures.convergence, d) for k, d in groups.items()
    }
    boxes = {f"box_plots{k}": partial(comparison_figures.box_plots, d) for k, d in groups.items()}
    has_several_groups = len(comparison.rankings) > 1
    by_dimension = ["critical_difference"] if has_several_groups else []
    of_all_cases = partial(comparison_figures.critical_difference, only_the_last=True)
    return Layout(
        comparison,
        scope=f"{grid(comparison.study, comparison.suite.title)}.",
        where=where(comparison),
        subset=False,  # It claims no more than its scope.
        tables=_TABLES,
        figures={  # The slowest first, for those who draw them side by side.
            **{name: _of_all_variants(draw) for name, draw in (curves | boxes).items()},
            "critical_difference": comparison_figures.critical_difference,
            **({"ranks": of_all_cases} if has_several_groups else {}),
            "ecdf": _of_all_variants(comparison_figures.ecdf),
            "sweep": variant_outputs.sweep_figure,
        },
        sections={
            "Errors": [
                "errors",
                "costs",
                "best_points",
                "best_designs",
                "win_tie_loss",
                "win_tie_loss_by_class",
                "win_tie_loss_by_dim",
            ],
            "Ranks": ["overall", "signed_rank", "score", "friedman", *by_dimension],
            "Variants": ["earlier", "sweep"],
            "Convergence": ["ecdf", *curves],
            "Box plots": list(boxes),
            "Details": ["parameters", "sources", "statistics", "rank_sum"],
        },
        template="comparison.html",
        context=lambda: {
            "subject": comparison.label(comparison.subjects[0]),
            "rivals": plural(len(comparison.rivals), "rival"),
            "standing": standing.standing(comparison),
            "cautions": list(cautions(comparison)),
            "origin": standing.origin_of_runs(comparison),
            "ranks": "ranks" if has_several_groups else "critical_difference",
            "bias": describe_bias(read_bias(comparison.results.folder)),
            "outcome_map": dict(_outcome_map(comparison)),
            "symbols": _SYMBOLS,
        },
        runs={"main": with_variants(comparison).runs},
        documents={
            SUMMARY: standing.terminal_summary(comparison),
            **setup_and_references(comparison),
        },
    )


def _outcome_map(comparison: Comparison) -> Iterator[tuple[str, list[MapRow]]]:
    def tile(row: TableRow) -> Tile:
        outcome, case = (
            row["outcome"],
            f"{comparison.suite.label(row['function'])}, D = {row['dim']}",
        )
        sample = Sample("main", row["rival"], row["function"], row["dim"])
        shade = outcome if outcome in _SYMBOLS else "untested"
        return Tile(
            sample,
            _SYMBOLS.get(outcome, "?"),
            shade,
            f"{case}: {statistics_tables.outcome_text(outcome)}",
        )

    ranks, rows = comparison.ranks.mean(), comparison.outcomes.to_dict("records")
    for rival in sorted(comparison.rivals, key=lambda name: ranks.get(name, len(ranks) + 1)):
        yield (
            comparison.label(rival),
            map_rows([tile(row) for row in rows if row["rival"] == rival]),
        )
