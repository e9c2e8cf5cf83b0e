"""Describe a function with all that it uses, to tell whether it is still the same."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from ipog_mvmo.plugins.functions import names_in
from ipog_mvmo.plugins.user_files import is_user_file

PLAIN = (type(None), bool, int, float, complex, str, bytes, range)


def is_users(module: ModuleType) -> bool:
    file = getattr(module, "__file__", None)
    return bool(file and is_user_file(Path(file).resolve()))


def home_of(value: Any, beside: dict[str, Any]) -> ModuleType | None:
    """Return the module from which another process can import a function or class."""
    module = sys.modules.get(str(getattr(value, "__module__", "")))
    if not module or module.__name__ == "__main__" or (vars(module) is beside and is_users(module)):
        return None
    return module if getattr(module, str(getattr(value, "__name__", "")), None) is value else None


class Describer:
    """Describes all that a value holds and uses, but not where it was defined."""

    def __init__(self, beside: dict[str, Any], with_bytecode: bool) -> None:
        self._beside, self._with_bytecode = beside, with_bytecode
        self._open: list[int] = []
        self.modules: dict[str, ModuleType] = {}

    def of(self, value: Any) -> object:
        if type(value) in PLAIN:
            return value
        if id(value) in self._open:
            return "itself", self._open[::-1].index(id(value))
        self._open.append(id(value))
        try:
            return type(value).__name__, self._parts(value)
        finally:
            self._open.pop()

    def _parts(self, value: Any) -> object:
        if isinstance(value, ModuleType):
            return self.modules.setdefault(value.__name__, value).__name__
        if home := home_of(value, self._beside):
            return self.of(home), value.__name__
        if type(value) in (set, frozenset):
            return sorted(map(repr, map(self.of, value)))
        if type(value) in (list, tuple, dict):
            return list(map(self.of, list(value.items()) if type(value) is dict else value))
        return list(map(self.of, self._contents(value)))

    def _contents(self, value: Any) -> list[Any]:
        if isinstance(value, CodeType):
            # Bytecode depends on what else was compiled with it, and docstrings on indentation.
            constants = [c.split() if isinstance(c, str) else c for c in value.co_consts]
            exact = [value.co_code, value.co_consts] if self._with_bytecode else []
            return [*exact, value.co_names, value.co_varnames, constants]
        if isinstance(value, FunctionType):
            names, beside = sorted(set(names_in(value.__code__))), value.__globals__
            used = {name: beside[name] for name in names if name in beside and name[:2] != "__"}
            settings = [settings_in(each, names) for each in used.values()]
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            return [value.__code__, value.__defaults__, value.__kwdefaults__, cells, used, settings]
        if isinstance(value, type):
            members = {k: v for k, v in vars(value).items() if k[:2] != "__" or callable(v)}
            return [value.__name__, value.__bases__, members]
        for wrapped in "py_func", "__wrapped__", "fget":  # Of Numba, decorators and properties.
            if inner := getattr(value, wrapped, None):
                return [inner]
        try:
            reduced = value.__reduce_ex__(4)
        except TypeError:
            return [type(value).__name__]  # Pickling it will name the cause.
        parts = [reduced] if isinstance(reduced, str) else reduced
        return [list(part) if isinstance(part, Iterator) else part for part in parts]


def settings_in(module: object, names: Sequence[str]) -> dict[str, Any]:
    """Return the plain values of a user's module, which may have been set since its import."""
    if not (isinstance(module, ModuleType) and is_users(module)):
        return {}
    return {n: vars(module)[n] for n in names if type(vars(module).get(n, module)) in PLAIN}
