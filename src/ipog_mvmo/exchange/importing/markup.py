"""Find the tables of a Markdown or LaTeX text, and write their cells between tabs."""

import re
from functools import partial

from ipog_mvmo.exchange.importing.lines import MAX_FILE_BYTES, Line

_MARKDOWN_RULE = re.compile(r"\s*\|?(\s*:?-+:?\s*\|)+(\s*:?-+:?\s*)?\s*")
_BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"  # Up to three deep.
_TABULAR = re.compile(
    rf"\\begin\{{(tabular[x*]?|longtable)\}}(?:\[\w+\]|\s*{_BRACED})+(.*?)\\end\{{\1\}}", re.DOTALL
)
_CAPTION = re.compile(rf"\\caption\*?(?:\[.*?\])?({_BRACED})")
_SPAN = re.compile(rf"\\multicolumn\s*\{{(\d{{1,3}})\}}\s*{_BRACED}")
# Commands that only set the type or the rules. Any other stays in its cell, and spoils a number.
_FORMATTING = (
    r"text(?:bf|it|sl|sc|tt|sf|rm|up|md|normal|subscript)?|math(?:bf|it|rm|sf|tt|cal|bb|normal)"
    r"|bf|it|em|rm|sf|tt|sc|emph|bm|pmb|boldsymbol|(?:un)?boldmath|bfseries|itshape|underline|uline"
    r"|hl|[mf]box|boxed|makecell|thead|shortstack|num|tablenum|ensuremath|operatorname|centering"
    r"|tiny|scriptsize|footnotesize|small|normalsize|[lL]arge|(?:display|script|text)style"
    r"|h(?:dash)?line|(?:top|mid|bottom)rule|addlinespace|end(?:first)?head|end(?:last)?foot"
    r"|left|right|q?quad|hfill|strut|bigstrut|[TB]strut|relax|newline|protect"
    r"|d?dag(?:ger)?|ast|star|S|P|(?:up|down)arrow|footnotemark"
)
_LATEX_REWRITES = [
    (rf"\\(?:caption\*?|label|footnote|tnote|cite[pt]?|ref|rowcolor|cellcolor|textcolor|colorbox"
     rf"|color|cline|cmidrule|hhline|noalign|[hv]space\*?|[hv]?phantom|rotatebox)"
     rf"(?:\[.*?\]|\(\w*\))*{_BRACED}", ""),
    (rf"\\(?:rule|specialrule|setlength)(?:\[.*?\])?(?:{_BRACED})+", ""),
    (rf"\\multirow\s*(?:\[\w\])?{_BRACED}\s*(?:{_BRACED}|\*)", ""),
    (r"\\textsuperscript\b", "^"),
    (r"\\(?:text)?pm(?![a-z])", "±"),
    (r"\\(?:(?:text)?times|cdot)(?![a-z])", "\N{MULTIPLICATION SIGN}"),
    (r"\\(?:approx|sim)(?![a-z])", "≈"),
    (r"\\textminus(?![a-z]) ?", "-"),
    (r"\\mu(?![a-z])", "μ"),
    (r"\\sigma(?![a-z])", "\N{GREEK SMALL LETTER SIGMA}"),
    (r"\\([%_#&])", r"\1"),
    (rf"\\(?:{_FORMATTING})(?![A-Za-z])\*?(?:\[.*?\])?|\\[,;!: ]|[$~]", " "),
    (r"(?<![\d.])(10|2)\s*\^\s*\{\s*([-+]?\d+)\s*\}", r"\1^(\2)"),
    (r"10\^\(([-+]?\d+)\)", r"10^\1"),
    (r"\^\s*\{[^{}]*\}", ""),  # Any other raised text is a mark.
]  # fmt: skip
# A command around a whole cell, such as \best{1.5}, is taken for emphasis, unless it is a function.
_EMPHASIS = re.compile(rf"\s*\\(?!sqrt|exp|log|ln|neg)[A-Za-z]+\s*({_BRACED})(?=\s*(?:[±(].*)?$)")
_DEFINITION = re.compile(
    rf"\\(?:(?:re)?newcommand\*?|providecommand|def)\s*\{{?(\\[A-Za-z]+)\}}?\s*"
    rf"(?:\[(\d)\]|((?:#\d)+))?\s*({_BRACED})"
)
_MAX_DEFINITIONS = 200
_ROW_END = re.compile(r"\\\\\*?(?:\[.*?\])?|\\tabularnewline")


def marked_up_tables(lines: list[Line]) -> list[list[Line]]:
    """Return the Markdown or LaTeX tables, each with its titles first."""
    if any(_MARKDOWN_RULE.fullmatch(line.text[:2000]) for line in lines[:200]):
        return _markdown_tables(lines)
    is_latex = sum("&" in line.text and "\\\\" in line.text for line in lines) > 1
    return _latex_tables(lines) if is_latex or any("\\begin{" in t.text for t in lines) else []


