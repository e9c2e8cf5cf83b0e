"""Open a folder, archive, workbook or MATLAB file as sheets of text, all in memory."""

import gzip
import io
import math
import re
import tarfile
import warnings
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ipog_mvmo.exchange.importing import lines as limits
from ipog_mvmo.exchange.importing.lines import Line, check_size, lines_of, read_limited, without

MAX_FILES, MAX_WORKBOOK_CELLS = 10_000, 400_000
MARKUP_SUFFIXES = (".md", ".markdown", ".tex")
TEXT_SUFFIXES = (".txt", ".csv", ".tsv", ".dat", *MARKUP_SUFFIXES)
_DEEPEST = 3  # Archives within archives.
_NUMERIC = (
    "double",
    "single",
    "int8",
    "int16",
    "int32",
    "int64",
    "uint8",
    "uint16",
    "uint32",
    "uint64",
)


class Sheet(NamedTuple):
    """A text file, a sheet of a workbook or a MATLAB matrix."""

    path: Path  # Within its containers, as if they were folders.
    names: tuple[str, ...]  # Its own name, then those of its containers.
    content: bytes
    is_text: bool = True

    def lines(self, ignored: Sequence[str] = ()) -> list[Line]:
        """Return the lines that are not blank, without the `ignored` texts."""
        return without(lines_of(self.content, self.path), ignored)


