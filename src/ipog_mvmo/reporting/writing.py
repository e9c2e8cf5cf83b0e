"""Write a layout's tables as CSV, Markdown and LaTeX, its figures as PDF, PNG and CSV."""

import textwrap
from pathlib import Path

import matplotlib.style

from ipog_mvmo.reporting import style
from ipog_mvmo.reporting.html import SavedFigure, render_report
from ipog_mvmo.reporting.layout import Layout
from ipog_mvmo.reporting.table import Table
from ipog_mvmo.reporting.typeset import latex_document, to_csv, to_latex, to_markdown
from ipog_mvmo.results.files import write_atomically

ALL_TABLES = "tables.tex"
TABLE_FORMATS, _FIGURE_FORMATS = ("csv", "md", "tex"), ("png", "pdf", "csv")


def write_all(layout: Layout, figures_dir: Path) -> list[Path]:
    """Write the tables, the figures and, last, the report. Return their paths in that order."""
    folder = layout.comparison.results.folder
    tables, figures = write_tables(layout, folder / "tables"), write_figures(layout, figures_dir)
    with write_atomically(folder / "report.html") as stream:
        stream.write(render_report(layout, tables, figures))
    names = [f"{name}.{suffix}" for name in tables for suffix in TABLE_FORMATS]
    documents = [name for name, text in layout.documents.items() if text]
    return [
        *(folder / "tables" / name for name in (*names, *documents, ALL_TABLES)),
        *(figures_dir / f"{name}.{suffix}" for name in figures for suffix in _FIGURE_FORMATS),
        folder / "report.html",
    ]


def write_tables(layout: Layout, folder: Path) -> dict[str, Table]:
    built = {name: build(layout.comparison) for name, build in layout.tables.items()}
    tables = {name: table for name, table in built.items() if table and not table.rows.empty}
    documents = {name: text for name, text in layout.documents.items() if text}
    files = {**documents, ALL_TABLES: latex_document(tables)}
    for name, table in tables.items():
        files[f"{name}.csv"] = to_csv(table.rows, subset=layout.subset)
        scope = "" if table.own_scope else layout.scope
        files[f"{name}.md"] = to_markdown(table, scope)
        files[f"{name}.tex"] = to_latex(table, scope)

    folder.mkdir(parents=True, exist_ok=True)
    for name in built.keys() - tables.keys():  # Left over from a larger grid.
        for suffix in TABLE_FORMATS:
            (folder / f"{name}.{suffix}").unlink(missing_ok=True)
    for name in layout.documents.keys() - documents.keys():
        (folder / name).unlink(missing_ok=True)
    for name, text in files.items():
        (folder / name).write_bytes(text.encode())
    return tables


def write_figures(layout: Layout, folder: Path) -> dict[str, SavedFigure]:
    """Save the figures that there is data for, and remove earlier copies of the others."""
    folder.mkdir(parents=True, exist_ok=True)
    saved = {}
    with matplotlib.style.context(["default", style.RC]):  # Not the user's matplotlibrc.
        for name, draw in layout.figures.items():
            png, pdf, csv = (folder / f"{name}.{suffix}" for suffix in _FIGURE_FORMATS)
            if chart := draw(layout.comparison):
                _save(chart, layout, png, pdf)
                csv.write_bytes(to_csv(chart.data, subset=layout.subset).encode())
                saved[name] = SavedFigure(png, chart.caption)
            else:
                for path in (png, pdf, csv):
                    path.unlink(missing_ok=True)
    return saved


def _save(chart: style.Chart, layout: Layout, png: Path, pdf: Path) -> None:
    figure = chart.figure
    figure.align_ylabels()
    if layout.subset:
        figure.supxlabel(textwrap.fill(layout.scope, 130), fontsize=7, color="#555555")
    figure.savefig(png, dpi=200, metadata={"Software": None})
    figure.set_layout_engine(None)  # Keep that layout, which takes half the time to find.
    figure.savefig(pdf, metadata={"CreationDate": None, "Creator": None, "Producer": None})
