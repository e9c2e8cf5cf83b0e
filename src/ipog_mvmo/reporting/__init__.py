"""Draw and typeset what the analysis computes."""

from ipog_mvmo.reporting.outputs import write_outputs, write_tables

__all__ = ["write_outputs", "write_tables"]
