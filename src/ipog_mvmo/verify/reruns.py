"""Make stored runs again, and say whether they are identical, differ, or cannot be confirmed."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

from ipog_mvmo.algorithms.registry import BUILT_IN, BUILT_IN_PREFIX, RESERVED, load_algorithm
from ipog_mvmo.experiment.config import load_experiment
from ipog_mvmo.experiment.plan import Plan, Run, make_entry
from ipog_mvmo.experiment.provenance import environment
from ipog_mvmo.experiment.run import execute
from ipog_mvmo.experiment.stored_runs import Source, differences, rows_in
from ipog_mvmo.locations import package_path
from ipog_mvmo.results.code_copy import copied_plugins, inside_the_copy
from ipog_mvmo.results.columns import SOURCE, STORED
from ipog_mvmo.results.folder import Results
from ipog_mvmo.results.record import Record
from ipog_mvmo.results.schema import Key

_OURS = ("ipog-mvmo", "commit")  # The rest of an environment can change what a user's code gives.


def needs_users_code(results: Results, key: Key) -> bool:
    """Return whether a run goes through a plug-in or a user's problem."""
    entry, plugins = results.entries[key.algorithm], results.provenance.get("plugins")
    name = entry.algorithm
    if key.suite in results.user_suites or entry.name in (plugins or ()):
        return True
    if name.startswith(BUILT_IN_PREFIX) or name in RESERVED:
        return False
    # In folders that do not list them, a plug-in may have a built-in's name, but not its options.
    return name not in BUILT_IN or (
        plugins is None and entry.options.keys() != load_algorithm(name).options.keys()
    )


def repeat(results: Results, keys: Sequence[Key], say: Callable[[str], None]) -> Iterator[str]:
    """Say how each run came out, and yield the differences that count as problems."""
    results = replace(results, folder=results.folder.absolute())  # The code runs inside its copy.
    for key in keys:
        is_users = needs_users_code(results, key)
        try:
            with inside_the_copy(results.folder) if is_users else nullcontext():
                run = plan_to_repeat(results, [key]).run(key)
                record = execute(run)
        except Exception as error:
            if not is_users:
                raise
            say(f"{key}: CANNOT BE REPEATED")
            yield f"{key} cannot be repeated: {error}"
            continue
        found = list(differences(key, rows_in(record), Source(results, key.algorithm)))
        suite, probes = run.benchmark, results.provenance.get("probes", {})
        cause = _what_is_otherwise(results, key, record) if is_users else ""
        if release := _release_of_another_auto(results, key, run):
            cause = f"`auto` has changed, and release {release} can repeat it"
        elif suite.name in probes and not suite.library:
            cause = f"a library computed {suite.name} for it"
        elif found and suite.library and probes.get(suite.name) != suite.probe:
            cause = f"{suite.library} rounds differently here"
        if found and cause:
            stored = float(results.rows("runs.csv")[key][0]["error"])
            say(
                f"{key}: cannot be confirmed bit for bit, since {cause}. The stored error is "
                f"{stored!r}, and the rerun's {record['error']!r}."
            )
        else:
            say(f"{key}: {'DIFFERS' if found else 'identical'}")
            yield from found


def _release_of_another_auto(results: Results, key: Key, run: Run) -> str:
    """Return the release that made a run of `auto`, if today's `auto` is another."""
    provenance = results.provenance
    if run.entry.algorithm.removeprefix(BUILT_IN_PREFIX) != "auto":
        return ""
    is_same = provenance.get("fingerprints", {}).get(key.algorithm) == run.code.fingerprint
    release = str(provenance.get("ipog-mvmo", "")).partition(".dev")[0]
    return "" if is_same or release == environment()["ipog-mvmo"] else release


def _possible_machines(results: Results, key: Key) -> list[dict[str, Any]]:
    """Return the environments of which one made a run."""
    provenance, source = results.provenance, results.rows("runs.csv")[key][0].get(SOURCE)
    made, reused = provenance.get("computed_on", []), provenance.get("reused_computed_on", [])
    if source is None and key.algorithm in provenance.get("reused", ()):
        return [*made, *reused]  # A stored experiment does not say which of its runs it reused.
    return list(reused if source == STORED else made)


def _what_is_otherwise(results: Results, key: Key, record: Record) -> str:
    """Name what differs from the machine that made a run, or that the folder does not tell."""
    machines = _possible_machines(results, key) or [{}]
    here = {name: value for name, value in record["environment"].items() if name not in _OURS}
    names = [
        name.replace("_", " ")
        for name, value in here.items()
        # Only a run that imports a library records it.
        if any(
            each.get(name, None if name in environment() else value) != value for each in machines
        )
    ]
    return f"it was made elsewhere (other or unrecorded: {', '.join(names)})" if names else ""


def plan_to_repeat(results: Results, keys: Sequence[Key]) -> Plan:
    """Return a plan for these runs, with the settings that the folder records."""
    places: tuple[Path, ...] = ()
    if any(needs_users_code(results, key) for key in keys):
        places = tuple(copied_plugins(results.folder)) or _plugin_folders(results)
    entries = (results.entries[name] for name in dict.fromkeys(key.algorithm for key in keys))
    remade = [make_entry(plugin_folders=places, **entry.describe()) for entry in entries]
    plan = Plan(name=results.name, plugin_folders=places)
    return replace(plan, entries={entry.name: entry for entry in remade})


def _plugin_folders(results: Results) -> tuple[Path, ...]:
    """Return the plug-in folders for a stored experiment or an old folder, which lack code/."""
    if results.config_file:
        config = Path(results.config_file)
        places = results.folder / config.name, config, package_path(config)
        if found := next(filter(Path.is_file, places), None):
            return load_experiment(found).plugin_folders
    return tuple(filter(Path.is_dir, [Path("plugins")]))