def _markdown_tables(lines: list[Line]) -> list[list[Line]]:
    """Return the tables, each with its enclosing headings and the lines directly above it."""
    tables: list[list[Line]] = []
    headings: dict[int, Line] = {}  # By depth.
    above: list[Line] = []
    is_open = False
    for line, below in zip(lines, [*lines[1:], lines[0]], strict=True):
        if "|" not in line.text:
            line, is_open = line._replace(text=line.text.replace("\t", " ")), False
            above = [*above[-2:], line]
            if depth := len(line.text) - len(line.text.lstrip("#")):
                headings = {d: h for d, h in headings.items() if d < depth} | {depth: line}
                above = []
        elif not _MARKDOWN_RULE.fullmatch(line.text[:2000]):
            if _MARKDOWN_RULE.fullmatch(below.text[:2000]):
                tables.append([*headings.values(), *above])
                above, is_open = [], True
            if is_open:
                row = line.text.strip().removeprefix("|").removesuffix("|")
                cells = map(_markdown_cell, re.split(r"(?<!\\)\|", row))
                tables[-1].append(line._replace(text="\t".join(cells)))
    return tables


def _markdown_cell(cell: str) -> str:
    cell = re.sub(r"10<sup>([-+]?\d+)</sup>", r"10^\1", cell)
    cell = re.sub(r"<sup>.*?</sup>|\[\^\w+\]|</?\w+/?>|\*\*|__|`", "", cell).strip()
    cell = re.sub(r"^([*_])(.+)\1$", r"\2", cell).replace("&plusmn;", "±")
    return _latex_cell(cell) if "$" in cell else " ".join(cell.replace("\\", "").split())


def _latex_tables(lines: list[Line]) -> list[list[Line]]:
    numbered = {line.number: re.sub(r"(?<!\\)%.*", "", line.text) for line in lines}
    text = "\n".join(numbered.get(number, "") for number in range(1, lines[-1].number + 1))
    text = _expand_definitions(text)
    spans = [found.span(2) for found in _TABULAR.finditer(text)] or [(0, len(text))]
    tables = []
    for start, end in spans:
        number = text.count("\n", 0, start) + 1
        opening, closing = text.rfind("\\begin{table", 0, start), text.find("\\end{table", end)
        around = text[opening:closing] if min(opening, closing) >= 0 else text[start:end]
        rows = [Line(lines[0].path, number, _latex_cell(c)) for c in _CAPTION.findall(around)]
        for row in _ROW_END.split(text[start:end]):
            first = number + row.partition("&")[0].rstrip(" ").count("\n")
            cells = [part for cell in re.split(r"(?<!\\)&", row) for part in _spanned(cell)]
            if any(cells):
                rows.append(Line(lines[0].path, first, "\t".join(cells)))
            number += row.count("\n")
        tables.append(rows)
    return [table for table in tables if table]


def _expand_definitions(text: str) -> str:
    """Replace the commands that the text defines. Its lines keep their numbers."""
    definitions = _DEFINITION.findall(text)[:_MAX_DEFINITIONS]
    text = _DEFINITION.sub(lambda found: "\n" * found[0].count("\n"), text)
    for name, count, parameters, body in reversed(definitions):  # A later one may use an earlier.
        arguments = rf"\s*({_BRACED})" * (int(count or 0) or parameters.count("#"))
        call = re.compile(rf"{re.escape(name)}(?![A-Za-z]){arguments}")
        if len(body) * text.count(name) < MAX_FILE_BYTES - len(text):
            text = call.sub(partial(_substitute, " ".join(body[1:-1].split())), text)
    return text


def _substitute(body: str, call: re.Match[str]) -> str:
    for number, argument in enumerate(call.groups(), start=1):
        body = body.replace(f"#{number}", argument[1:-1])
    return body


def _spanned(cell: str) -> list[str]:
    """Return a cell's text, followed by a blank for each further column that it spans."""
    span = _SPAN.search(cell)
    return [_latex_cell(_SPAN.sub("", cell)), *[""] * (int(span[1]) - 1 if span else 0)]


def _latex_cell(cell: str) -> str:
    cell = " ".join(cell.split())
    for pattern, replacement in _LATEX_REWRITES:
        cell = re.sub(pattern, replacement, cell)
    cell = cell.strip()
    if found := _EMPHASIS.match(
        cell.removeprefix("{").removesuffix("}") if cell[:2] == "{\\" else cell
    ):
        cell = found[1] + found.string[found.end() :]
    if "\\" not in cell:  # Otherwise the message quotes the command with its arguments.
        cell = re.sub(r"\s*[{}]\s*", "", cell)
    return " ".join(cell.split())
