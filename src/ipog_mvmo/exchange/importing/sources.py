"""Read one algorithm's results from a source, whatever its containers and layout."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice
from pathlib import Path

from ipog_mvmo.exchange.importing.cells import plain_tables
from ipog_mvmo.exchange.importing.competition import DENSE, find_files, read_result_file
from ipog_mvmo.exchange.importing.containers import MARKUP_SUFFIXES, Opener, Sheet
from ipog_mvmo.exchange.importing.notation import without_dims
from ipog_mvmo.exchange.importing.options import (
    MAX_IMPORTED_RUNS,
    ImportedCase,
    ImportedRun,
    ImportOptions,
    Result,
    case_of,
    f_opt_of,
    select_algorithm,
)
from ipog_mvmo.exchange.importing.runs import ReadTable, read_table
from ipog_mvmo.exchange.importing.tables import NoFunctions
from ipog_mvmo.text.names import squash

_MAX_NAMED = 5
_ROUNDED_DOWN = 0.99  # A printed value may be this share of the optimum.
_LOGS = {  # By the names of their files, or the start of one.
    "COCO": (r"bbobexp.*|.*\.(tdat|mdat|rdat)", b"% f"),
    "IOHprofiler": (r"IOHprofiler_f.*", b"evaluations raw_y"),
}

Log = Callable[[str], None]


def read_source(
    source: Path, options: ImportOptions, log: Log, describe: Log = lambda _: None
) -> tuple[list[Result], list[Path]]:
    """Return the results, sorted, and the files or sheets that they came from.

    `log` gets what was not used, and warnings. `describe` gets how the rest was read.
    """
    opener = Opener()
    sheets = {sheet.path: sheet for sheet in sorted(opener.sheets(source))}
    parts = list(_read_sheets(source, sheets, opener.skipped, options))
    results: dict[tuple[object, ...], tuple[Result, Path]] = {}
    for path, part in parts:
        for result in part.results:
            key = *case_of(result), result.seed if isinstance(result, ImportedRun) else 0
            if key in results:
                case = f"F{result.function} at D = {result.dim}"
                raise ValueError(f"{results[key][1]} and {path} both hold {case}.")
            results[key] = result, path
        if len(results) > MAX_IMPORTED_RUNS:
            raise ValueError(f"{source} exceeds the limit of {MAX_IMPORTED_RUNS:,} runs.")
    if len({type(result) for result, _ in results.values()}) > 1:
        raise ValueError(f"{source} holds both runs and means. Import them under two names.")

    used = list(dict.fromkeys(path for path, _ in parts))
    unused = sorted({*sheets, *opener.skipped} - set(used))
    names = [str(path.relative_to(source.parent)) for path in unused]
    if unused_parts := dict.fromkeys(name for _, part in parts for name in part.unused_parts):
        log(f"Not used in the tables: {_some(list(unused_parts), 4 * _MAX_NAMED)}.")
    if names:
        log(f"Not used: {_some(names, _MAX_NAMED)}.")
    kept = _without_withdrawn([results[key][0] for key in sorted(results)], options, log)
    if not kept:
        raise ValueError(f"{source} holds no runs or means to import.")
    if not (options.values or options.errors):
        _check_not_values(kept, options, log, all(part.says_errors for _, part in parts))
    if any(DENSE in part.account for _, part in parts):
        _warn_of_numbering(kept, options, log)
    for note in options.notes:
        log(note)
    for line in _account(parts, kept):
        describe(line)
    return kept, used


def _read_sheets(
    source: Path, sheets: dict[Path, Sheet], skipped: list[Path], options: ImportOptions
) -> Iterator[tuple[Path, ReadTable]]:
    # One CSV that is named like a competition's file is more likely a table.
    others = [s for path, s in sheets.items() if path != source or path.suffix.lower() != ".csv"]
    files = find_files(others, options)
    for sheet in files:
        runs, account = read_result_file(sheet, options)
        yield sheet.path, ReadTable(runs, ["the name gives the function and D", account], [])
    if files:
        return
    _check_not_logs(source, sheets, skipped)
    chosen, algorithm = _choose_sheets(list(sheets.values()), options.algorithm)
    if not chosen:
        raise ValueError(
            f"{source} holds no files named <algorithm>_<function>_<D>.txt, and no table of "
            "results."
        )
    for sheet in chosen:
        for part in _read_tables(sheet, replace(options, algorithm=algorithm)):
            yield sheet.path, part


def _read_tables(sheet: Sheet, options: ImportOptions) -> list[ReadTable]:
    """Read a sheet's tables, passing over those that are not about functions."""
    parts, others = [], []
    lines = sheet.lines(options.ignored)
    tables = plain_tables(lines, sheet.path, options.ignored)
    in_tables = {line.number for table in tables for line in table.lines}
    prose = " ".join(line.text for line in lines if line.number not in in_tables)
    options = options.mentioning([prose]).named(sheet.names)
    for table in tables:
        try:
            parts.append(read_table(table, options))
        except NoFunctions as error:
            others.append((f"the table on line {table.lines[0].number}", error))
    if not parts:
        raise others[0][1]
    parts[0].unused_parts.extend(name for name, _ in others)
    return parts


