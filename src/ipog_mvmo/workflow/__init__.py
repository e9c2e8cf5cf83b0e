"""All that the Snakefile and its rules import. These names stay; what they come from may move."""

from importlib import import_module
from typing import Any

from ipog_mvmo.locations import package_path

# Imported on first use, so that `verify` and the plain commands need no extra.
_MODULE_OF = {
    "Pipeline": "workflow.pipeline",
    "choose_experiment": "workflow.pipeline",
    "OutputFiles": "reports.output_files",
    "in_project": "locations",
    "RECORD_PATTERN": "experiment.plan",
    "digest_of": "experiment.plan",
    "RESULT_FILES": "results.columns",
    "REFERENCE": "results.files",
    "compare_with_reference": "verify.reference",
    "store_reference": "results.archive",
    "import_results": "exchange",
    "write_gaps": "paper.checks.gaps",
}
__all__ = ["SNAKEFILE", *_MODULE_OF]

SNAKEFILE = package_path("Snakefile")


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"ipog_mvmo.{_MODULE_OF[name]}"), name)
