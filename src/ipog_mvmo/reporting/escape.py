"""Keep names as text in each output format."""

import re
import unicodedata
from functools import lru_cache

_GREEK_CAPITALS = ("gamma", "delta", "theta", "xi", "pi", "sigma", "upsilon", "phi", "psi", "omega")
_GREEK = (
    *_GREEK_CAPITALS,
    "alpha",
    "beta",
    "epsilon",
    "zeta",
    "eta",
    "iota",
    "kappa",
    "mu",
    "nu",
    "rho",
    "tau",
    "chi",
)
_LATEX_SYMBOLS = {
    **{symbol: "\\" + symbol for symbol in "&%$#_{}"},
    **{symbol: "{" + symbol + "}" for symbol in "[]*"},  # Special right after a row's end.
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",  # The default font encoding has it in typewriter only.
    "`": r"\textasciigrave{}",
    "\N{EN DASH}": "--",
    "\N{EM DASH}": "---",
    "\N{RIGHT SINGLE QUOTATION MARK}": "'",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    **{
        unicodedata.lookup(name): f"${command}$"
        for name, command in {
            "MINUS SIGN": "-",
            "PLUS-MINUS SIGN": r"\pm",
            "MULTIPLICATION SIGN": r"\times",
            "MIDDLE DOT": r"\cdot",
            "INFINITY": r"\infty",
            "LESS-THAN OR EQUAL TO": r"\leq",
            "GREATER-THAN OR EQUAL TO": r"\geq",
            "RIGHTWARDS ARROW": r"\rightarrow",
            "MICRO SIGN": r"\mu",
            "SUPERSCRIPT TWO": "^2",
            "SUPERSCRIPT THREE": "^3",
            **{f"GREEK SMALL LETTER {n.upper()}": "\\" + n for n in _GREEK},
            **{f"GREEK CAPITAL LETTER {n.upper()}": "\\" + n.title() for n in _GREEK_CAPITALS},
            "GREEK SMALL LETTER LAMDA": r"\lambda",  # Unicode's spelling.
            "GREEK CAPITAL LETTER LAMDA": r"\Lambda",
        }.items()
    },
}
_LATEX_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030c\u0327", "`'^~\"vc", strict=True))


def one_line(text: str) -> str:
    """Replace all white space by single blanks."""
    return " ".join(text.split())


@lru_cache(maxsize=4096)
def latex(text: str) -> str:
    """Escape text for pdflatex. A character that its basic fonts lack becomes its code point."""
    escaped = "".join(map(_latex_character, unicodedata.normalize("NFC", one_line(text))))
    # A rule above it would take an opening bracket for its argument.
    return "{}" + escaped if escaped.startswith("(") else escaped


def _latex_character(character: str) -> str:
    if character in _LATEX_SYMBOLS:
        return _LATEX_SYMBOLS[character]
    if character.isascii() and character.isprintable():
        return character
    parts = unicodedata.normalize("NFD", character)
    if parts[0].isascii() and parts[0].isalpha() and parts[1:] in _LATEX_ACCENTS:
        return f"\\{_LATEX_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    return f"(U+{ord(character):04X})"


@lru_cache(maxsize=4096)
def markdown(text: str) -> str:
    """Escape text for Markdown."""
    escaped = re.sub(r"([\\`*_\[\]|$~])", r"\\\1", one_line(text))
    return escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def spreadsheet(value: object) -> object:
    """Stop a spreadsheet from running text as a formula."""
    is_formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if is_formula else value
