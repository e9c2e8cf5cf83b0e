"""Save each figure as PDF and PNG, with the CSV behind it."""

import textwrap
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import matplotlib.style

from ipog_mvmo.analysis import Analysis, paper
from ipog_mvmo.reporting import audit_figures, paper_figures, style
from ipog_mvmo.reporting.style import Chart
from ipog_mvmo.reporting.typeset import to_csv
from ipog_mvmo.reporting.wording import scope

FIGURES: dict[str, Callable[[Analysis], Chart | None]] = {
    "headline": audit_figures.headline,
    **{f"figure_{n}": partial(paper_figures.errors, n) for n in paper.FIGURE_FUNCTIONS},
    "figure_4_iterations": partial(paper_figures.convergence, "iterations"),
    "figure_4_evaluations": partial(paper_figures.convergence, "evaluations"),
    "critical_difference": audit_figures.critical_difference,
    "ecdf": audit_figures.ecdf,
}


class SavedFigure(NamedTuple):
    png: Path
    caption: str


def write_figures(analysis: Analysis, folder: Path) -> dict[str, SavedFigure]:
    """Save the figures that there is data for, and remove earlier copies of the others."""
    folder.mkdir(parents=True, exist_ok=True)
    saved = {}
    with matplotlib.style.context(["default", style.RC]):  # Not the user's matplotlibrc.
        for name, draw in FIGURES.items():
            png, pdf, csv = (folder / f"{name}.{suffix}" for suffix in ("png", "pdf", "csv"))
            if chart := draw(analysis):
                _save(chart, analysis, png, pdf)
                csv.write_bytes(to_csv(chart.data, subset=analysis.results.subset).encode())
                saved[name] = SavedFigure(png, chart.caption)
            else:
                for path in (png, pdf, csv):
                    path.unlink(missing_ok=True)
    return saved


def _save(chart: Chart, analysis: Analysis, png: Path, pdf: Path) -> None:
    figure = chart.figure
    figure.align_ylabels()
    if analysis.results.subset:
        figure.supxlabel(textwrap.fill(scope(analysis), 130), fontsize=7, color="#555555")
    figure.savefig(png, dpi=200, metadata={"Software": None})
    figure.set_layout_engine(None)  # Keep that layout, which takes half the time to find.
    figure.savefig(pdf, metadata={"CreationDate": None, "Creator": None, "Producer": None})
