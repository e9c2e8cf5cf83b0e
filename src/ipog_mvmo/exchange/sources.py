"""Read one algorithm's results from a source, whatever its containers and layout."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from ipog_mvmo.benchmarks.registry import load_suite
from ipog_mvmo.exchange.competition import find_files, read_result_file
from ipog_mvmo.exchange.containers import Opener, Sheet
from ipog_mvmo.exchange.grids import dim_and_rest, read_grid
from ipog_mvmo.exchange.runs import (
    MAX_RUNS,
    ImportedRun,
    ImportedSummary,
    Reading,
    select_algorithm,
)
from ipog_mvmo.exchange.tidy import is_tidy, read_tidy
from ipog_mvmo.text.names import squash

_MOST_NAMED = 5

Result = ImportedRun | ImportedSummary


def read_source(
    source: Path, reading: Reading, say: Callable[[str], None]
) -> tuple[list[Result], list[Path]]:
    """Return the results, sorted, and the files or sheets that they came from."""
    opener = Opener()
    sheets = {sheet.path: sheet for sheet in sorted(opener.sheets(source))}
    # One CSV that is named like a competition's file is more likely a table.
    files = find_files(
        [path for path in sheets if path != source or path.suffix.lower() != ".csv"], reading
    )
    tables = {} if files else _choose_tables(list(sheets.values()), reading)
    if not (files or tables):
        raise ValueError(
            f"{source} holds no files named <algorithm>_<function>_<D>.txt, and no table of "
            "results."
        )

    results: dict[tuple[object, ...], tuple[Result, Path]] = {}

    def keep(found: Sequence[Result], path: Path) -> None:
        for result in found:
            key = result[: 4 if isinstance(result, ImportedRun) else 3]
            if key in results:
                raise ValueError(
                    f"{results[key][1]} and {path} both hold F{result.function} at D = "
                    f"{result.dim}."
                )
            results[key] = result, path
        if len(results) > MAX_RUNS:
            raise ValueError(f"{source} exceeds the limit of {MAX_RUNS:,} runs.")

    for (function, dim), path in files.items():
        keep(read_result_file(sheets[path].lines(), path, function, dim, reading), path)
    for path, own in tables.items():
        lines = sheets[path].lines()
        keep(
            read_tidy(lines, path, own) if is_tidy(lines) or not lines else read_grid(lines, own),
            path,
        )
    if len({type(result) for result, _ in results.values()}) > 1:
        raise ValueError(f"{source} holds both runs and means. Import them under two names.")

    used = [*files.values(), *tables]
    if unused := sorted({*sheets, *opener.skipped} - set(used)):
        shown = ", ".join(str(path.relative_to(source.parent)) for path in unused[:_MOST_NAMED])
        say(
            "Left alone: "
            f"{shown}{f' and {len(unused) - _MOST_NAMED} more' * (len(unused) > _MOST_NAMED)}."
        )
    kept = _without_withdrawn([results[key][0] for key in sorted(results)], say)
    if not reading.values:
        _warn_of_values(kept, say)
    return kept, used


def _choose_tables(sheets: list[Sheet], reading: Reading) -> dict[Path, Reading]:
    """One algorithm's sheets, each with the dimension that its name gives."""
    if len(sheets) > 1:
        sheets = [s for s in sheets if len(re.findall(rb"\d+", s.content[:10_000])) > 1]
        tables = [s for s in sheets if not s.is_text or s.path.suffix.lower() in (".csv", ".tsv")]
        sheets = tables or [
            s for s in sheets if not re.match("(?i)readme|licen[sc]e|notes", s.names[0])
        ]
    if not sheets:
        return {}
    parts = {sheet.path: [dim_and_rest(name) for name in sheet.names] for sheet in sheets}
    names = {
        path: " ".join(
            rest
            for _, rest in reversed(own)
            if not all(rest in [text for _, text in other] for other in parts.values())
        ).strip()
        for path, own in parts.items()
    }
    chosen, inner = list(names), reading.algorithm
    if len(set(map(squash, names.values()))) > 1:
        chosen, inner = select_algorithm(names, reading.algorithm), None
    readings = {}
    for path in chosen:
        named = next((dim for dim, _ in parts[path] if dim in reading.suite.dims), None)
        if named and reading.dim and named != reading.dim:
            raise ValueError(f"{path} is named for D = {named}, but --dim says {reading.dim}.")
        readings[path] = replace(reading, algorithm=inner, dim=named or reading.dim)
    return readings


def _without_withdrawn(results: list[Result], say: Callable[[str], None]) -> list[Result]:
    """A gap in a suite's numbers is filled by a withdrawn function, or by counting anew."""
    gaps = {
        (r.suite, r.function) for r in results if r.function not in load_suite(r.suite).functions
    }
    for suite, function in sorted(gaps):
        last = load_suite(suite).functions[-1]
        if not any((result.suite, result.function) == (suite, last) for result in results):
            raise ValueError(
                f"{suite} has no F{function}, which was withdrawn, and these results have no "
                f"F{last}. If they count the functions without that gap, pass --renumbered."
            )
        say(f"Left out F{function}, which was withdrawn from {suite}.")
    return [result for result in results if (result.suite, result.function) not in gaps]


def _warn_of_values(results: list[Result], say: Callable[[str], None]) -> None:
    """Values pass for errors where the optimum is positive. No rule can be sure of them."""
    pairs = [
        (result.error if isinstance(result, ImportedRun) else result.mean, optimum)
        for result in results
        if (optimum := load_suite(result.suite).optima.get(result.function, 0)) > 0
    ]
    if pairs and all(number >= optimum for number, optimum in pairs):
        say(
            "Warning: wherever the optimum is positive, every number is at least that optimum. If "
            "these are function values, not errors, import them again with --values --replace."
        )
