"""Keep released programs and folders working: forwards of moved names, and revised tables."""

import sys
import warnings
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
        "exchange.tidy": "exchange.importing.statistics",
        "experiment.pipeline": "workflow.pipeline",
        "experiment.record": "experiment.run",
        "experiment.reference": "workflow",
        "objective": "evaluation.objective",
        "paper.agreement": "paper.checks.outcomes",
        "paper.controls": "paper.checks.controls",
        "paper.validation": "paper.checks.validation",
        "tally": "evaluation.tally",
        "verification": "verify.folder",
        "exchange.statistics_csv": "exchange.importing.statistics",
        "experiment.bias": "compare.bias",
        "experiment.complexity": "compare.complexity",
        "experiment.worker_pool": "experiment.workers",
        "workflow.verification": "verify.folder",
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
# Cells of earlier editions' tables that have since been reworded.
REVISED_WORDS = {"paper_settings": "default_reading", "level": "no significant difference"}

_RECORD = ("*win", "*tie", "*loss", "a12", "note", "untested")
_WHOLE = ("*",)
# By the edition that revised them: the columns that a table has gained, lost or computes otherwise.
REVISED_COLUMNS: dict[int, dict[str, tuple[str, ...]]] = {
    2: {
        "ablation": _RECORD,
        "audit_claims": ("paper_settings*", "default_reading*", "closest_reading*"),
        "audit_convergence": ("equal_iterations",),
        "audit_impossible": _WHOLE,
        "audit_rows": ("verdict", "impossible", "level"),
        "audit_summary": _WHOLE,
        "centre_bias": _WHOLE,
        "centre_bias_effect": _WHOLE,
        "errors": ("*_outcome",),
        "friedman": ("critical_difference", "low", "high", "ahead", "behind", "p", "p_*"),
        "rank_sum": _WHOLE,
        "readings": _WHOLE,
        "three_readings": _WHOLE,
        "three_readings_rows": _WHOLE,
        "win_tie_loss": _RECORD,
        "win_tie_loss_by_class": _RECORD,
        "win_tie_loss_by_dim": _RECORD,
    },
    3: {
        "ablation": _RECORD,
        "centre_bias_effect": _RECORD,
        "earlier": _WHOLE,
        "errors": ("*_outcome", "*_median"),
        "friedman": ("p", "overall"),
        "head_to_head": ("overall",),
        "outcome_margins": _WHOLE,
        "outcomes": _WHOLE,
        "overall": ("overall",),
        "rank_sum": ("p", "p_holm", "a12", "outcome"),
        "score": _WHOLE,
        "sources": ("budget",),
        "sweep": ("overall", *_RECORD),
        "win_tie_loss": _RECORD,
        "win_tie_loss_by_class": _RECORD,
        "win_tie_loss_by_dim": _RECORD,
    },
}


def warn_of_move(old: str, new: str) -> None:
    """Give a DeprecationWarning, at the line that used the old name."""
    warnings.warn(f"{old} has moved. Use {new} instead.", DeprecationWarning, stacklevel=3)


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MODULES else None

    def exec_module(self, module: ModuleType) -> None:
        warn_of_move(module.__name__, MODULES[module.__name__])
        sys.modules[module.__name__] = import_module(MODULES[module.__name__])


def forward_modules() -> None:
    """Make the moved modules importable under their old names."""
    sys.meta_path.append(_Forwarder())


def forward_names(package: str) -> Callable[[str], Any]:
    """Return a `__getattr__` for a package that some names have left."""

    def find(name: str) -> Any:
        if f"{package}.{name}" not in NAMES:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        warn_of_move(f"{package}.{name}", f"ipog_mvmo.{NAMES[f'{package}.{name}']}")
        module, _, attribute = NAMES[f"{package}.{name}"].rpartition(".")
        return getattr(import_module(f"ipog_mvmo.{module}"), attribute)

    return find
