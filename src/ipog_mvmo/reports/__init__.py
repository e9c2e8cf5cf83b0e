"""Choose a results folder's report, and have it written in a process of its own."""

from importlib.util import find_spec


def require_extra(what: str, *more: str) -> None:
    """Raise ValueError if the libraries for tables and figures, or these others, are missing."""
    needed = ("pandas", "matplotlib", "seaborn", "jinja2", *more)
    if missing := [name for name in needed if find_spec(name) is None]:
        extra = "[workflow]" if more else "[compare] or [workflow]"
        raise ValueError(
            f"{what} needs {', '.join(missing)}. Install this package again with its extra {extra}."
        )
