"""What a function `solve` says about itself, in place of a plug-in's file."""

import inspect
from collections.abc import Callable, Iterator
from functools import partial
from types import CodeType
from typing import Any

from ipog_mvmo.text.values import as_name

_SETTINGS = ("OUT_OF_BOUNDS", "NEEDS_BUDGET", "SEEDED_AS")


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


def names_in(code: CodeType) -> Iterator[str]:
    """Yield the global names and the attributes that code, and the code within it, mentions."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from names_in(constant)


def uses_module(function: Callable[..., Any], module: str) -> bool:
    """Return whether a function, or one beside it that it calls, refers to a module."""
    waiting, seen = [function], set()
    while waiting:
        value = waiting.pop()
        if module in (getattr(value, "__name__", ""), getattr(value, "__module__", "")):
            return True
        if isinstance(value, partial):
            waiting.append(value.func)
        elif inspect.isfunction(value) and value not in seen:
            seen.add(value)
            names = set(names_in(value.__code__))
            if module.rpartition(".")[2] in names:
                return True
            if value.__module__ == getattr(function, "__module__", value.__module__):
                waiting += [value.__globals__[name] for name in names & value.__globals__.keys()]
    return False
