"""An independent reproduction of IPOG-MVMO (Processes 2023, 11, 465)."""

from importlib import import_module
from typing import TYPE_CHECKING

from ipog_mvmo._compat import forward_modules

__all__ = ["Problem", "load_results", "minimize", "scipy_method"]

forward_modules()

if TYPE_CHECKING:
    from ipog_mvmo.algorithms import Problem
    from ipog_mvmo.optimize import minimize, scipy_method
    from ipog_mvmo.results.folder import load_results
else:
    # Imported on first use: Numba and SciPy take a second, which --help should not wait for.
    _HOMES = {
        "Problem": "algorithms",
        "load_results": "results.folder",
        "minimize": "optimize",
        "scipy_method": "optimize",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
