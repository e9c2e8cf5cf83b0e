"""Write an experiment's runs as the competition's result files."""

import csv
import gzip
import re
import zlib
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from ipog_mvmo.benchmarks import SUITES
from ipog_mvmo.exchange.runs import CHECKPOINT_COLUMNS, OFFICIAL_SUITE, ZERO_ERROR
from ipog_mvmo.names import match_name

Case = tuple[str, int, int]  # algorithm, function, dimension

_DAMAGED = (KeyError, TypeError, ValueError, EOFError, csv.Error, gzip.BadGzipFile, zlib.error)


def export_results(
    results: Path,
    destination: Path,
    *,
    algorithms: Sequence[str] = (),
    suite: str = OFFICIAL_SUITE,
    replace: bool = False,
) -> list[Path]:
    """Write `<algorithm>_<function>_<D>.txt` for each case in a results folder; return the paths.

    A file has 11 rows of checkpoints and one column a run, in the order of the seeds.
    """
    cases = _read_checkpoints(Path(results), match_name(suite, SUITES, "suite"))
    known = sorted({algorithm for algorithm, _, _ in cases})
    chosen = {match_name(name, known, "algorithm") for name in algorithms} or set(known)
    for name in chosen:
        if re.search(r'[<>:"/\\|?*\x00-\x1f]|^\.', name):
            raise ValueError(f"The name {name!r} cannot be part of a file's name.")
    files = {
        Path(destination, f"{algorithm}_{function}_{dim}.txt"): curves
        for (algorithm, function, dim), curves in sorted(cases.items())
        if algorithm in chosen
    }
    if not replace and (taken := next(filter(Path.exists, files), None)):
        raise ValueError(f"{taken} exists. Choose another folder, or pass --replace.")

    Path(destination).mkdir(parents=True, exist_ok=True)
    for path, curves in files.items():
        rows = zip(*(curves[seed] for seed in sorted(curves)), strict=True)
        path.write_text("".join(" ".join(map(_format, row)) + "\n" for row in rows), "ascii")
    return list(files)


def _format(error: float) -> str:
    """The competition counts errors below 1e-8 as 0; 17 digits keep every other one exactly."""
    return f"{0.0 if abs(error) < ZERO_ERROR else error:.16e}"


def _read_checkpoints(results: Path, suite: str) -> dict[Case, dict[int, list[float]]]:
    path = next(filter(Path.is_file, (results / f"checkpoints.csv{s}" for s in ("", ".gz"))), None)
    if path is None:
        raise ValueError(f"{results} has no checkpoints.csv. Name a finished experiment's folder.")
    cases: dict[Case, dict[int, list[float]]] = defaultdict(dict)
    opener = gzip.open if path.suffix == ".gz" else open
    with opener(path, "rt", encoding="utf-8-sig", newline="") as file:
        reader = csv.DictReader(file)
        try:
            for row in reader:
                if row["suite"] == suite:
                    case = row["algorithm"], int(row["function"]), int(row["dim"])
                    cases[case][int(row["seed"])] = [float(row[c]) for c in CHECKPOINT_COLUMNS]
        except _DAMAGED as error:
            raise ValueError(f"{path}, line {reader.line_num}: damaged ({error!r}).") from None
    if not cases:
        raise ValueError(f"{path} has no runs on the suite {suite}.")
    return cases
