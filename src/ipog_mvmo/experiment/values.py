"""Turn config values, as people type them, into checked numbers and names."""

import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal, InvalidOperation
from typing import Any

from ipog_mvmo.benchmarks import DIMENSIONS
from ipog_mvmo.names import match_name

FUNCTIONS = tuple(range(1, 29))
MAX_SEED = 2**32 - 1
MAX_SEEDS = 100_000
NAME_PATTERN = r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}"
MAYBE_THOUSANDS = r"[1-9]\d{0,2}[.,]\d{3}"

_RANGE = re.compile(r"([a-z]?\d+)\s*(?:-|\N{EN DASH}|\.\.+|:|to)\s*([a-z]?\d+)", re.IGNORECASE)
_KEY_SYNONYMS = {
    "algorithm": "algorithms",
    "function": "functions",
    "dim": "dims",
    "dimension": "dims",
    "dimensions": "dims",
    "study": "studies",
}


def parse_integer(value: object, what: str, low: int, high: int, prefix: str = "") -> int:
    """Read 100000, "1e5" or, with the prefix F, "F9"."""
    text = str(value).strip().upper().removeprefix(prefix)
    if re.fullmatch(MAYBE_THOUSANDS, text):
        raise ValueError(f"{what} is ambiguous: write {value} without the separator.")
    try:
        number = Decimal(text)
        if low <= number <= high and number == int(number):
            return int(number)
    except InvalidOperation:
        pass
    raise ValueError(f"{what} must be a whole number from {low} to {high:,}, not {value!r}.")


def parse_function(value: object) -> int:
    return parse_integer(value, "A function", FUNCTIONS[0], FUNCTIONS[-1], prefix="F")


def parse_dim(value: object) -> int:
    dim = parse_integer(value, "A dimension", DIMENSIONS[0], DIMENSIONS[-1], prefix="D")
    if dim not in DIMENSIONS:
        raise ValueError(f"CEC 2013 has no dimension {dim}, only {list(DIMENSIONS)}.")
    return dim


def parse_seed(value: object) -> int:
    return parse_integer(value, "A seed", 0, MAX_SEED)


def parse_functions(value: object) -> tuple[int, ...]:
    return FUNCTIONS if _is_word(value, "all") else _parse_numbers(value, parse_function)


def parse_dims(value: object) -> tuple[int, ...]:
    if _is_word(value, "all"):
        return tuple(DIMENSIONS)
    return tuple(dim for dim in _parse_numbers(value, parse_dim) if dim in DIMENSIONS)


def parse_seeds(value: object) -> tuple[int, ...]:
    """Read a list or range of seeds. A bare number n is a count: seeds 1 to n."""
    items = parse_list(value)
    if isinstance(value, list | tuple) or len(items) != 1 or _RANGE.fullmatch(items[0]):
        return _parse_numbers(value, parse_seed)
    return tuple(range(1, parse_integer(value, "The number of seeds", 1, MAX_SEEDS) + 1))


def parse_budget(value: object) -> int | None:
    """Read evaluations per dimension; None means no cap."""
    if value is not None and _is_word(value, "unlimited", "none", "inf"):
        return None
    return parse_integer(value, "evaluations_per_dim", 1, 10**9)


def parse_list(value: object) -> list[str]:
    """Read a YAML list, a single value, or text with commas."""
    items = value if isinstance(value, list | tuple) else [] if value is None else [value]
    if any(isinstance(item, Mapping | list) for item in items):
        raise ValueError(f"Expected a plain list, not {value!r}.")
    parts = (part.strip() for item in items for part in re.split("[,;]", str(item)))
    return [part for part in parts if part]


def parse_mapping(value: object) -> Mapping[Any, Any]:
    if value is not None and not isinstance(value, Mapping):
        raise ValueError(f"Expected lines of the form `key: value`, not {value!r}.")
    return value or {}


def parse_keys(value: object, known: Iterable[str]) -> dict[str, Any]:
    """Return a mapping with each key in its proper spelling."""
    known = tuple(known)
    settings = {}
    for typed, setting in parse_mapping(value).items():
        synonym = _KEY_SYNONYMS.get(str(typed).lower())
        key = synonym if synonym in known else match_name(typed, known, "key")
        if key in settings:
            raise ValueError(f"{key} is given twice.")
        settings[key] = setting
    return settings


def parse_name(value: object) -> str:
    """Accept a name that is safe in a path, a command and a CSV cell."""
    if not re.fullmatch(NAME_PATTERN, str(value)):
        raise ValueError(
            f"The name {value!r} is not allowed: use at most 64 letters, digits and . _ - "
            "and start with a letter or digit. An entry's `label` may be any text."
        )
    return str(value)


def parse_label(value: object) -> str:
    label = str(value).strip()
    if isinstance(value, Mapping | list) or not (label.isprintable() and 0 < len(label) <= 80):
        raise ValueError(f"A label must be one line of 1 to 80 characters, not {value!r}.")
    return label


def _is_word(value: object, *words: str) -> bool:
    return str(value).strip().lower() in words


def _parse_numbers(value: object, parse: Callable[[object], int]) -> tuple[int, ...]:
    numbers: set[int] = set()
    for item in parse_list(value):
        ends = _RANGE.fullmatch(item)
        first, last = map(parse, ends.groups() if ends else (item, item))
        if first > last:
            raise ValueError(f"The range {item} runs backwards.")
        if len(numbers) + last - first >= MAX_SEEDS:
            raise ValueError(f"A list may hold at most {MAX_SEEDS:,} numbers.")
        numbers.update(range(first, last + 1))
    if not numbers:
        raise ValueError("The list is empty.")
    return tuple(sorted(numbers))
