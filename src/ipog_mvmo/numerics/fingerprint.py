"""Digests of source code that change when the code's meaning can, and only then.

They key the compile cache and the run records. Comments, docstrings, formatting and file times
do not count.
"""

import ast
import hashlib
from functools import cache
from pathlib import Path

from ipog_mvmo.released import MODULES

_PACKAGE = Path(__file__).parents[1]
_DOCUMENTED = (ast.Module, ast.ClassDef, ast.FunctionDef, ast.AsyncFunctionDef)


def digest(*parts: str) -> str:
    """Return a short hexadecimal digest of the strings."""
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()[:16]


def tree_fingerprint(tree: ast.Module) -> str:
    """Digest parsed code. The tree loses its docstrings."""
    for node in ast.walk(tree):
        if isinstance(node, _DOCUMENTED) and ast.get_docstring(node, clean=False) is not None:
            del node.body[0]
    return digest(repr(_spell(tree)))


def fingerprint(*modules: str) -> str:
    """Digest these modules of the package and all of its modules that they import."""
    digests: dict[str, str] = {}
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        if module not in digests:
            digests[module], imported = _read_module(module)
            waiting.extend(imported)
    return digest(*(digests[module] for module in sorted(digests)))


@cache  # A process keeps the code it has imported, so it must keep that code's digest too.
def _read_module(module: str) -> tuple[str, list[str]]:
    path = _source(module)
    if path is None:
        raise ValueError(f"{module!r} is not a module of ipog_mvmo.")
    return _read(path)


def _source(module: str) -> Path | None:
    package, *parts = MODULES.get(module, module).split(".")
    stem = _PACKAGE.joinpath(*parts)
    candidates = (stem / "__init__.py", stem.with_suffix(".py")) if package == "ipog_mvmo" else ()
    return next((path for path in candidates if path.is_file()), None)


def _read(path: Path) -> tuple[str, list[str]]:
    """Return the file's digest and the package's modules that it imports."""
    tree = ast.parse(path.read_bytes(), filename=str(path))
    imported = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imported += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module and _source(node.module):
            submodules = [f"{node.module}.{alias.name}" for alias in node.names]
            imported += [name if _source(name) else node.module for name in submodules]
    return tree_fingerprint(tree), [name for name in imported if _source(name)]


def _spell(node: object) -> object:
    """The tree without empty fields: unlike `ast.unparse`, alike in every version of Python."""
    if isinstance(node, ast.AST):
        fields = [(name, _spell(value)) for name, value in ast.iter_fields(node)]
        return type(node).__name__, [field for field in fields if field[1] not in (None, [])]
    return list(map(_spell, node)) if isinstance(node, list) else node
