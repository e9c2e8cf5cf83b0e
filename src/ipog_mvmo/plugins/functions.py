"""What a function `solve` says about itself, in place of a plug-in's file."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any

from ipog_mvmo.text.values import as_name

_SETTINGS = ("OUT_OF_BOUNDS",)


def name_of_function(function: Callable[..., Any]) -> str:
    """Return the name of its algorithm, which is that of a file of the same name."""
    named = function.func if isinstance(function, partial) else function
    name = getattr(function, "__name__", getattr(named, "__name__", type(named).__name__))
    return as_name(name.replace("_", "-")) or "function"


def settings_of(function: Callable[..., Any]) -> dict[str, Any]:
    """Return what a plug-in would define beside it. Simple default arguments are options."""
    beside = getattr(function, "__globals__", {})
    try:
        signature = inspect.signature(function)
        parameters = list(signature.parameters.values())[2:]
        options = {
            p.name: p.default for p in parameters if type(p.default) in (bool, int, float, str)
        }
        # Other functions of a notebook may have other options.
        stated = beside["OPTIONS"] if isinstance(beside.get("OPTIONS"), dict) else {}
        needed = [p.name for p in parameters if p.default is p.empty]
        options |= {name: stated[name] for name in needed if name in stated}
        signature.bind("problem", "rng", **options)
    except TypeError as error:
        name = name_of_function(function)
        raise ValueError(f"{name} must take (problem, rng), and then options: {error}.") from None
    return {"OPTIONS": options} | {key: beside[key] for key in _SETTINGS if key in beside}
