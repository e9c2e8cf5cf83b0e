"""Refuse text that may change what the imported numbers mean. This is the one place that does.

In or directly above a column that is used, all text must be recognised. Titles and notes are free
prose, so they are searched only for a scale or a transformation.
"""

import re
from collections.abc import Iterable

from ipog_mvmo.exchange.importing.columns import SourceColumn
from ipog_mvmo.exchange.importing.headings import (
    LABEL_ROLES,
    RUNS,
    STATISTIC_ROLES,
    bracketed_text,
    ranked_roles,
    role_of,
)
from ipog_mvmo.exchange.importing.lines import Line
from ipog_mvmo.exchange.importing.notation import SUITE_PATTERN, is_value, suites_in, without_dims
from ipog_mvmo.exchange.importing.options import ImportOptions
from ipog_mvmo.exchange.importing.tables import OrientedTable

_POWER = (
    r"(?:10 ?(?:\^|\*\*) ?(?:[({][-+]?\d+[)}]|[-+]?\d+)"
    r"|10[⁻⁺]?[⁰¹²³⁴-⁹]+|1(?:\.0+)?e[-+]?\d+|10{2,}\b)"
)
_EVALUATIONS = r"(?:(?:function )?eval(?:uation)?s?|n?fes?|iterations)\b"
_COUNTED = rf"(?:(?:d|n|dims?)\b|{_EVALUATIONS})"
_TIMES = r"[\u00d7x*\u00b7]"
_SCALE = re.compile(
    # A factor on its own: not 3 x 10^5, nor D x 10^4, nor x 10^4 evaluations.
    rf"(?<![\w.])(?<!\d )(?<!\bd )(?<!\bn )(?<!\bdim ){_TIMES} ?{_POWER}(?! ?{_TIMES}? ?{_COUNTED})"
    rf"|\b(?:(?:multiplied|divided|scaled) by|(?:units|multiples) of)\s\S+|\bin {_POWER}s?(?![\d ])"
    r"|\b(?:thousands|millions|normali[sz]ed|logarithms?|log[ _-]?(?:10|2|scale|errors?))\b"
    r"|\b(?:log|ln|lg) ?\(",
    re.IGNORECASE,
)
# What a heading's brackets may say besides a dimension, a suite and the name of a statistic.
_HARMLESS = re.compile(
    rf"{SUITE_PATTERN}|(?:lower|smaller|less) is better"
    r"|f ?(?:\(.*?\))? ?- ?f\W*(?:opt|min|\(x\*?\))?"
    rf"|\bn ?= ?\d+|\d[\d,.e]* ?k?d? ?(?:independent )?(?:runs|trials|seeds|{_EVALUATIONS})"
    r"|\b(?:of|over|after|at|the|final|abs|absolute|units?|n/?a|a\.u)\b",
    re.IGNORECASE,
)
_YES, _NO = r"t|true|y|yes|feasible|(1|100)([.,]0*)? ?%?", r"f|false|n|no|-?0([.,]0*)?(e[-+]?\d+)?"
_NAMES_THE_RESULT = {"error", "run", RUNS, *STATISTIC_ROLES}


def refuse_unexplained(
    frame: OrientedTable, used: Iterable[SourceColumn], options: ImportOptions
) -> None:
    """Raise ValueError, with the text and the flag that settles it, if any text is unexplained."""
    table = frame.table
    refuse_scales([*table.titles, *table.notes])
    body = set(frame.body)
    labels = {table.rows[row][frame.function_column]: row for row in frame.body}
    refuse_scales(table.line(row, 0)._replace(text=label) for label, row in labels.items())
    for row in set(range(len(table.rows))) - body - {*frame.header, *frame.unit_rows}:
        if not table.is_transposed:  # A row between the results is the title of those below it.
            _check_subtitle(table.lines[row], options)
    for column in used:
        for row in (*frame.header, *frame.unit_rows):
            heading = frame.heading(row, column.place)
            line = table.line(row, column.place)._replace(text=heading)
            refuse_scales([line])
            if column.rank >= 0 and (text := _unexplained_in(heading, column)):
                raise _refusal(line, text)


def refuse_infeasible(
    frame: OrientedTable, columns: Iterable[SourceColumn], rows: set[int]
) -> None:
    """Raise ValueError if a column marks one of these rows as infeasible."""
    for column in columns:
        heading = str(column)
        if column.rank < 0 or not re.search(r"(?i)feasib|viol|^(max)?cv$|^valid$", heading):
            continue
        is_negative = re.search(r"(?i)infeasib|viol|cv$", heading)
        for row in sorted(rows):
            cell = column.cells[row]
            if cell and not re.fullmatch(_NO if is_negative else _YES, cell, re.IGNORECASE):
                raise frame.table.line(frame.body[row], column.place).error(
                    f"{heading} is {cell}, so this is not feasible, and its error would rank it "
                    "too well. Import a table in which all runs are feasible."
                )


def _check_subtitle(line: Line, options: ImportOptions) -> None:
    refuse_scales([line])
    found = re.search(SUITE_PATTERN, line.text, re.IGNORECASE)
    if found and options.suite.name not in suites_in(line.text):
        raise _refusal(line, found[0])


def refuse_scales(lines: Iterable[Line]) -> None:
    """Raise ValueError if a line says that numbers are scaled or transformed."""
    for line in lines:
        if found := _SCALE.search(line.text[:2000]):
            raise _refusal(line, found[0])


def _unexplained_in(heading: str, column: SourceColumn) -> str:
    if heading in column.labels.values():  # It is a name.
        return ""
    if is_value(heading):  # The first row of results, mistaken for a header.
        return "" if heading.isdecimal() else heading
    for text in bracketed_text(heading):
        rest = _HARMLESS.sub(" ", text)
        rest = without_dims(rest) if "dim" in column.labels else rest
        words = " ".join(re.findall(r"[^\W_]+|%", rest))
        is_name = text in column.labels.values()
        if not (
            is_name or _is_known(words, column) or all(_is_known(w, column) for w in words.split())
        ):
            return text
    return ""


def _is_known(words: str, column: SourceColumn) -> bool:
    if column.role in (*LABEL_ROLES, "evaluations"):
        return bool(role_of(words)) or words.lower() in ("id", "name", "x", "used")
    return bool(ranked_roles(words).keys() & _NAMES_THE_RESULT)


def _refusal(line: Line, text: str) -> ValueError:
    return line.error(
        f"cannot tell what '{text}' means for the numbers, in '{line.text.strip()[:120]}'. If they "
        f"are plain errors nevertheless, pass --ignore '{text}'."
    )
