"""Write a results folder's outputs: about its subject if it names one, or else the paper's."""

from pathlib import Path

from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.reporting import outputs
from ipog_mvmo.reporting.comparison_report import comparison_layout
from ipog_mvmo.reporting.layout import Layout
from ipog_mvmo.results.frames import load_results


def write_tables(results_dir: Path, tables_dir: Path) -> None:
    """Write every table as CSV, Markdown and LaTeX. The same runs give the same bytes."""
    outputs.write_tables(_layout(results_dir), Path(tables_dir))


def write_outputs(results_dir: Path, figures_dir: Path) -> Path:
    """Write the tables, the figures and, last, the report, whose path is returned."""
    return outputs.write_all(_layout(results_dir), Path(figures_dir))


def _layout(folder: Path) -> Layout:
    results = load_results(folder)
    if results.subject:
        return comparison_layout(Comparison(results))
    from ipog_mvmo.paper.audit import Audit  # Here, so that a comparison needs none of paper/.
    from ipog_mvmo.paper.outputs.report import audit_layout

    return audit_layout(Audit(results))
