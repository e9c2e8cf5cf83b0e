"""Write a function as a plug-in's file, so that it runs, is redone and is copied like any other.

The file has its source and that of all it uses, if executing that gives the same function again.
Otherwise it loads a pickle, which serves here but not for a reviewer.
"""

import ast
import contextlib
import inspect
import linecache
import math
import sys
import textwrap
from collections.abc import Callable, Sequence
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

from ipog_mvmo.algorithms.program import Program
from ipog_mvmo.comparison.describing import (
    PLAIN,
    Describer,
    home_of,
    is_users,
    settings_in,
)
from ipog_mvmo.numerics.fingerprint import digest
from ipog_mvmo.plugins.functions import name_of_function, names_in, settings_of

_MAX_LITERAL = 1_000_000  # Characters.
_FROM_A_PICKLE = """
import pickle as _pickle, pathlib as _pathlib
NO_SOURCE = True
globals().update(_pickle.loads(_pathlib.Path(__file__).with_name({name!r}).read_bytes()))
"""


class _NoSource(Exception):
    """Something that the function uses cannot be written as source."""


def function_files(function: Callable[..., Any]) -> dict[str, bytes]:
    """Return the plug-in's file, and after it any that it needs, by name."""
    name, beside = name_of_function(function), getattr(function, "__globals__", {})
    settings = {"solve": function, **settings_of(function)}
    with contextlib.suppress(_NoSource):
        return {f"{name}.py": _Writer(beside).source_of(settings).encode()}
    writer, described = _Writer(beside), Describer(beside, with_bytecode=True)
    # A pickle differs between sessions, so its name says whether the function is the same.
    stored = f"{name}-{digest(repr(described.of(settings)))}.pickle"
    for module in described.modules.values():  # So that an edit or an upgrade is noticed.
        writer.add_import(module, "_imported")
    text = "\n".join(writer.lines) + _FROM_A_PICKLE.format(name=stored)
    return {f"{name}.py": text.encode(), stored: _pickled(settings, name, beside)}


def _pickled(settings: dict[str, Any], name: str, beside: dict[str, Any]) -> bytes:
    module = sys.modules.get(beside.get("__name__", ""))
    with contextlib.ExitStack() as stack:
        if module and module.__name__ != "__main__" and is_users(module):
            cloudpickle.register_pickle_by_value(module)
            stack.callback(cloudpickle.unregister_pickle_by_value, module)
        try:
            return bytes(cloudpickle.dumps(settings))
        except Exception as error:
            raise ValueError(
                f"{name} uses a value that cannot go to another process ({error}). Create that "
                "value inside the function."
            ) from None


class _Writer:
    """Collects statements that define a function, each after those that it needs."""

    def __init__(self, beside: dict[str, Any]) -> None:
        self._beside, self._defined = beside, set[str]()
        self.lines: list[str] = []

    def source_of(self, settings: dict[str, Any]) -> str:
        for name, value in settings.items():
            self._define(name, value)
        source = "\n".join(["from __future__ import annotations", *self.lines, ""])
        rebuilt, path = {"__name__": "__main__"}, sys.path[:]
        try:
            exec(compile(source, "<function>", "exec"), rebuilt)
        except Exception:
            raise _NoSource from None
        finally:
            sys.path[:] = path
        pairs = (self._beside, settings), (rebuilt, {name: rebuilt[name] for name in settings})
        original, copy = (Describer(b, with_bytecode=False).of(values) for b, values in pairs)
        if repr(original) != repr(copy):
            raise _NoSource
        return source

    def _define(self, name: str, value: Any, attributes: Sequence[str] = ()) -> None:
        if name in self._defined:
            return
        self._defined.add(name)
        if isinstance(value, ModuleType):
            self.add_import(value, name, attributes)
        elif isinstance(value, Program):
            words, files = map(self._literal, value.relative_to_here())
            self.lines.append("from ipog_mvmo import Program as _Program")
            settings = f"files={files}, stops_itself={value.stops_itself}"
            self.lines.append(f"{name} = _Program(*{words}, {settings})")
        elif home := home_of(value, self._beside):
            self._add_path(home)
            self.lines.append(f"from {home.__name__} import {value.__name__} as {name}")
        elif callable(value):
            self._add_definition(name, getattr(value, "py_func", value))
        else:
            self.lines.append(f"{name} = {self._literal(value)}")

    def add_import(self, module: ModuleType, name: str, attributes: Sequence[str] = ()) -> None:
        self._add_path(module)
        parts = (f"{module.__name__}.{each}" for each in attributes)
        self.lines += [f"import {part} as _" for part in parts if part in sys.modules]
        self.lines.append(
            f"import {module.__name__} as {name}".removesuffix(f" as {module.__name__}")
        )
        for key, value in settings_in(module, attributes).items():
            self.lines.append(f"{name}.{key} = {self._literal(value)}")

    def _add_path(self, module: ModuleType) -> None:
        if is_users(module):
            depth = module.__name__.count(".") + hasattr(module, "__path__")
            root = Path(str(module.__file__)).resolve().parents[depth]
            self.lines.append(f"import sys; sys.path.append({str(root)!r})")

    def _add_definition(self, name: str, value: Any) -> None:
        source = _source_of(value)
        names = sorted(set(names_in(compile(source, "<function>", "exec"))))
        self._defined.add(value.__name__)
        for used in names:
            if used in self._beside and not used.startswith("__"):
                self._define(used, self._beside[used], names)
        alias = "" if name == value.__name__ else f"\n{name} = {value.__name__}\n"
        self.lines.append(f"\n\n{source}\n{alias}")

    def _literal(self, value: Any) -> str:
        if isinstance(value, np.ndarray | np.generic) and value.dtype.kind in "biuf":
            self.lines.append("import numpy as _numpy")
            text = f"_numpy.array({self._literal(value.tolist())}, {value.dtype.name!r})"
            text += "[()]" if isinstance(value, np.generic) else ""
        elif type(value) is dict:
            items = (f"{self._literal(k)}: {self._literal(v)}" for k, v in value.items())
            text = f"{{{', '.join(items)}}}"
        elif type(value) in (list, tuple, set):
            members = list(map(self._literal, value))
            text = f"[{', '.join(sorted(members) if type(value) is set else members)}]"
            text = text if type(value) is list else f"{type(value).__name__}({text})"
        elif type(value) in PLAIN or isinstance(value, Path):
            is_special = type(value) is float and not math.isfinite(value)
            text = f"float({str(value)!r})" if is_special else repr(value)
            if isinstance(value, Path):
                self.lines.append("import pathlib as _pathlib")
                text = f"_pathlib.Path({str(value)!r})"
        else:
            raise _NoSource
        if len(text) > _MAX_LITERAL:
            raise _NoSource
        return text


def _source_of(value: Any) -> str:
    """Return the statement that defines a function or a class."""
    methods = (
        [m for m in vars(value).values() if isinstance(m, FunctionType)]
        if isinstance(value, type)
        else []
    )
    try:
        if not methods:
            source = textwrap.dedent(inspect.getsource(value))
            is_definition = isinstance(ast.parse(source).body[0], ast.FunctionDef | ast.ClassDef)
        else:  # In a notebook, only a class's methods know its cell.
            cell = "".join(linecache.getlines(methods[0].__code__.co_filename))
            classes = (node for node in ast.walk(ast.parse(cell)) if isinstance(node, ast.ClassDef))
            node = next(node for node in classes if node.name == value.__name__)
            source, is_definition = ast.unparse(node), True
    except (OSError, TypeError, SyntaxError, StopIteration):
        raise _NoSource from None
    if not is_definition:
        raise _NoSource
    return source
