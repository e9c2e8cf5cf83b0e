"""An independent reproduction of IPOG-MVMO (Processes 2023, 11, 465)."""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "Choice",
    "Integer",
    "Optimizer",
    "Problem",
    "Program",
    "Real",
    "compare",
    "load_results",
    "minimize",
    "phases",
    "scipy_method",
]

if TYPE_CHECKING:
    __version__: str
    from ipog_mvmo import phases
    from ipog_mvmo.algorithms import Problem
    from ipog_mvmo.algorithms.program import Program
    from ipog_mvmo.comparison.interface import compare
    from ipog_mvmo.evaluation.variables import Choice, Integer, Real
    from ipog_mvmo.optimize import minimize, scipy_method
    from ipog_mvmo.optimize.ask_tell import Optimizer
    from ipog_mvmo.results.folder import load_results
else:
    # Imported on first use: Numba and SciPy take a second, which --help should not wait for.
    _MODULE_OF = {
        "Choice": "evaluation.variables",
        "Integer": "evaluation.variables",
        "Real": "evaluation.variables",
        "Optimizer": "optimize.ask_tell",
        "Problem": "algorithms",
        "Program": "algorithms.program",
        "compare": "comparison.interface",
        "load_results": "results.folder",
        "minimize": "optimize",
        "scipy_method": "optimize",
    }

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("importlib.metadata").version("ipog-mvmo")
        if name == "phases":
            return import_module(f"{__name__}.phases")
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__, "__version__"})
