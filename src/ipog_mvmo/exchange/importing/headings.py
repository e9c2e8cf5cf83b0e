"""The one list of headings that are known, and the role that each gives a column or a row."""

import re
from collections.abc import Mapping
from functools import lru_cache

from ipog_mvmo.results.columns import CHECKPOINT_COLUMNS
from ipog_mvmo.text.names import match_name

LABEL_ROLES = ("function", "dim", "algorithm", "suite", "instance", "run", "statistic")
STATISTIC_ROLES = ("mean", "std", "best", "other statistic")
RUNS, IGNORED = "runs", "ignore"  # One run in each such column; known, but of no use here.

_RESULT = r"error|err|fitness|fit|value|val|score|cost|objective|obj|result|loss|regret|fval|fx|f|y"
_RUN = r"run|trial|seed|rep|repeat|repetition|replicate|replication|execution|experiment|exp"
_ID = r"(?:id|no|nr|num|number|index|idx|name)?"
# Where a role has several patterns, a column that matches an earlier one comes first.
_PATTERNS = {
    "function": (
        rf"(?:test|benchmark|cec)?(?:function|func|problem)s?{_ID}",
        rf"(?:fun|fn|f|prob){_ID}",
        r"no|nr|number|id",
    ),
    "dim": (r"d|n?dims?|dimensions?|dimensionality|n(?:um)?(?:var|variable)s?|problemsize",),
    "algorithm": (rf"(?:algorithm|algo?|optimi[sz]er|method|solver|variant|approach)s?{_ID}",),
    "suite": (r"(?:test|benchmark)?suite(?:name)?|testbed",),
    "instance": (rf"(?:instance|inst){_ID}|iid",),
    "run": (r"seed", r"run|trial", rf"(?:random|rng)?(?:{_RUN})s?{_ID}"),
    "statistic": (r"stats?|statistics?|metrics?|measures?|criteri(?:on|a)",),
    "error": (
        r"error",
        r"value|fitness",
        rf"(?:final|best|abs|absolute|g?best|min)*(?:function|objective)?(?:{_RESULT})s?"
        r"(?:value|best|min|final)?|gbest",
    ),
    "evaluations": (r"evaluations|evals|nfev", r"n?fes?|nfevs|n(?:um)?evals?|n(?:um)?evaluations"),
    "mean": (r"mean|avg|ave|average|aver|μ",),
    "std": (r"std|sd|stdv|stdev|stddev|deviation|(?:std|st|standard)(?:dev|deviation)|\u03c3",),
    "best": (r"best|min|minimum",),
    "other statistic": (r"worst|max|maximum|median|med|var|variance|q\d+|p\d\d|iqr|se|sem|stderr",),
    RUNS: (rf"(?:{_RUN}|r|error|result|test|sample){_ID}\d+|\d+(?:st|nd|rd|th)?(?:{_RUN})",),
    IGNORED: (
        r".*(?:time|seconds?|secs?|duration|elapsed|cpu|rank|ranking|success|rate|count)s?\d*",
        r"(?:n|num|max|total)?(?:iter|iteration|it|gen|generation|epoch|step|eval|fe)s?\d*",
        r".*(?:evals|evaluations|nfev|iterations)|sr|p|pvalue|optimum|fopt|bias|popsize|np",
    ),
    **{column: (column.replace("_", ""),) for column in CHECKPOINT_COLUMNS},
}
_STATED = (*LABEL_ROLES[:-1], "error", "evaluations", "mean", "std", RUNS, IGNORED)
_UNIT = re.compile(r"[-\u2010-\u2014/%]*|[(\[].*[)\]]|s|secs?|seconds|ms|min|h|units?|n/?a|a\.u\.")
_BRACKETS = re.compile(r"\((?:[^()]|\([^()]*\))*\)|\[[^\]]*\]")
_AUTOMATIC = re.compile(r"(?:unnamed|v|var|x|col|column)\d+")  # What programs call unnamed columns.


def bracketed_text(heading: str) -> list[str]:
    """Return what stands in a heading's outermost brackets, which its role does not depend on."""
    return [found[1:-1].strip() for found in _BRACKETS.findall(heading)]


def _normalised(heading: str) -> str:
    """Remove a heading's text in brackets, letter case and punctuation."""
    return re.sub(r"[\W_]+|[⁰¹²³⁴-⁹]", "", _BRACKETS.sub("", heading) or heading).casefold()


@lru_cache(maxsize=4096)
def ranked_roles(heading: str) -> dict[str, int]:
    """Return each role that a heading may give, with the index of the pattern that matches."""
    text = _normalised(heading[:200])
    if re.fullmatch(r"\d+%", heading):
        return {"other statistic": 0}
    ranks = {}
    for role, patterns in _PATTERNS.items():
        matching = [rank for rank, pattern in enumerate(patterns) if re.fullmatch(pattern, text)]
        if matching:
            ranks[role] = matching[0]
    return ranks


def role_of(heading: str) -> str:
    """Return a heading's first role, or an empty string."""
    return next(iter(ranked_roles(heading)), "")


def statistic_and_rest(heading: str) -> tuple[str, str]:
    """Split a heading such as `Mean error` or `GA_std`. What merely names the result is dropped."""
    if role_of(heading) in STATISTIC_ROLES:
        return role_of(heading), ""
    heading = re.sub(r"(?i)(?<=\w)\W*(?:±|\+/?-|\().*(?:std|sd|dev).*", "", heading)
    breaks = [found.span() for found in re.finditer(r"[\s_:./(-]+|(?<=[a-z])(?=[A-Z])", heading)]
    splits = [(heading[:start], heading[end:].rstrip(")")) for start, end in reversed(breaks)]
    for role in STATISTIC_ROLES:
        for word, rest in [(heading, ""), *splits, *(split[::-1] for split in reversed(splits))]:
            if role_of(word) == role:
                is_result = {"error", "best"} & ranked_roles(rest).keys()
                return role, "" if is_result else rest
    return "", heading


def is_unit(cell: str) -> bool:
    """Return whether a cell looks like a unit."""
    return bool(_UNIT.fullmatch(cell.casefold()))


def is_unnamed(heading: str) -> bool:
    """Return whether a heading is empty or was generated by a program."""
    return not heading or bool(_AUTOMATIC.fullmatch(_normalised(heading)))


def parse_stated(columns: str | Mapping[str, str] | None) -> tuple[tuple[str, str], ...]:
    """Read `function=Func,mean=Ave` as pairs of a role and what names its column."""
    if isinstance(columns, Mapping):
        pairs = [(str(role), "=", str(heading)) for role, heading in columns.items()]
    else:
        pairs = [
            item.partition("=") for item in re.split(r",(?=\s*\w+\s*=)", columns or "") if item
        ]
    stated = []
    for role, _, heading in pairs:
        if not heading.strip():
            raise ValueError(f"Write --columns like function=Func,mean=Ave, not {columns!r}.")
        known = role_of(role) if role.strip() not in _STATED else ""
        stated.append((match_name(known or role.strip(), _STATED, "role"), heading.strip()))
    return tuple(stated)
