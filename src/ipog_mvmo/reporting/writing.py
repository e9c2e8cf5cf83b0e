"""Write a layout's tables as CSV, Markdown and LaTeX, its figures with a CSV and a snippet."""

import multiprocessing
import sys
import textwrap
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import matplotlib.style

from ipog_mvmo.evaluation.processes import die_with_parent
from ipog_mvmo.reporting import style
from ipog_mvmo.reporting.fonts import font_families
from ipog_mvmo.reporting.html import SavedFigure, embedded, render_report
from ipog_mvmo.reporting.latex import figure_snippet, latex_document
from ipog_mvmo.reporting.layout import Layout
from ipog_mvmo.reporting.table import Table
from ipog_mvmo.reporting.typeset import to_csv, typeset
from ipog_mvmo.results.files import write_atomically

_inherited: Layout  # By the processes that draw: a layout holds functions, and cannot be pickled.

ALL_TABLES = "tables.tex"
_MIN_PIXELS = 880  # Of a figure's width.
TABLE_FORMATS, _FIGURE_FORMATS = ("csv", "md", "tex"), ("png", "pdf", "csv", "tex")


def write_all(layout: Layout, figures_dir: Path, processes: int = 1) -> list[Path]:
    """Write the tables, the figures and, last, the report. Return their paths in that order."""
    folder = layout.comparison.results.folder
    with _figures_in_parallel(layout, figures_dir, processes) as drawn:
        tables = write_tables(layout, folder / "tables")
        figures = {name: saved for name, saved in zip(layout.figures, drawn, strict=True) if saved}
    if absent := [name for name in layout.promised if name not in figures]:
        print(
            f"Not drawn, since no run here would show in it: {', '.join(absent)}.", file=sys.stderr
        )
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
    """Write the tables and text files, remove outdated ones, and return the tables."""
    built = {name: build(layout.comparison) for name, build in layout.tables.items()}
    tables = {name: table for name, table in built.items() if table and not table.rows.empty}
    documents = {name: text for name, text in layout.documents.items() if text}
    files = {**documents, ALL_TABLES: latex_document(tables, layout.page)}
    for name, table in tables.items():
        scope = "" if table.own_scope else layout.scope
        files |= typeset(
            name,
            table,
            scope,
            layout.subset,
            layout.page,
            layout.label_prefix,
            layout.where,
        )
    folder.mkdir(parents=True, exist_ok=True)
    for name in built.keys() - tables.keys():  # Left over from a larger grid.
        for suffix in TABLE_FORMATS:
            (folder / f"{name}.{suffix}").unlink(missing_ok=True)
    for name in layout.documents.keys() - documents.keys():
        (folder / name).unlink(missing_ok=True)
    for name, text in files.items():
        (folder / name).write_bytes(text.encode())
    return tables


@contextmanager
def _figures_in_parallel(
    layout: Layout, folder: Path, processes: int
) -> Iterator[Iterator[SavedFigure | None]]:
    """Draw the figures, in other processes if there may be some, while the block goes on."""
    if processes < 2 or sys.platform != "linux":
        yield (write_figure(layout, name, folder) for name in layout.figures)
        return
    global _inherited
    _inherited = layout
    count, fork = min(processes, len(layout.figures)), multiprocessing.get_context("fork")
    with ProcessPoolExecutor(count, fork, initializer=die_with_parent) as pool:
        yield pool.map(partial(_write_inherited, folder), layout.figures)


def _write_inherited(folder: Path, name: str) -> SavedFigure | None:
    return write_figure(_inherited, name, folder)


def write_figure(layout: Layout, name: str, folder: Path) -> SavedFigure | None:
    """Save a figure or, if there is no data for it, remove an earlier copy."""
    folder.mkdir(parents=True, exist_ok=True)
    png, pdf, csv, tex = (folder / f"{name}.{suffix}" for suffix in _FIGURE_FORMATS)
    settings = style.RC | {"font.family": font_families()}
    with matplotlib.style.context(["default", settings]):  # Not the user's matplotlibrc.
        if chart := layout.figures[name](layout.comparison):
            _save(chart, layout, png, pdf)
            csv.write_bytes(to_csv(chart.data, subset=layout.subset).encode())
            width, prefix = chart.figure.get_figwidth(), layout.label_prefix
            tex.write_bytes(figure_snippet(name, chart.caption, width, prefix).encode())
            return SavedFigure(embedded(png), chart.caption)
    for path in (png, pdf, csv, tex):
        path.unlink(missing_ok=True)
    return None


def _save(chart: style.Chart, layout: Layout, png: Path, pdf: Path) -> None:
    figure = chart.figure
    if figure.get_layout_engine():
        figure.align_ylabels()
    if note := f"{layout.scope if layout.subset else ''} {figure.get_supxlabel()}".strip():
        figure.supxlabel(textwrap.fill(note, 130), fontsize=7, color="#555555")
    figure.savefig(
        png, dpi=max(200, round(_MIN_PIXELS / figure.get_figwidth())), metadata={"Software": None}
    )
    figure.set_layout_engine(None)  # Keep that layout, which takes half the time to find.
    figure.savefig(pdf, metadata={"CreationDate": None, "Creator": None, "Producer": None})