@dataclass
class Opener:
    """Opens one source, with one size limit for all that it unpacks."""

    skipped: list[Path] = field(default_factory=list)
    _unpacked: int = 0
    _files: int = 0

    def sheets(self, source: Path) -> Iterator[Sheet]:
        """Yield every sheet in a file, folder or archive."""
        if source.is_file():
            yield from self._open(source, (), source.open("rb"))
            return
        if not source.is_dir():
            raise ValueError(f"There is no file or folder {source}.")
        for path in source.rglob("*"):
            inner = path.relative_to(source)
            if path.is_file() and self._is_wanted(inner, path):
                outer = (*inner.parts[-2::-1], source.resolve().name)
                yield from self._open(path, outer, path.open("rb"))

    def _is_wanted(self, inner: Path, path: Path) -> bool:
        self._files += 1
        if self._files > MAX_FILES:
            raise ValueError(f"{path} is beyond the limit of {MAX_FILES:,} files.")
        if any(part.startswith((".", "~$", "__MACOSX")) for part in inner.parts):
            return False
        if path.suffix.lower() not in (*TEXT_SUFFIXES, *_CONTAINERS):
            self.skipped.append(path)
            return False
        return True

    def _open(
        self, path: Path, outer: tuple[str, ...], stream: Any, *, depth: int = 0
    ) -> Iterator[Sheet]:
        with stream:
            used = self._unpacked if depth else 0  # The members of an archive share the limit.
            content = read_limited(stream, path, limits.MAX_FILE_BYTES - used)
        suffix = path.suffix.lower()
        if suffix not in _CONTAINERS or _is_plain_text(content):
            self._unpacked += len(content)
            if self._unpacked > 2 * limits.MAX_FILE_BYTES:
                raise ValueError(
                    f"With {path} the files exceed the limit of {limits.MAX_FILE_BYTES >> 19} MB."
                )
            yield Sheet(path, (path.stem, *outer), content)
            return
        if depth == _DEEPEST:
            raise ValueError(f"{path} lies within too many archives. Unpack the outer ones.")
        try:
            yield from _CONTAINERS[suffix](self, path, (path.stem, *outer), content, depth + 1)
        except _DAMAGED as error:
            raise ValueError(f"{path} cannot be read as a {suffix} file: {error}") from None

    def _gzip(
        self, path: Path, names: tuple[str, ...], content: bytes, depth: int
    ) -> Iterator[Sheet]:
        inner = path.with_suffix(".tar" if path.suffix.lower() == ".tgz" else "")
        yield from self._open(
            inner, names[1:], gzip.GzipFile(fileobj=io.BytesIO(content)), depth=depth
        )

    def _zip(
        self, path: Path, names: tuple[str, ...], content: bytes, depth: int
    ) -> Iterator[Sheet]:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for member in archive.infolist():
                inner = Path(member.filename.replace("\\", "/").lstrip("/"))
                if not member.is_dir() and self._is_wanted(inner, path / inner):
                    outer = (*inner.parts[-2::-1], *names)
                    yield from self._open(path / inner, outer, archive.open(member), depth=depth)

    def _tar(
        self, path: Path, names: tuple[str, ...], content: bytes, depth: int
    ) -> Iterator[Sheet]:
        with tarfile.open(fileobj=io.BytesIO(content), mode="r:") as archive:
            for member in archive:
                inner = Path(member.name.lstrip("/"))
                if member.isfile() and self._is_wanted(inner, path / inner):
                    outer = (*inner.parts[-2::-1], *names)
                    yield from self._open(
                        path / inner, outer, archive.extractfile(member), depth=depth
                    )

    def _workbook(
        self, path: Path, names: tuple[str, ...], content: bytes, _depth: int
    ) -> Iterator[Sheet]:
        import openpyxl

        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            self._unpacked += sum(member.file_size for member in archive.infolist())
            if self._unpacked > limits.MAX_FILE_BYTES:
                raise ValueError(
                    f"{path} unpacks to more than the limit of {limits.MAX_FILE_BYTES >> 20} MB."
                )
            # A cell takes four tags, and reading it far longer than counting them.
            tags = sum(archive.read(member).count(b"<") for member in archive.infolist())
        check_size(path, 0, tags // 4, MAX_WORKBOOK_CELLS)
        with warnings.catch_warnings(action="ignore"):  # About styles, which do not matter here.
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # Programs state them wrongly.
            yield _table(path, sheet.title, names, sheet.iter_rows(values_only=True))

    def _matlab(
        self, path: Path, names: tuple[str, ...], content: bytes, _depth: int
    ) -> Iterator[Sheet]:
        import scipy.io

        try:
            variables = scipy.io.whosmat(io.BytesIO(content))
        except NotImplementedError:
            raise ValueError(f"{path} is in MATLAB's format 7.3. Save it with -v7.") from None
        except (ValueError, TypeError, IndexError, scipy.io.matlab.MatReadError) as error:
            raise OSError(error) from None
        wanted = [
            (n, shape) for n, shape, kind in variables if kind in _NUMERIC and len(shape) == 2
        ]
        wanted = [(name, shape) for name, shape in wanted if math.prod(shape) > 1]
        self.skipped += [path / name for name, _, _ in variables if name not in dict(wanted)]
        check_size(path, 0, sum(math.prod(shape) for _, shape in wanted), MAX_WORKBOOK_CELLS)
        for name, _ in wanted:
            matrix = scipy.io.loadmat(io.BytesIO(content), variable_names=[name])[name]
            sheet = _table(path, name, names, matrix.tolist())
            yield sheet._replace(path=path) if len(wanted) == 1 else sheet


def _is_plain_text(content: bytes) -> bool:
    """Recognise numbers in a file with a container's suffix, as MATLAB's save -ascii writes."""
    start = content[:4096]
    return not re.search(rb"[\0-\x08]", start) and bool(re.search(rb"\d[\s,;]+[-+]?\d", start))


def _table(
    path: Path, name: str, outer: tuple[str, ...], rows: Iterable[Iterable[object]]
) -> Sheet:
    """Return a grid as tab-separated text, with its row numbers and every digit kept."""

    def serialise(cell: object) -> str:
        if isinstance(cell, float) and not cell.is_integer():
            return f"{cell:.17e}"  # Which no reader can take for thousands.
        return (
            "" if cell is None else " ".join(str(cell).replace(";", ",").split()).removesuffix(".0")
        )

    lines: list[list[str]] = []
    cells = 0
    for row in map(list, rows):
        cells += len(row)
        check_size(path / name, len(lines), cells)
        lines.append(list(map(serialise, row)))
    width = max(map(len, lines), default=0)
    check_size(path / name, len(lines), width * len(lines))
    content = "\n".join("\t".join([*line, *[""] * (width - len(line))]) for line in lines)
    return Sheet(
        path / name.replace("/", "-"), (name, *outer), content.encode("utf-8-sig"), is_text=False
    )


_CONTAINERS = {
    ".gz": Opener._gzip,
    ".tgz": Opener._gzip,
    ".tar": Opener._tar,
    ".zip": Opener._zip,
    ".xlsx": Opener._workbook,
    ".mat": Opener._matlab,
}
_DAMAGED = (
    OSError,
    EOFError,
    KeyError,
    RuntimeError,
    SyntaxError,
    zlib.error,
    zipfile.BadZipFile,
    tarfile.TarError,
)
