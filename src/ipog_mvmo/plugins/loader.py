"""Load a user's file, and the user's own modules that it imports."""

import ast
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from functools import cached_property
from importlib import invalidate_caches, metadata
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

from ipog_mvmo.numerics.fingerprint import digest, tree_fingerprint
from ipog_mvmo.plugins.functions import uses_module
from ipog_mvmo.plugins.user_files import (
    BUILT,
    NEEDED,
    READ,
    Access,
    content_digest,
    is_user_file,
    reporting_accesses,
    track,
)


class BrokenPlugin(ValueError):
    """A user's file cannot be loaded. Only what needs that file should stop."""


class Plugin:
    """A loaded file: its `module`, and a `fingerprint` of its code, but for its label, and data.

    `import_roots` are the folders, other than its own, from which it imports users' modules.
    """

    def __init__(self, path: Path) -> None:
        self.path, self.folder = path, path.parent.resolve()
        self.code_files = [path]
        self.import_roots: list[Path] = []
        self._packages: dict[str, list[Path]] = {}  # The files of each top-level name.
        self._modules: dict[str, ModuleType] = {}
        # What it needs before and after sys.path. Its folder is last, or cma.py would hide pycma.
        self._prepended: list[str] = []
        self._appended = [str(self.folder)]
        self.module = ModuleType(f"ipog_mvmo_plugin_{path.stem}")
        self.module.__file__ = str(path)
        sys.modules[self.module.__name__] = self.module
        try:
            self._load()
        except (Exception, SystemExit) as error:
            frames = traceback.extract_tb(error.__traceback__)
            lines = [frame.lineno for frame in frames if frame.filename == str(path)]
            line = f", line {lines[0]}" if lines else ""
            raise BrokenPlugin(f"The plug-in {path}{line} failed to load: {error!r}") from error

    def _load(self) -> None:
        invalidate_caches()
        self._follow_imports(self._files_beside)
        accesses: list[Access] = []
        with self._isolated(), redirect_stdout(sys.stderr):
            with reporting_accesses(accesses.append):
                # Not imported: Python's bytecode cache misses an edit within the same second.
                exec(compile(self.path.read_bytes(), self.path, "exec"), self.module.__dict__)
            self._follow_imports(self._files_on_sys_path)  # Now that it has extended sys.path.
        code = {file.resolve() for file in self.code_files}
        read = [a.path for a in accesses if a.loading in code and a.kind == READ]
        read = [path for path in read if path.suffix != ".py"]
        self.data_files = list(dict.fromkeys(read + [a.path for a in accesses if a.kind == NEEDED]))
        self.built_files = [access.path for access in accesses if access.kind == BUILT]
        self.fingerprint = digest(*map(self._code_digest, self.code_files))
        if self.data_files:
            self.fingerprint = digest(self.fingerprint, *map(content_digest, self.data_files))
        self.files = {*code, *self.data_files, *self.built_files}
        track(self.files)

    @cached_property
    def libraries(self) -> dict[str, str]:
        """The version of each installed library that its code imports."""
        names = set().union(*map(_imported_names, self.code_files)) - self._packages.keys()
        names -= {"ipog_mvmo", *sys.stdlib_module_names}
        with self.importing():
            found = [each for name in sorted(names) for each in _distributions_of(name)]
        return {each.name: each.version for each in found}

    def imports(self, module: str) -> bool:
        """Return whether its code imports a module, or names it as an attribute of its package."""
        return any(module in _mentioned_modules(file) for file in self.code_files) or uses_module(
            getattr(self.module, "solve", print), module
        )

    @property
    def search_path(self) -> list[str]:
        """The folders that it adds to sys.path."""
        return [*self._prepended, *self._appended]

    @contextmanager
    def importing(self) -> Iterator[None]:
        """Let its code import its own modules while the block runs."""
        if self._packages or len(self.search_path) > 1:
            with self._isolated():
                yield
        else:
            yield

    @contextmanager
    def _isolated(self) -> Iterator[None]:
        """Keep its modules and its sys.path from other plug-ins, which may use the same names."""
        outer_path, outer_modules = sys.path[:], set(sys.modules)
        sys.path[:] = [*self._prepended, *outer_path, *self._appended]
        wrote = sys.dont_write_bytecode
        sys.dont_write_bytecode = wrote or bool(self._packages)
        sys.modules.update({n: m for n, m in self._modules.items() if n not in outer_modules})
        try:
            yield
        finally:
            sys.dont_write_bytecode = wrote
            self._restore_sys_path(outer_path)
            added = [name for name in set(sys.modules) - outer_modules if self._owns(name)]
            self._modules |= {name: sys.modules.pop(name) for name in added}

    def _restore_sys_path(self, outer_path: list[str]) -> None:
        """Undo its changes, but for folders of libraries, which stay imported."""
        first = sys.path.index(outer_path[-1]) if outer_path[-1] in sys.path else len(sys.path)
        before, after = sys.path[:first], sys.path[first:]
        self._prepended = [entry for entry in dict.fromkeys(before) if entry not in outer_path]
        self._appended = [entry for entry in dict.fromkeys(after) if entry not in outer_path]
        libraries = [entry for entry in self.search_path if not is_user_file(Path(entry).resolve())]
        sys.path[:] = [*outer_path, *libraries]

    def _owns(self, name: str) -> bool:
        if name.partition(".")[0] not in self._packages:
            return False
        found = vars(sys.modules[name])
        place = found.get("__file__") or next(iter(found.get("__path__", ())), "")
        return is_user_file(Path(place).resolve()) or Path(place).is_relative_to(self.folder)

    def _follow_imports(self, find_files: Callable[[str], list[Path]]) -> None:
        """Add the files that its code imports, also within functions, and those that they do."""
        for file in self.code_files:
            for name in sorted(_imported_names(file) - self._packages.keys() - {self.path.stem}):
                if found := find_files(name):
                    self._packages[name] = found
                    self.code_files += found

    def _files_beside(self, name: str) -> list[Path]:
        return _source_files(self.folder, name)

    def _files_on_sys_path(self, name: str) -> list[Path]:
        try:
            spec = find_spec(name)
        except (ImportError, ValueError):
            return []
        places = spec and (spec.submodule_search_locations or [spec.origin or ""])
        found: list[Path] = []
        for place in (Path(place).resolve() for place in places or ()):
            if is_user_file(place) and (files := _source_files(place.parent, name)):
                found += files
                if place.parent not in (self.folder, *self.import_roots):
                    self.import_roots.append(place.parent)
        return found

    def _code_digest(self, file: Path) -> str:
        if (tree := _parse(file)) is None:
            return content_digest(file)
        return tree_fingerprint(_without_label(tree) if file is self.path else tree)


