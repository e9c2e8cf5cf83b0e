"""Bring other people's results in, and write ours in the competition's format."""

from .exporting import export_results
from .importing import import_results, read_imported
from .runs import ImportedRun

__all__ = ["ImportedRun", "export_results", "import_results", "read_imported"]
