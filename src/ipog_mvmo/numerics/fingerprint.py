"""Digests of source code that change when what it computes can, and only then.

They key the compile cache, and tell whether a built-in algorithm has been edited. Comments,
docstrings, formatting and the package's own messages do not count.
"""

import ast
import hashlib
import importlib.util
import re
from functools import cache, partial
from pathlib import Path

from ipog_mvmo.numerics.cache_folder import cached_on_disk

_PACKAGE = Path(__file__).parents[1]
# These find code and check what users type. What they accept is part of a record's name already.
_EXCLUDED_MODULES = (
    "ipog_mvmo.locations",
    "ipog_mvmo.text",
    "ipog_mvmo.algorithms.options",
    "ipog_mvmo.plugins",
    "ipog_mvmo.numerics.cache",
    "ipog_mvmo.numerics.fingerprint",
    "ipog_mvmo.numerics.versions",
)
_RULES = Path(__file__).read_bytes()
_TWO_WORDS = re.compile(r"[A-Za-z]{2}\W? [A-Za-z]")


def digest(*parts: str) -> str:
    """Return a short hexadecimal digest of the strings."""
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()[:16]


def tree_fingerprint(tree: ast.Module) -> str:
    """Digest a user's code. Any string in it may be data."""
    return digest(repr(_AstNormaliser().serialise(tree)))


def fingerprint(*modules: str) -> str:
    """Digest these modules of the package and all of its modules that they import."""
    digests: dict[str, str] = {}
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        if module not in digests:
            digests[module], imported = _read_module(module)
            waiting.extend(name for name in imported if not name.startswith(_EXCLUDED_MODULES))
    return digest(*(digests[module] for module in sorted(digests)))


class _AstNormaliser:
    """Serialises a syntax tree. Unlike `ast.unparse`, it is the same in every Python version."""

    def serialise(self, node: object) -> object:
        """Return a node as nested lists, without docstrings."""
        if isinstance(node, list):
            return [self.serialise(item) for item in node if not _is_docstring(item)]
        if not isinstance(node, ast.AST):
            return node
        fields = [(name, self.serialise(value)) for name, value in ast.iter_fields(node)]
        return type(node).__name__, [field for field in fields if field[1] not in (None, [])]


class _PackageNormaliser(_AstNormaliser):
    """Also leaves out messages and labels, and collects the imports."""

    def __init__(self) -> None:
        self.imports: list[ast.Import | ast.ImportFrom] = []

    def serialise(self, node: object) -> object:
        match node:
            case ast.Import() | ast.ImportFrom():
                self.imports.append(node)
            case ast.Raise(exc=ast.Call(func=kind)):
                return "raise", self.serialise(kind)
            case ast.Assign(targets=[ast.Name(id="LABEL")]):
                return "label"
            case ast.Constant() | ast.JoinedStr() if _is_prose(node):
                return "prose"
        return super().serialise(node)


def _is_docstring(node: object) -> bool:
    match node:
        case ast.Expr(value=ast.Constant(value=str())):
            return True
    return False


def _is_prose(node: ast.AST) -> bool:
    if isinstance(node, ast.JoinedStr):
        return any(map(_is_prose, node.values))
    text = node.value if isinstance(node, ast.Constant) else None
    return isinstance(text, str) and bool(_TWO_WORDS.search(text))


@cache  # A process keeps the code it has imported, so it must keep that code's digest too.
def _read_module(module: str) -> tuple[str, list[str]]:
    """Return the module's digest and the package's modules that it imports."""
    path = _source(module)
    if path is None:
        raise ValueError(f"{module!r} is not a module of ipog_mvmo.")
    source = path.read_bytes()
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    normalised, imports = cached_on_disk(_RULES + source, partial(_digest_source, source, path))
    statements = ast.parse(imports).body
    imported = [name for node in statements for name in _imported_by(node, package)]
    return normalised, [name for name in imported if _source(name)]


def _digest_source(source: bytes, path: Path) -> list[str]:
    """Return a module's digest and its import statements."""
    normaliser = _PackageNormaliser()
    normalised = normaliser.serialise(ast.parse(source, filename=str(path)))
    return [digest(repr(normalised)), "\n".join(map(ast.unparse, normaliser.imports))]


def _imported_by(node: ast.stmt, package: str) -> list[str]:
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    assert isinstance(node, ast.ImportFrom)
    parent = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
    names = [f"{parent}.{alias.name}" for alias in node.names]
    return [name if _source(name) else parent for name in names]


def _source(module: str) -> Path | None:
    package, *parts = module.split(".")
    stem = _PACKAGE.joinpath(*parts)
    candidates = (stem / "__init__.py", stem.with_suffix(".py")) if package == "ipog_mvmo" else ()
    return next((path for path in candidates if path.is_file()), None)