def _distributions_of(module: str) -> list[metadata.Distribution]:
    def named(name: str) -> list[metadata.Distribution]:
        return list(metadata.distributions(name=name))[:1]

    if found := named(module):
        return found
    others = metadata.packages_distributions().get(module, [])  # Slow, so it comes second.
    return [each for name in others for each in named(name)]


def _source_files(folder: Path, name: str) -> list[Path]:
    return sorted([*folder.glob(f"{name}.py"), *folder.glob(f"{name}/**/[!.]*.py")])


def _parse(file: Path) -> ast.Module | None:
    """Return None for a syntax error, which matters only if the file is imported."""
    try:
        return ast.parse(file.read_bytes(), str(file))
    except SyntaxError:
        return None


def _imported_names(file: Path) -> set[str]:
    return {name.partition(".")[0] for name in _mentioned_modules(file)}


def _mentioned_modules(file: Path) -> list[str]:
    names, tree = [], _parse(file)
    for node in ast.walk(tree) if tree else ():
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    return names


def _without_label(tree: ast.Module) -> ast.Module:
    """Drop `LABEL = "..."`, unless the code reads it."""
    uses = [node for node in ast.walk(tree) if isinstance(node, ast.Name) and node.id == "LABEL"]
    for node in tree.body:
        if isinstance(node, ast.Assign | ast.AnnAssign) and isinstance(node.value, ast.Constant):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            if targets == uses:
                tree.body.remove(node)
                break
    return tree
