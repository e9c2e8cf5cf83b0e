"""Write the tables, figures and report of one results folder."""

from pathlib import Path

from ipog_mvmo.analysis import Analysis, load_results
from ipog_mvmo.reporting import audit_tables, paper_tables, statistics_tables, study_tables
from ipog_mvmo.reporting.table import Table
from ipog_mvmo.reporting.typeset import latex_document, to_csv, to_latex, to_markdown
from ipog_mvmo.reporting.verdict import verdict_markdown
from ipog_mvmo.reporting.wording import scope

TABLES = paper_tables.TABLES | audit_tables.TABLES | statistics_tables.TABLES | study_tables.TABLES


def write_tables(results_dir: Path, tables_dir: Path) -> None:
    """Write every table as CSV, Markdown and LaTeX. The same runs give the same bytes."""
    _write_tables(Analysis(load_results(Path(results_dir))), Path(tables_dir))


def write_outputs(results_dir: Path, figures_dir: Path) -> Path:
    """Write the tables, the figures and, last, the report, whose path is returned."""
    # Imported here so that writing tables alone draws nothing and needs no templates.
    from ipog_mvmo.reporting.figures import write_figures
    from ipog_mvmo.reporting.report import render_report

    results_dir = Path(results_dir)
    analysis = Analysis(load_results(results_dir))
    tables = _write_tables(analysis, results_dir / "tables")
    figures = write_figures(analysis, Path(figures_dir))
    # The report marks the outputs as complete, so it must never be left half written.
    unfinished = results_dir / "report.html.part"
    unfinished.write_bytes(render_report(analysis, tables, figures).encode())
    return unfinished.replace(results_dir / "report.html")


def _write_tables(analysis: Analysis, folder: Path) -> dict[str, Table]:
    built = {name: build(analysis) for name, build in TABLES.items()}
    tables = {name: table for name, table in built.items() if table and not table.rows.empty}
    files = {"verdict.md": verdict_markdown(analysis), "tables.tex": latex_document(tables)}
    for name, table in tables.items():
        files[f"{name}.csv"] = to_csv(table.rows, subset=analysis.results.subset)
        files[f"{name}.md"] = to_markdown(table, scope(analysis))
        files[f"{name}.tex"] = to_latex(table, scope(analysis))

    folder.mkdir(parents=True, exist_ok=True)
    for name in built.keys() - tables.keys():  # Left over from a larger grid.
        for suffix in ("csv", "md", "tex"):
            (folder / f"{name}.{suffix}").unlink(missing_ok=True)
    for name, text in files.items():
        (folder / name).write_bytes(text.encode())
    return tables