def _check_not_logs(source: Path, sheets: dict[Path, Sheet], skipped: list[Path]) -> None:
    if any(path.suffix.lower() in (".csv", ".tsv") for path in sheets):
        return
    for program, (name, start) in _LOGS.items():
        is_named = any(re.fullmatch(name, path.name) for path in [*sheets, *skipped])
        starts = (
            s.content.startswith(start) for path, s in sheets.items() if path.suffix == ".dat"
        )
        if is_named or any(starts):
            raise ValueError(
                f"{source} holds the logs of {program}, which are not read here. Save each run's "
                "final error in a CSV with the columns function, dim, instance, run and error."
            )


def _choose_sheets(sheets: list[Sheet], wanted: str | None) -> tuple[list[Sheet], str | None]:
    """Return one algorithm's sheets, and its name if it must still be chosen within them."""
    if len(sheets) > 1:
        sheets = [s for s in sheets if len(re.findall(rb"\d+", s.content[:10_000])) > 1]
        tables = [s for s in sheets if not s.is_text or s.path.suffix.lower() in (".csv", ".tsv")]
        texts = [s for s in sheets if not re.match("(?i)readme|licen[sc]e|notes", s.names[0])]
        plain = [s for s in texts if s.path.suffix.lower() not in MARKUP_SUFFIXES]
        sheets = tables or plain or texts
    words = {sheet.path: list(map(without_dims, sheet.names)) for sheet in sheets}
    names = {
        path: " ".join(
            w for w in reversed(items) if not all(w in other for other in words.values())
        )
        for path, items in words.items()
    }
    if len(set(map(squash, names.values()))) < 2:
        return sheets, wanted
    if wanted is None and len({re.sub(r"\d+", "", name) for name in names.values()}) == 1:
        raise ValueError(
            f"The names {_some(list(names.values()), _MAX_NAMED)} differ only in a number. If it "
            "is the function's, name the files <algorithm>_<function>_<D>.txt. If they are "
            "algorithms, choose one with --algorithm."
        )
    chosen = select_algorithm({path: name.strip() for path, name in names.items()}, wanted)
    return [sheet for sheet in sheets if sheet.path in chosen], None


def _some(names: Sequence[str], most: int) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def _account(parts: list[tuple[Path, ReadTable]], results: list[Result]) -> Iterator[str]:
    by_account: dict[tuple[str, ...], list[str]] = {}
    for path, part in parts:
        by_account.setdefault(tuple(part.account), []).append(path.name)
    for account, names in by_account.items():
        yield f"Read {_some(list(dict.fromkeys(names)), 2)}:"
        yield from (f"  {line}" for line in account)
    for (suite, function, dim), items in islice(groupby(results, key=case_of), 3):
        shown = [
            f"{r.error:g}" if isinstance(r, ImportedRun) else f"mean {r.mean:g}, std {r.std}"
            for r in items
        ]
        yield f"  {suite} F{function}, D = {dim}: {_some(shown, 3)}"


def _without_withdrawn(results: list[Result], options: ImportOptions, log: Log) -> list[Result]:
    """Drop withdrawn functions, or refuse results that may count the functions without the gap."""
    found = {(result.suite, result.function) for result in results}
    gaps = {(suite, f) for suite, f in found if f not in options.suite_called(suite).functions}
    for suite, function in sorted(gaps):
        last = options.suite_called(suite).functions[-1]
        if (suite, last) not in found:
            raise ValueError(
                f"{suite} has no F{function}, which was withdrawn, and these results have no "
                f"F{last}. If they count the functions without that gap, pass --renumbered. If "
                f"they keep the official numbers, delete F{function}."
            )
        log(f"Left out F{function}, which was withdrawn from {suite}.")
    return [result for result in results if (result.suite, result.function) not in gaps]


def _check_not_values(
    results: list[Result], options: ImportOptions, log: Log, says_errors: bool
) -> None:
    """Refuse numbers that look like function values, unless their heading calls them errors."""
    ratios = []
    for result in results:
        suite = options.suite_called(result.suite)
        if len(suite.instances) > 1:  # The optimum depends on the run.
            continue
        if (optimum := f_opt_of(ImportedCase(suite, result.function, result.dim), 1)) > 0:
            ratios.append(
                (result.error if isinstance(result, ImportedRun) else result.mean) / optimum
            )
    if not ratios or min(ratios) < _ROUNDED_DOWN:
        return
    doubt = "wherever the optimum is positive, every number is at least that optimum"
    remedy = (
        "give the feasible runs' (f - f_opt) / |f_opt|"
        if suite.has_relative_errors
        else "pass --values"
    )
    if min(ratios) < 2 and not says_errors:
        raise ValueError(
            f"These look like function values or costs, not errors: {doubt}. If so, {remedy}. If "
            "they are errors, pass --errors."
        )
    log(f"Warning: {doubt}. If these are function values or costs, not errors, {remedy}.")


def _warn_of_numbering(results: list[Result], options: ImportOptions, log: Log) -> None:
    last = max(result.function for result in results)
    if not options.renumbered and 1 < last < options.suite_called(results[0].suite).functions[-1]:
        log(
            "Warning: CEC 2024-2026 count these functions 1 to 29, without the gap at F2. If these "
            "files do, read them again with --renumbered."
        )
