"""Write an experiment's runs as the competition's result files."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from ipog_mvmo.benchmarks.registry import DEFAULT_SUITE, load_suite
from ipog_mvmo.results.tables import CHECKPOINT_COLUMNS, key_of, read_rows, refuse_altered
from ipog_mvmo.results.threshold import ZERO_BELOW
from ipog_mvmo.text.names import match_name

Case = tuple[str, int, int]  # algorithm, function, dimension


def export_results(
    results: Path,
    destination: Path,
    *,
    algorithms: Sequence[str] = (),
    suite: str = DEFAULT_SUITE,
    replace: bool = False,
) -> list[Path]:
    """Write `<algorithm>_<function>_<D>.txt` for each case in a results folder; return the paths.

    A file has 11 rows of checkpoints and one column a run, in the order of the seeds.
    """
    cases = _read_checkpoints(Path(results), load_suite(suite).name)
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
    return f"{0.0 if abs(error) < ZERO_BELOW else error:.16e}"


def _read_checkpoints(results: Path, suite: str) -> dict[Case, dict[int, list[float]]]:
    path = results / "checkpoints.csv"
    if (results / "provenance.json").exists():
        refuse_altered(results, [path.name])
    cases: dict[Case, dict[int, list[float]]] = defaultdict(dict)
    for row in read_rows(path):
        if row["suite"] == suite:
            try:
                _, name, function, dim, seed = key_of(row)
                cases[name, function, dim][seed] = [float(row[c]) for c in CHECKPOINT_COLUMNS]
            except ValueError as error:
                raise ValueError(f"{path} is damaged: {error}.") from None
    if not cases:
        raise ValueError(f"{path} has no runs on the suite {suite}.")
    return cases
