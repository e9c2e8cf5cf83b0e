"""The flags that say how to read a file of results, which `import` and `compare` share."""

import argparse
from typing import Any

_FLAGS: dict[str, dict[str, Any]] = {
    "algorithm": {"metavar": "A", "help": "which one to take, if a file holds several"},
    "dim": {"metavar": "D", "help": "if neither a table nor its name gives the dimension"},
    "columns": {"metavar": "ROLES", "help": "such as function=Func,mean=Ave or runs=E1..E25"},
    "layout": {"help": "function-rows, function-columns, final-errors or last-row, if asked for"},
    "values": {"action": "store_true", "help": "the numbers are function values, not errors"},
    "errors": {
        "action": "store_true",
        "help": "the numbers are errors, though they look like values",
    },
    "renumbered": {"action": "store_true", "help": "CEC 2017's functions are counted 1 to 29"},
    "ignore": {
        "action": "append",
        "metavar": "TEXT",
        "help": "text that was not understood and does not change the numbers; may be repeated",
    },
}


def add_import_flags(parser: argparse.ArgumentParser) -> None:
    """Add the flags that say how to read a file of results."""
    group = parser.add_argument_group("how to read a file of results")
    for name, settings in _FLAGS.items():
        group.add_argument(f"--{name}", **settings)


def import_flags(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the flags that were given, as keywords of `import_results`."""
    return {name: value for name in _FLAGS if (value := getattr(arguments, name))}
