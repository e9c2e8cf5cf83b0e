"""Match names as people type them, and suggest the nearest one for a misspelling."""

import difflib
import re
from collections.abc import Iterable


def squash(name: str) -> str:
    """Drop letter case and separators, so that `NBIPOPaCMA` equals `nbipop-acma`."""
    return re.sub(r"[\s_-]+", "", name).casefold()


def match_name(name: object, known: Iterable[str], what: str) -> str:
    """Return the known name that `name` means, or raise ValueError with the nearest one."""
    choices = list(known)
    if name in choices:
        return str(name)
    by_squashed = {squash(choice): choice for choice in choices}
    typed = squash(str(name))
    if typed in by_squashed:
        return by_squashed[typed]
    nearest = difflib.get_close_matches(typed, by_squashed, n=1)
    hint = f" Did you mean {by_squashed[nearest[0]]!r}?" if nearest else ""
    raise ValueError(f"Unknown {what} {str(name)!r}.{hint} Known: {', '.join(choices) or 'none'}.")
