"""What keeps released programs and folders working: forwards for names, and revised tables."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MODULES = {
    f"ipog_mvmo.{old}": f"ipog_mvmo.{new}"
    for old, new in {
        "analysis.gaps": "paper.checks.gaps",
        "analysis.validation": "paper.checks.validation",
        "evaluators": "evaluation.evaluators",
        "exchange.tidy": "exchange.statistics_csv",
        "experiment.pipeline": "workflow.pipeline",
        "experiment.record": "experiment.run",
        "experiment.reference": "workflow",
        "objective": "evaluation.objective",
        "paper.agreement": "paper.checks.outcomes",
        "paper.controls": "paper.checks.controls",
        "paper.validation": "paper.checks.validation",
        "tally": "evaluation.tally",
        "verification": "workflow.verification",
    }.items()
}
NAMES = {
    "ipog_mvmo.analysis.Analysis": "paper.audit.Audit",
    "ipog_mvmo.analysis.Results": "results.folder.Results",
    "ipog_mvmo.analysis.load_results": "results.folder.load_results",
    "ipog_mvmo.reporting.main": "cli.report_command.main",
    "ipog_mvmo.reporting.write_outputs": "workflow.reports.write_outputs",
    "ipog_mvmo.reporting.write_tables": "workflow.reports.write_tables",
}
# Words in stored tables that have since been corrected.
WORDS = {"paper_settings": "default_reading"}
# The edition since which a table is computed otherwise, and the columns, unless it is all of them.
REVISED_TABLES: dict[str, tuple[int, tuple[str, ...]]] = {
    "audit_impossible": (2, ()),
    "audit_rows": (2, ("verdict", "impossible")),
    "audit_summary": (2, ()),
    "ablation": (2, ("win", "tie", "loss")),
    "centre_bias": (2, ()),
    "centre_bias_effect": (2, ()),
    "errors": (2, ("*_outcome",)),
    "friedman": (2, ("p", "p_holm")),
    "rank_sum": (2, ()),
    "win_tie_loss": (2, ("*win", "*tie", "*loss", "a12", "note")),
    "win_tie_loss_by_class": (2, ("win", "tie", "loss", "a12", "note")),
    "win_tie_loss_by_dim": (2, ("win", "tie", "loss", "a12", "note")),
    "readings": (2, ()),
    "three_readings": (2, ()),
    "three_readings_rows": (2, ()),
    "verdict": (2, ()),
}


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MODULES else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MODULES[module.__name__])


def forward_modules() -> None:
    sys.meta_path.append(_Forwarder())


def forward_names(package: str) -> Callable[[str], Any]:
    """Return a `__getattr__` for a package that some names have left."""

    def find(name: str) -> Any:
        if f"{package}.{name}" not in NAMES:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        module, _, attribute = NAMES[f"{package}.{name}"].rpartition(".")
        return getattr(import_module(f"ipog_mvmo.{module}"), attribute)

    return find
