"""Write an experiment's runs as a competition's result files, or for IOHprofiler."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from ipog_mvmo.benchmarks.registry import DEFAULT_SUITE, load_suite
from ipog_mvmo.benchmarks.suite import Suite
from ipog_mvmo.evaluation.checkpoints import ZERO_BELOW
from ipog_mvmo.exchange.exporting import iohprofiler
from ipog_mvmo.results.columns import CHECKPOINT_COLUMNS, COMPETITION_COLUMNS
from ipog_mvmo.results.files import find_stored
from ipog_mvmo.results.folder import open_results
from ipog_mvmo.results.rows import Row, Rows, check_not_truncated, key_of
from ipog_mvmo.results.schema import Entry
from ipog_mvmo.text.names import match_name

FORMATS = ("competition", "iohprofiler")

Cases = Mapping[tuple[str, int, int], list[Row]]  # By algorithm, function and dimension.


def export_results(
    results: Path,
    destination: Path,
    *,
    algorithms: Sequence[str] = (),
    suite: str | None = None,
    replace: bool = False,
    format: str = FORMATS[0],
    renumbered: bool = False,
) -> list[Path]:
    """Write the runs of a results folder in another format.

    Parameters
    ----------
    results, destination : path
        The folders to read and to write.
    algorithms : sequence of str, optional
        Default: every entry.
    suite : str, optional
        Default: that of the main study.
    replace : bool, optional
        Overwrite files of the same names.
    format : {"competition", "iohprofiler"}
        A competition's file, ``<algorithm>_<function>_<D>.txt``, has a row for each checkpoint and
        a column for each run, in the order of the seeds.
    renumbered : bool, optional
        Count the functions without the gaps in the suite's numbers.

    Returns
    -------
    list of Path
        The files that were written.

    Examples
    --------
    >>> from ipog_mvmo import load_results
    >>> from ipog_mvmo.exchange import export_results
    >>> export_results(load_results("cec2022").folder, "out", algorithms=["jso"])[0].name
    'jso_1_10.txt'
    """
    results = Path(results)
    chosen_suite = exported_suite(results, suite)
    cases = _read_cases(results, chosen_suite.name)
    known = sorted({algorithm for algorithm, _, _ in cases})
    chosen = {match_name(name, known, "algorithm") for name in algorithms} or set(known)
    for name in chosen:
        if re.search(r'[<>:"/\\|?*\x00-\x1f]|^\.', name):
            raise ValueError(f"The name {name!r} cannot be part of a file's name.")
    cases = {case: rows for case, rows in sorted(cases.items()) if case[0] in chosen}
    try:
        if match_name(format, FORMATS, "format") == "iohprofiler":
            if renumbered:
                raise ValueError("--renumbered is for a competition's files.")
            texts = iohprofiler.files(cases, chosen_suite, open_results(results).entries)
        else:
            texts = _competition_files(cases, chosen_suite, _entries(results), renumbered)
        files = {Path(destination, name): text for name, text in texts}
    except KeyError as error:
        raise ValueError(f"{results} has no {error} for some of these runs.") from None
    if not replace and (taken := next(filter(Path.exists, files), None)):
        raise ValueError(f"{taken} exists. Choose another folder, or pass --replace.")
    for path, text in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "ascii")
    return list(files)


def exported_suite(results: Path, name: str | None) -> Suite:
    """Return the suite of that name, or else that of the folder's main study."""
    if not (results / "experiment.json").exists():
        return load_suite(name or DEFAULT_SUITE)
    described = open_results(results)
    return described.suite(name or described.main.suite)


def _entries(results: Path) -> Mapping[str, Entry]:
    return open_results(results).entries if (results / "experiment.json").exists() else {}


def _competition_files(
    cases: Cases, suite: Suite, entries: Mapping[str, Entry], renumbered: bool
) -> Iterator[tuple[str, str]]:
    """Yield the name and text of each file.

    A solved run is written as its competition asks. 17 digits keep every other error exactly.
    """
    protocol = suite.protocol
    for (algorithm, function, dim), runs in cases.items():
        competition_columns = COMPETITION_COLUMNS[
            : len(protocol.competition_checkpoints(None, dim))
        ]
        solved_below, rows = suite.solved_below(function), []
        for column in competition_columns or CHECKPOINT_COLUMNS:
            errors = [float(run[column]) for run in runs]
            if solved_below is not None:
                errors = [protocol.solved_as if e < solved_below else e for e in errors]
            rows.append([f"{error:.16e}" for error in errors])
        if protocol.lists_evaluations:
            stated = entries[algorithm].budget(suite, dim) if algorithm in entries else None
            budget = stated or protocol.budget(dim)
            # The competition counts the whole budget for an unsolved run, however early it ended.
            solved = [float(run[competition_columns[-1]]) <= ZERO_BELOW for run in runs]
            pairs = zip(runs, solved, strict=True)
            rows.append([run["evaluations"] if ok else str(budget) for run, ok in pairs])
        number = suite.functions.index(function) + 1 if renumbered else function
        yield f"{algorithm}_{number}_{dim}.txt", "".join(" ".join(row) + "\n" for row in rows)


def _read_cases(results: Path, suite: str) -> Cases:
    """Return each run's non-empty cells of checkpoints.csv and runs.csv, by case and seed."""
    names = ["checkpoints.csv", *(["runs.csv"] if find_stored(results / "runs.csv") else [])]
    if (results / "provenance.json").exists():
        open_results(results).check_unaltered(*names)
    elif names[1:]:  # The workflow wrote them, and it ends every line.
        for name in names:
            check_not_truncated(results / name)
    finals = {key_of(row): row for row in Rows(results / names[1])} if names[1:] else {}
    stored = {key_of(row): row for row in Rows(results / names[0])}
    for key, final in finals.items():
        if final["stop"] and key not in stored:  # An imported run may have no checkpoints.
            raise ValueError(f"{results / names[0]} lacks {key}.")
    cases = defaultdict(list)
    for key in sorted(key for key in stored if key.suite == suite):
        cells = finals.get(key, {}) | stored[key]
        filled = {column: cell for column, cell in cells.items() if cell}
        cases[key.algorithm, key.function, key.dim].append(filled)
    if not cases:
        raise ValueError(f"{results / names[0]} has no runs on the suite {suite}.")
    return cases
