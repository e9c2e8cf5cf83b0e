"""Check a results folder: its runs, and that the numbers in its tables follow from them."""

import csv
import math
import re
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from ipog_mvmo.experiment.verification import Unreadable, count_problems, verify_runs
from ipog_mvmo.released import WORDS
from ipog_mvmo.results.files import read_stored
from ipog_mvmo.results.reference import REFERENCE

__all__ = ["verify"]

_SUMMING = 1e-14  # Versions of pandas add up a mean in different ways, which moves its last bits.

_Grid = list[tuple[int, list[str]]]  # The headings, then the rows, each with its line's number.


def verify(
    reference: Path = REFERENCE,
    *,
    sample: int = 20,
    cells: Sequence[str] = (),
    seed: int | None = None,
    tables: bool = True,
    say: Callable[[str], None] = print,
) -> list[str]:
    """Return what is wrong with a reference or results folder; nothing means that it holds.

    The `cells`, written ENTRY:FUNCTION:DIM[:SEED][:SUITE], are run again; without any, `sample`
    runs drawn with `seed` are. A folder or cell that does not exist raises ValueError.
    """
    try:
        problems = verify_runs(reference, sample, cells, seed, say)
    except Unreadable as error:
        return list(error.args)
    if tables:
        differences = list(_altered_tables(reference))
        say(f"Tables recomputed from the runs: {count_problems(differences)}")
        problems += differences
    return problems


def _altered_tables(folder: Path) -> Iterator[str]:
    """The folder's own list of tables counts, because a later version may make more."""
    try:
        from ipog_mvmo.workflow.outputs import write_tables
    except ModuleNotFoundError as error:
        raise ValueError(f"Recomputing tables needs the `workflow` extra: {error}.") from None

    with tempfile.TemporaryDirectory() as scratch:
        try:
            write_tables(folder, Path(scratch))
            listing = read_stored(folder / "tables/tables.tex").decode(errors="replace")
        except ValueError as error:
            yield f"The tables cannot be compared: {error}"
            return
        for name in re.findall(r"\\input\{(.+?)\}", listing):
            for file in (f"{name}.{suffix}" for suffix in ("csv", "md", "tex")):
                try:
                    yield from _compare(folder / "tables" / file, Path(scratch, file))
                except (OSError, csv.Error) as error:
                    is_stale = not Path(scratch, file).exists()
                    cause = "has no runs behind it" if is_stale else f"cannot be read: {error}"
                    yield f"tables/{file} {cause}."


def _compare(stored: Path, fresh: Path) -> Iterator[str]:
    """Compare numbers and single words, in the columns that both have. Sentences may differ."""
    (_, old_headings), *old_rows = _read_grid(stored) or [(0, [])]
    (_, new_headings), *new_rows = _read_grid(fresh)
    if len(old_rows) != len(new_rows):
        yield f"tables/{stored.name} has {len(old_rows)} rows; the runs give {len(new_rows)}."
        return
    for (number, old_row), (_, new_row) in zip(old_rows, new_rows, strict=True):
        old_cells = dict(zip(old_headings, old_row, strict=False))
        for heading, new in zip(new_headings, new_row, strict=False):
            old = old_cells.get(heading, "" if heading in old_headings else new)
            if not _say_the_same(WORDS.get(old, old), new):
                yield f"tables/{stored.name}, line {number}, has {old!r}; the runs give {new!r}."
                return


def _read_grid(path: Path) -> _Grid:
    lines = list(enumerate(path.read_text("utf-8-sig", "replace").splitlines(), start=1))
    if path.suffix == ".csv":
        return [(number, next(csv.reader([line]))) for number, line in lines if line]
    if path.suffix == ".md":
        return [(n, line[2:-2].split(" | ")) for n, line in lines if line.startswith("| ")]
    # In LaTeX the body follows the last \midrule. Only a table of the same shape is compared.
    start = max((n for n, line in lines if line == r"\midrule"), default=len(lines))
    cells = [(n, re.sub(r" \\\\\*?$|\\boldmath ", "", line).split(" & ")) for n, line in lines]
    body = [(n, row) for n, row in cells[start:] if len(row) > 1]
    return [(0, [f"{k} of {len(row)}" for _, row in body[:1] for k in range(len(row))]), *body]


def _say_the_same(old: str, new: str) -> bool:
    if all(re.search(r"[^\W\d]{2}.* | .*[^\W\d]{2}", re.sub(r"\\\w+", "", c)) for c in (old, new)):
        return True
    try:
        return old == new or math.isclose(float(old), float(new), rel_tol=_SUMMING)
    except ValueError:
        return False
