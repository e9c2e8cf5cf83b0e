"""Turn --sweep and --ablate into entries: the subject with other options."""

import ast
import math
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

from ipog_mvmo.algorithms import Algorithm, load_algorithm
from ipog_mvmo.algorithms.options import as_json
from ipog_mvmo.comparison.entries import EntryCollector
from ipog_mvmo.comparison.request import as_setting
from ipog_mvmo.results.schema import SWEEP_STUDY, SWITCHES_STUDY
from ipog_mvmo.text.names import match_name, squash
from ipog_mvmo.text.values import as_name, parse_list, parse_setting

_MAX_SWITCHES = 6

Entries = dict[str, dict[str, Any]]
Change = tuple[str, str, dict[str, Any]]  # The ending of a name, a label, and the new values.


def variant_studies(collector: EntryCollector, sweeps: Any, switches: object) -> dict[str, Entries]:
    """Return the entries of each study of variants. None of them equals the subject."""
    if not (sweeps or switches):
        return {}
    subject = collector.names[0]
    if subject not in collector.entries:
        raise ValueError(f"{subject} is imported, so --sweep cannot run it with other options.")
    entry = collector.entries[subject]
    algorithm = load_algorithm(entry["algorithm"], ["plugins", *collector.plugins])
    usual = as_json(algorithm.resolve_options(entry.get("options", {})))
    changes = {SWEEP_STUDY: _swept(algorithm, usual, sweeps)} if sweeps else {}
    changes |= {SWITCHES_STUDY: _combined(algorithm, usual, switches)} if switches else {}
    studies: dict[str, Entries] = {}
    taken = list(collector.names)
    for study, each in changes.items():
        entries, seen = studies.setdefault(study, {}), [usual]
        for ending, label, values in each:
            if usual | values not in seen:
                name = as_name(f"{subject[:24]}-{ending}")
                name += f".{len(taken)}" if squash(name) in map(squash, taken) else ""
                options = entry.get("options", {}) | values
                entries[name] = entry | {"label": label[:80], "options": options}
                seen.append(usual | values)
                taken.append(name)
        if not entries:
            raise ValueError(f"--sweep gives only the values that {subject} has already.")
    return studies


def _swept(algorithm: Algorithm, usual: dict[str, Any], sweeps: Any) -> Iterator[Change]:
    for option, values in _typed_values(sweeps):
        option = match_name(option, algorithm.options, f"option of {algorithm.name}")
        is_scalar = isinstance(algorithm.defaults[option], bool | int | float | str)
        if not is_scalar and isinstance(usual[option], str):
            raise ValueError(f"--sweep cannot vary {option}, whose default is {usual[option]}.")
        for typed in values:
            given = typed if is_scalar else _literal(option, typed, usual[option])
            value = as_json(algorithm.options[option].check(option, given))
            yield f"{option[:16]}-{typed[:14]}", f"{option} = {typed}", {option: value}


def _typed_values(sweeps: Any) -> Iterator[tuple[str, list[str]]]:
    """Yield each option with its values as text, from a dict, or from one or more NAME=A,B."""
    if isinstance(sweeps, Mapping):
        for option, values in sweeps.items():
            given = as_setting(values)
            yield option, list(map(str, given if isinstance(given, list) else [given]))
        return
    for text in [sweeps] if isinstance(sweeps, str) else sweeps:
        option, values = parse_setting(text, "--sweep")
        yield option, _split_outside_brackets(values)


def _combined(algorithm: Algorithm, usual: dict[str, Any], typed: object) -> Iterator[Change]:
    kind = f"option of {algorithm.name}"
    names = list(dict.fromkeys(match_name(n, algorithm.options, kind) for n in parse_list(typed)))
    if others := [name for name in names if not isinstance(usual[name], bool)]:
        raise ValueError(
            f"--ablate takes options that are true or false. Vary {others[0]} with --sweep."
        )
    if not 0 < len(names) <= _MAX_SWITCHES:
        raise ValueError(f"--ablate takes 1 to {_MAX_SWITCHES} options, not {len(names)}.")
    for states in product((True, False), repeat=len(names)):
        values = dict(zip(names, states, strict=True))
        label = " ".join(f"{name}={'on' if state else 'off'}" for name, state in values.items())
        yield "".join(str(int(state)) for state in states), label, values


def _split_outside_brackets(text: str) -> list[str]:
    """Split a list of values at its commas and semicolons, but keep (1,2) together."""
    items, depth = [""], 0
    for character in text:
        depth += (character in "([{") - (character in ")]}")
        if character in ",;" and depth == 0:
            items.append("")
        else:
            items[-1] += character
    if depth:
        raise ValueError(f"--sweep: the brackets in {text!r} do not match.")
    return [item.strip() for item in items if item.strip()]


def _literal(option: str, typed: str, default: object) -> object:
    """Parse the value of an option whose default is None or a container."""
    words = {"none": None, "true": True, "false": False, "inf": math.inf}
    try:
        value = words[typed.lower()] if typed.lower() in words else ast.literal_eval(typed)
    except (ValueError, SyntaxError):
        value = typed
    value = as_json(value)
    if default is not None and value is not None and type(value) is not type(default):
        example = str(default).replace(" ", "")
        raise ValueError(f"--sweep: a value of {option} is written like {example}, not {typed!r}.")
    return value
