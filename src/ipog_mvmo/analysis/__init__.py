"""Tables in, tables out: summaries, statistics and the audit of the paper."""

from ipog_mvmo.analysis.overview import Analysis
from ipog_mvmo.analysis.results import Results, load_results

__all__ = ["Analysis", "Results", "load_results"]
