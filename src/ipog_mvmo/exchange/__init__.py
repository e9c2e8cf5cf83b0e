"""Bring other people's results in, and write ours in the competition's format."""

from ipog_mvmo.exchange.exporting import export_results
from ipog_mvmo.exchange.importing import import_results, read_imported, read_summaries
from ipog_mvmo.exchange.reading import ImportedRun, ImportedSummary

__all__ = [
    "ImportedRun",
    "ImportedSummary",
    "export_results",
    "import_results",
    "read_imported",
    "read_summaries",
]
