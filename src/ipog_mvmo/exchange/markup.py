"""Find the tables of a Markdown or LaTeX text, and write their cells between tabs."""

import re

from ipog_mvmo.exchange.lines import Line

_MARKDOWN_RULE = re.compile(r"\s*\|?(\s*:?-+:?\s*\|)+(\s*:?-+:?\s*)?\s*")
_BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"  # Up to three deep.
_TABULAR = re.compile(
    rf"\\begin\{{(tabular[x*]?|longtable)\}}(?:\[\w+\]|\s*{_BRACED})+(.*?)\\end\{{\1\}}", re.DOTALL
)
_CAPTION = re.compile(rf"\\caption\*?(?:\[.*?\])?({_BRACED})")
_SPAN = re.compile(rf"\\multicolumn\s*\{{(\d{{1,3}})\}}\s*{_BRACED}")
_LATEX_REWRITES = [
    (rf"\\(?:caption\*?|label|footnote|tnote|textsuperscript|cite|rowcolor|cellcolor|textcolor"
     rf"|color|cline|cmidrule|hspace|vspace)(?:\[.*?\]|\(\w*\))?{_BRACED}", ""),
    (rf"\\multirow\s*(?:\[\w\])?{_BRACED}\s*(?:{_BRACED}|\*)", ""),
    (r"\\pm\b", "±"),
    (r"\\(?:times|cdot)(?![a-z])", "\N{MULTIPLICATION SIGN}"),
    (r"\\(?:approx|sim)\b", "≈"),
    (r"\\([%_#&])", r"\1"),
    (r"\\[A-Za-z]+\*?(?:\[.*?\])?|\\[,;!: ]|[$~]", " "),
    (r"10\s*\^\s*\{\s*([-+]?\d+)\s*\}", r"10^\1"),
    (r"\^\s*\{[^{}]*\}", ""),  # Any other raised text is a mark.
    (r"\s*[{}]\s*", ""),
]  # fmt: skip
_ROW_END = re.compile(r"\\\\\*?(?:\[.*?\])?|\\tabularnewline")


def marked_up_tables(lines: list[Line]) -> list[list[Line]]:
    """Each table with its title above it. Nothing if the text is not marked up."""
    if any(_MARKDOWN_RULE.fullmatch(line.text[:2000]) for line in lines[:200]):
        return _markdown_tables(lines)
    is_latex = sum("&" in line.text and "\\\\" in line.text for line in lines) > 1
    return _latex_tables(lines) if is_latex or any("\\begin{" in t.text for t in lines) else []


def _markdown_tables(lines: list[Line]) -> list[list[Line]]:
    tables: list[list[Line]] = []
    title: list[Line] = []
    is_open = False
    for line, below in zip(lines, [*lines[1:], lines[0]], strict=True):
        if "|" not in line.text:
            title, is_open = [*title[-2:], line._replace(text=line.text.replace("\t", " "))], False
        elif not _MARKDOWN_RULE.fullmatch(line.text[:2000]):
            if _MARKDOWN_RULE.fullmatch(below.text[:2000]):
                tables.append(title)
                title, is_open = [], True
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


def _spanned(cell: str) -> list[str]:
    """A cell that spans columns is written like a merged one: its text, then blanks."""
    span = _SPAN.search(cell)
    return [_latex_cell(_SPAN.sub("", cell)), *[""] * (int(span[1]) - 1 if span else 0)]


def _latex_cell(cell: str) -> str:
    cell = " ".join(cell.split())
    for pattern, replacement in _LATEX_REWRITES:
        cell = re.sub(pattern, replacement, cell)
    return " ".join(cell.split())
