"""Load a user's file, with the modules beside it that it imports."""

import ast
import hashlib
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from importlib import invalidate_caches
from pathlib import Path
from types import ModuleType

from ipog_mvmo.evaluation.data_files import data_files_read_by
from ipog_mvmo.numerics.fingerprint import digest, tree_fingerprint


class BrokenPlugin(ValueError):
    """A user's file cannot be loaded. Only what needs that file should stop."""


class Plugin:
    """The file's `module`, and a `fingerprint` of its data and of all its code but the label."""

    def __init__(self, path: Path) -> None:
        self.path, self._folder = path, path.parent.resolve()
        self.code_files = [path]
        self._neighbours: set[str] = set()
        self._imported: dict[str, ModuleType] = {}
        self.module = module = ModuleType(f"ipog_mvmo_plugin_{path.stem}")
        module.__file__ = str(path)
        sys.modules[module.__name__] = module
        try:
            self.fingerprint = self._follow_imports(path)
            invalidate_caches()
            # Not imported: Python's bytecode cache misses an edit of equal length within a second.
            with (
                self.importing(),
                redirect_stdout(sys.stderr),
                data_files_read_by(self.code_files) as self.data_files,
            ):
                exec(compile(path.read_bytes(), path, "exec"), module.__dict__)
            if self.data_files:
                self.fingerprint = digest(self.fingerprint, *map(_content_digest, self.data_files))
        except (Exception, SystemExit) as error:
            frames = traceback.extract_tb(error.__traceback__)
            line = "".join(f", line {f.lineno}" for f in frames[:2] if f.filename == str(path))
            raise BrokenPlugin(f"The plug-in {path}{line} failed to load: {error!r}") from error

    @contextmanager
    def importing(self) -> Iterator[None]:
        """Let it import its neighbours, which another folder's of the same name must not meet."""
        if not self._neighbours:
            yield
            return
        sys.path.append(str(self._folder))  # Last, or a file named cma.py would hide the library.
        wrote, sys.dont_write_bytecode = sys.dont_write_bytecode, True
        before = set(sys.modules)
        sys.modules.update({name: m for name, m in self._imported.items() if name not in before})
        try:
            yield
        finally:
            sys.dont_write_bytecode = wrote
            sys.path.remove(str(self._folder))
            own = [name for name in set(sys.modules) - before if self._is_neighbour(name)]
            self._imported |= {name: sys.modules.pop(name) for name in own}

    def _is_neighbour(self, name: str) -> bool:
        top = name.partition(".")[0]
        if top not in self._neighbours:
            return False
        found = vars(sys.modules[name])
        place = Path(found.get("__file__") or next(iter(found.get("__path__", ())), ""))
        return place == self._folder / f"{top}.py" or place.is_relative_to(self._folder / top)

    def _follow_imports(self, path: Path) -> str:
        files, digests = self.code_files, []
        for file in files:
            tree = ast.parse(file.read_bytes(), str(file))
            for name in sorted(_imported_names(tree) - self._neighbours - {path.stem}):
                found = [
                    *self._folder.glob(f"{name}.py"),
                    *self._folder.glob(f"{name}/**/[!.]*.py"),
                ]
                if found:
                    self._neighbours.add(name)
                    files += sorted(found)
            digests.append(tree_fingerprint(_without_label(tree) if file is path else tree))
        return digest(*digests)


def _content_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _imported_names(tree: ast.Module) -> set[str]:
    names = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names.append(node.module)
    return {name.partition(".")[0] for name in names}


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
