"""Turn config values, as people type them, into checked numbers and names."""

import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any

from ipog_mvmo.text.names import match_name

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


def parse_seed(value: object) -> int:
    """Parse one seed."""
    return parse_integer(value, "A seed", 0, MAX_SEED)


def parse_seeds(value: object) -> tuple[int, ...]:
    """Read a list or range of seeds. A bare number n is a count: seeds 1 to n."""
    items = parse_list(value)
    if isinstance(value, list | tuple) or len(items) != 1 or _RANGE.fullmatch(items[0]):
        return parse_numbers(value, parse_seed)
    return tuple(range(1, parse_integer(value, "The number of seeds", 1, MAX_SEEDS) + 1))


def parse_budget(value: object) -> int | None:
    """Read evaluations per dimension; None means no cap."""
    if value is not None and is_word(value, "unlimited", "none", "inf"):
        return None
    return parse_integer(value, "evaluations_per_dim", 1, 10**9)


def parse_time_limit(value: object) -> float | None:
    """Read seconds, or a number with the unit s, min or h; None means no limit."""
    if is_word(value, "unlimited", "none", "inf"):
        return None
    found = re.fullmatch(r"(\d+\.?\d*|\.\d+) *(s|sec|m|min|h|)", str(value).strip().lower())
    seconds = float(found[1]) * {"m": 60, "h": 3600}.get(found[2][:1], 1) if found else 0
    if not 0 < seconds <= 1e7:
        raise ValueError(f"A time limit is written like 90, 90s, 10min or 2h, not {value!r}.")
    return seconds


def parse_list(value: object) -> list[str]:
    """Read a YAML list, a single value, or text with commas."""
    items = value if isinstance(value, list | tuple) else [] if value is None else [value]
    if any(isinstance(item, Mapping | list) for item in items):
        raise ValueError(f"Expected a plain list, not {value!r}.")
    parts = (part.strip() for item in items for part in re.split("[,;]", str(item)))
    return [part for part in parts if part]


def parse_paths(value: object) -> list[Path]:
    """Read a list of paths. One that exists may hold commas."""
    items = value if isinstance(value, list | tuple) else [value]
    whole = [[item] if Path(str(item)).exists() and item else parse_list([item]) for item in items]
    return [] if value is None else [Path(str(part)) for parts in whole for part in parts]


def parse_mapping(value: object) -> Mapping[Any, Any]:
    """Return a mapping, which is empty for None."""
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


def as_name(text: str) -> str:
    """Return the nearest name that `parse_name` accepts, or an empty string."""
    return re.sub(r"[^A-Za-z0-9._-]+", "-", text).strip("._-")[:64]


def parse_label(value: object) -> str:
    """Return a label, which must be one short printable line."""
    label = str(value).strip()
    if isinstance(value, Mapping | list | None) or not (
        label.isprintable() and 0 < len(label) <= 80
    ):
        raise ValueError(f"A label must be one line of 1 to 80 characters, not {value!r}.")
    return label


def is_word(value: object, *words: str) -> bool:
    """Return whether a value is one of these words, in any letter case."""
    return str(value).strip().lower() in words


def parse_numbers(value: object, parse: Callable[[object], int]) -> tuple[int, ...]:
    """Parse a list of numbers and ranges."""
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


def parse_setting(text: str, flag: str) -> tuple[str, str]:
    """Split NAME=VALUE."""
    name, _, value = map(str.strip, text.partition("="))
    if not (name and value):
        raise ValueError(f"{flag} is written NAME=VALUE, not {text!r}.")
    return name, value
