"""Bring other people's results in, and write ours in the competition's format."""

from ipog_mvmo.exchange.exporting.competition import export_results
from ipog_mvmo.exchange.importing.options import ImportedRun, ImportedSummary
from ipog_mvmo.exchange.importing.store import import_results, read_imported, read_summaries

__all__ = [
    "ImportedRun",
    "ImportedSummary",
    "export_results",
    "import_results",
    "read_imported",
    "read_summaries",
]
