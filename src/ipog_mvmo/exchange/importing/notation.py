"""Parse numbers, functions, dimensions and suites as papers and programs write them."""

import re
from collections.abc import Collection
from typing import NamedTuple

from ipog_mvmo.exchange.importing.lines import is_number

_NUMBER = r"[-+]?(?:\d++[.,]?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
_MAX_VALUE = 200  # Characters. Longer text is not worth the search for a number.
_RAISED = "⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED + "₀₁₂₃₄₅₆₇₈₉", "-+" + 2 * "0123456789")
_TIMES_TEN = r"(?<=\d)\s*[\u00d7x*\u00b7]\s*10"
_MARK = r"\([-+=~≈]\)|[-+=~≈†‡§¶*↑↓]+|\[\w{1,2}\]|\^\w|[⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉªº]+"
_NORMALISATIONS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (r"(?<=\d)\s*[eE]\s*[\u2010-\u2014]\s*(?=\d)", "e-"),
        (rf"{_TIMES_TEN}([{_RAISED}]+)", lambda found: "e" + found[1].translate(_LOWERED)),
        (rf"{_TIMES_TEN}\^?\{{?([-+]?\d+)\}}?", r"e\1"),
        # A raised digit after a lone 10 is an exponent or a footnote, so that is left to fail.
        (rf"(?<![\d.,eE+-])10(?=[{_RAISED}]|\^)", "10?"),
        (rf"(?<=[\d)])(?: *(?:{_MARK}))+(?=[\s,;\"±(]|$)", ""),  # Of a test or a footnote.
        (r"(?<=\d) *(?:±|\+/?-|\\pm) *(?=[\d.])", "±"),
        (rf"(?<=\d) *\( *±? *({_NUMBER}) *\)", r"(\1)"),
    ]
]
_MEAN_AND_DEVIATION = re.compile(r"([^±(]*)(?:±(.*)|\((.*)\))")

_FUNCTION = re.compile(
    r"(?:(?P<suite>cec[ _-]?(?:20)?\d\d|bbob)[ _:.-]*)?"
    r"(?:f|fn|fun|func|function|problem)[ _.#-]*0*(?P<number>\d{1,3}?)(?P<year>20\d\d)?"
    r"(?P<rest>(?:[ _:(,*†-]|\.(?!\d)).*)?",
    re.IGNORECASE,
)
SUITE_PATTERN = r"cec[ _'\u2019(-]{0,2}(?:20)?\d\d(?!\d)(?:(?:/|, | and | & )20\d\d(?!\d))*|bbob"
_D = r"(?:dimensions?|dims?|d)"
_DIM_PATTERNS = [  # A number that touches its D comes before one that is set apart from it.
    re.compile(rf"(?<![a-z]){_D}(?: ?[=:] ?)?(\d+)|(?<![\d.])(\d+){_D}(?![a-z])", re.I),
    re.compile(rf"(?<![a-z]){_D}[ _-]+(\d+)", re.I),
    re.compile(rf"(?<![a-z\d.])(\d+)[ _-]+(?:{_D}|dimensional)(?![a-z])", re.I),
]


class Value(NamedTuple):
    """A cell such as 1.5, 1.5 ± 0.5 or 1.5 (0.5)."""

    number: str
    deviation: str = ""
    is_bracketed: bool = False


def normalise_numbers(text: str) -> str:
    """Write numbers plainly, without marks, and each with its deviation as one word."""
    for pattern, replacement in _NORMALISATIONS:
        text = pattern.sub(replacement, text)  # type: ignore[call-overload]
    return text


def value_of(cell: str) -> Value:
    """Split a cell into its number and deviation."""
    if is_number(cell) or len(cell) > _MAX_VALUE:
        return Value(cell)
    cell = normalise_numbers(cell)
    if found := _MEAN_AND_DEVIATION.fullmatch(cell):
        return Value(found[1], found[2] or found[3] or "", found[3] is not None)
    return Value(cell)


def is_value(cell: str) -> bool:
    """Return whether a cell holds a number, perhaps with a deviation or a mark."""
    return is_number(value_of(cell).number)


def function_label(cell: str) -> dict[str, str]:
    """Parse a label such as F9, `F9: Levy`, F12022 or bbob_f001_i02_d10."""
    found = _FUNCTION.fullmatch(re.sub("[₀-₉]", lambda digit: digit[0].translate(_LOWERED), cell))
    if not found:
        return {}
    rest = found["rest"] or ""
    dims = {dim for pair in _DIM_PATTERNS[0].findall(rest) for dim in pair if dim}
    instance = re.search(r"_i0*(\d+)", rest)
    labels = {
        "function": found["number"],
        "suite": suite_in(found["suite"] or found["year"] or rest),
        "dim": dims.pop() if len(dims) == 1 else "",
        "instance": instance[1] if instance else "",
    }
    return {role: label for role, label in labels.items() if label}


def suites_in(text: str) -> set[str]:
    """Return the suites, offered or not, that a text mentions, as in `shade_CEC17`."""
    mentions = re.finditer(SUITE_PATTERN, text, re.IGNORECASE)
    years = [year for found in mentions for year in re.findall(r"(?:20)?(\d\d)", found[0])]
    years += re.findall(r"^20(\d\d)$", text)
    return {f"cec20{year}" for year in years} | set(re.findall("bbob", text.lower()))


def suite_in(text: str) -> str:
    """Return the one suite that a text mentions, or an empty string."""
    names = suites_in(text)
    return names.pop() if len(names) == 1 else ""


def dims_in(text: str, known: Collection[int]) -> set[int]:
    """Return the dimensions that a name or heading may give, preferring those that are `known`."""
    if text.strip().isdecimal():
        return {int(text)} & set(known)
    for pattern in _DIM_PATTERNS:
        dims = set()
        for start in range(len(text)):  # In 30D25, both numbers touch the D.
            if found := pattern.match(text, start):
                dims.add(int(found[found.lastindex or 0]))
        if dims:
            return dims & set(known) or (dims if pattern is _DIM_PATTERNS[0] else set())
    return set()


def without_dims(text: str) -> str:
    """Remove the dimension from a name such as SHADE_30D."""
    if text.strip().isdecimal():
        return ""
    pattern = next((each for each in _DIM_PATTERNS if each.search(text)), _DIM_PATTERNS[0])
    return pattern.sub(" ", text).strip(" _-()[],")
