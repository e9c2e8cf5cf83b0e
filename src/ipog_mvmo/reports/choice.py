"""Write a results folder's outputs: about its subject if it names one, or else the paper's."""

import gc
import json
import os
import shutil
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.reporting import writing
from ipog_mvmo.reporting.comparison.comparison_report import comparison_layout
from ipog_mvmo.reporting.layout import Layout
from ipog_mvmo.results.files import write_atomically
from ipog_mvmo.results.folder import load_results
from ipog_mvmo.text.names import match_name


def write_tables(results_dir: Path, tables_dir: Path) -> None:
    """Write every table as CSV, Markdown and LaTeX. The same runs give the same bytes."""
    writing.write_tables(_layout(results_dir), Path(tables_dir))


def write_outputs(results_dir: Path, figures_dir: Path, processes: int = 1) -> Path:
    """Write the tables, the figures and, last, the report, whose path is returned."""
    return writing.write_all(_layout(results_dir), Path(figures_dir), processes)[-1]


def _write_listed(results_dir: Path, figures_dir: Path, listing: Path, processes: int) -> None:
    *files, _report = writing.write_all(_layout(results_dir), figures_dir, processes)
    with write_atomically(listing) as stream:
        stream.writelines(f"{os.path.relpath(path, results_dir)}\n" for path in files)


def _write_one(results_dir: Path, figures_dir: Path, path: Path) -> None:
    layout, name = _layout(results_dir), path.stem
    with tempfile.TemporaryDirectory() as scratch:
        if path.parent == figures_dir:
            writing.write_figure(layout, match_name(name, layout.figures, "figure"), Path(scratch))
        elif path.name in (*layout.documents, writing.ALL_TABLES):
            writing.write_tables(layout, Path(scratch))
        else:
            built = {name: layout.tables[match_name(name, layout.tables, "table")]}
            writing.write_tables(replace(layout, tables=built), Path(scratch))
        if not Path(scratch, path.name).exists():
            raise ValueError(f"This experiment has no runs that {path} could show.")
        shutil.copyfile(Path(scratch, path.name), path)


def _layout(folder: Path) -> Layout:
    results = load_results(folder)
    if results.subject:
        return comparison_layout(Comparison(results))
    from ipog_mvmo.paper.audit import Audit  # Here, so that a comparison needs none of paper/.
    from ipog_mvmo.paper.paper_report import audit_layout

    return audit_layout(Audit(results))


def serve() -> None:
    """Answer one request of output_files.py, which may never come."""
    gc.freeze()  # Or each collection would walk through all that was imported.
    if request := sys.stdin.read():
        _answer(*json.loads(request))


def _answer(results_dir: str, figures_dir: str, path: str, processes: str = "") -> None:
    """Write all and list them in `path`, or else write that one file."""
    paths = Path(results_dir), Path(figures_dir), Path(path)
    try:
        if processes:
            _write_listed(*paths, int(processes))
        else:
            _write_one(*paths)
    except (ValueError, OSError) as error:
        sys.exit(str(error))
