"""What a report consists of. The same writers then set any of them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.analysis.variants import varied_options
from ipog_mvmo.reporting.latex import JOURNAL, Page
from ipog_mvmo.reporting.style import Chart
from ipog_mvmo.reporting.table import Sample, Table
from ipog_mvmo.results.schema import SWEEP_STUDY, SWITCHES_STUDY
from ipog_mvmo.text.values import as_name


@dataclass(frozen=True)
class Layout:
    """The contents of a report. A builder returns None or an empty table if it has no data."""

    comparison: Comparison
    scope: str  # One sentence on what was run, below every table.
    subset: bool  # Whether every CSV and figure warns that it is of less than the usual grid.
    tables: Mapping[str, Callable[[Any], Table | None]]
    figures: Mapping[str, Callable[[Any], Chart | None]]
    sections: Mapping[str, Sequence[str]]  # Each one's tables and figures, in reading order.
    template: str  # Extends report.html.
    context: Callable[[], dict[str, Any]]  # What else the template needs.
    runs: Mapping[str, pd.DataFrame]  # Behind the cells, by the `study` of their samples.
    where: str = ""  # The suite and the dimensions, for LaTeX captions and figures' snippets.
    page: Page = JOURNAL  # That the LaTeX must fit.
    templates_in: str = "ipog_mvmo.reporting"
    documents: Mapping[str, str] = field(default_factory=dict)  # More files beside the tables.
    promised: Sequence[str] = ()  # Figures whose absence is reported.
    remarks: Mapping[Sample, str] = field(default_factory=dict)  # Shown with a cell's runs.

    @property
    def label_prefix(self) -> str:
        """Sets its LaTeX labels apart from those of a paper's other experiments."""
        kinds = {SWEEP_STUDY: "sweep", SWITCHES_STUDY: "ablation"}
        varied = varied_options(self.comparison).items()
        names = (as_name("-".join([kinds[study], *options])) for study, options in varied)
        return ":".join([self.comparison.suite.name, *(name.replace("_", "-") for name in names)])
