"""Build a Plan from a config file and command-line overrides (docs/running.md)."""

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ipog_mvmo.algorithms import algorithm_names
from ipog_mvmo.algorithms.options import Option
from ipog_mvmo.benchmarks.registry import (
    DEFAULT_SUITE,
    forget_user_suites,
    load_suite,
    parse_dims,
    parse_functions,
)
from ipog_mvmo.benchmarks.suite import Suite
from ipog_mvmo.experiment.config_file import read_config_file
from ipog_mvmo.experiment.plan import Plan, digest_of, make_entry
from ipog_mvmo.locations import in_project, package_path, relative_path
from ipog_mvmo.plugins.discovery import name_of
from ipog_mvmo.results.code_copy import copied_plugins
from ipog_mvmo.results.folder import open_results
from ipog_mvmo.results.schema import MAIN_STUDY, MARKS, USUAL, Entry, Study
from ipog_mvmo.results.stored import find_results, stored_folders
from ipog_mvmo.text import values
from ipog_mvmo.text.names import match_name, squash

__all__ = ["DEFAULT_CONFIG", "load_experiment"]

DEFAULT_CONFIG = Path("config/paper.yaml")
IMPORTS_FOLDER = Path("data/imported")
HERE, PACKAGE = "{here}/", "{package}/"  # Before a path: the config's folder, or the package's.
MAX_RUNS = 1_000_000

_AXES = ("suite", "algorithms", "functions", "dims", "seeds")
_KEYS = (
    *_AXES,
    *("add", "entries", "studies", "evaluations_per_dim", "plugins", "imports", "reuse", "subject"),
    *("time_limit", "marks", "bias"),
)
_ENTRY_KEYS: dict[str, Callable[[Any], Any]] = {
    "algorithm": str,
    "label": values.parse_label,
    "options": values.parse_mapping,
    "evaluations_per_dim": lambda value: (
        USUAL if values.is_word(value, USUAL) else values.parse_budget(value)
    ),
    "evaluations": lambda value: values.parse_integer(value, "evaluations", 1, 10**12),
}


def load_experiment(
    path: Path | str = DEFAULT_CONFIG, overrides: Mapping[str, Any] | None = None
) -> Plan:
    """Read and check a config. Any mistake raises ValueError with its place and cause.

    Overrides that change the plan also change the experiment's name, so that their outputs
    never replace those of the file itself.
    """
    path = in_project(path)
    name = re.sub(r"[^\w.-]+", "-", path.stem).strip(".-") or "experiment"
    if name.lower() == "reference":
        raise ValueError(f"{path}: The name `reference` is kept for the stored full run.")
    layers = _read_layers(path)
    with _error_context("--config"):
        selection = values.parse_keys(overrides, (*_KEYS, "name", "out"))
        suffix = values.parse_name(selection.pop("name")) if "name" in selection else None
        out = Path(str(selection.pop("out"))) if "out" in selection else None
    is_default = path.absolute() == in_project(DEFAULT_CONFIG).absolute()
    config_file = None if is_default else relative_path(path)
    empty = Plan(name=name, config_name=name, config_file=config_file, out=out)
    stages = _stages(empty, [*layers, ("--config", selection)])
    whole, selected = stages[-2:]
    if suffix is None and selected.describe() != whole.describe():
        suffix = f"subset-{digest_of(selected.describe())[:6]}"
    name = f"{name}-{suffix}" if suffix else name
    return replace(selected, name=name, subset=not _is_whole(selected, base=stages[0]))


def plan_from(settings: Mapping[str, Any]) -> Plan:
    """Check the settings of a config that defines its studies, before it is written."""
    return _stages(Plan(name="unwritten"), [("", settings)])[0]


def with_plugin(experiment: Plan, file: Path) -> Plan:
    """Return a plan whose main study also has the algorithm in this file."""
    name = name_of(file)
    if squash(name) in map(
        squash, [*experiment.entries, *algorithm_names(experiment.plugin_folders)]
    ):
        raise ValueError(f"The name {name} is taken. Choose another.")
    return _apply(
        replace(experiment, plugin_folders=(*experiment.plugin_folders, file)), {"add": name}
    )


def _stages(empty: Plan, layers: Sequence[tuple[str, Mapping[str, Any]]]) -> list[Plan]:
    """Return the plan after each layer of settings. A layer's source is named in its errors."""
    forget_user_suites()
    places = [place for place in [in_project("plugins")] if place.is_dir()]
    for source, settings in layers:
        for place in map(in_project, values.parse_paths(settings.get("plugins"))):
            if not place.exists():
                raise ValueError(f"{source}: plugins: There is no folder {place}, nor such a file.")
            places.append(place)
        if (suite_file := Path(str(settings.get("suite")))).suffix == ".py":
            places.append(in_project(suite_file))
    stages = [replace(empty, plugin_folders=tuple(dict.fromkeys(places)))]
    for source, settings in layers:
        with _error_context(source):
            stages.append(_apply(stages[-1], settings))
    return stages[1:]


def import_folders(experiment: Plan) -> dict[str, Path]:
    """Return the imports that the config names, or else all in data/imported."""
    folders = _stored_imports() if experiment.imports is None else experiment.imports
    return {folder.name: folder for folder in folders}


def _stored_imports() -> list[Path]:
    return sorted(path.parent for path in in_project(IMPORTS_FOLDER).glob("[!.]*/import.json"))


def _is_whole(experiment: Plan, base: Plan) -> bool:
    """Return whether the main study has its suite's usual protocol and the base file's entries."""
    main, planned = (each.studies.get(MAIN_STUDY) for each in (experiment, base))
    if main is None or planned is None:
        return False
    suite = experiment.suites[main.suite]
    dims = suite.protocol.dims

    def budgets(of: Plan, study: Study) -> set[tuple[str, int, int | None]]:
        return {(n, dim, of.entries[n].budget(suite, dim)) for n in study.entries for dim in dims}

    return (
        main.suite == planned.suite
        and budgets(experiment, main) >= budgets(base, planned)
        and all(n in (None, suite.protocol.budget(dim)) for _, dim, n in budgets(base, planned))
        and main.functions == suite.functions
        and set(main.dims) >= set(suite.protocol.dims)
        and len(main.seeds) >= suite.protocol.runs
    )


@contextmanager
def _error_context(place: object) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{place}: {error}" if place else error) from None


def _read_layers(path: Path) -> list[tuple[str, dict[str, Any]]]:
    """Return the file's settings, after the default config's if it defines no studies."""
    with _error_context(path):
        settings = values.parse_keys(read_config_file(path), _KEYS)
        for key in {"plugins", "imports"} & settings.keys():
            if isinstance(settings[key], list):
                settings[key] = [_located(str(typed), path.parent) for typed in settings[key]]
    if isinstance(settings.get("studies"), Mapping):
        return [(str(path), settings)]
    for base in (path.with_name(DEFAULT_CONFIG.name), in_project(DEFAULT_CONFIG)):
        if base.exists() and not base.samefile(path):
            return [*_read_layers(base), (str(path), settings)]
    raise ValueError(f"{path}: It defines no studies, and there is no {DEFAULT_CONFIG} to extend.")


def _located(typed: str, folder: Path) -> str:
    """Fill in HERE or PACKAGE. In a folder that was moved, its copy of a file stands in."""
    if typed.startswith(PACKAGE):
        return str(package_path(typed.removeprefix(PACKAGE)))
    if not typed.startswith(HERE):
        return typed
    path = Path(os.path.normpath(folder.resolve() / typed.removeprefix(HERE)))
    copies = [] if path.exists() else [*copied_plugins(folder), folder / "imported" / path.name]
    return str(next((c for c in copies if c.name == path.name and c.exists()), path))


def _apply(experiment: Plan, settings: Mapping[str, Any]) -> Plan:
    entries = dict(experiment.entries)
    experiment = replace(experiment, entries=entries)
    with _error_context("entries"):
        for name, definition in values.parse_mapping(settings.get("entries")).items():
            with _error_context(name):
                entry = _define_entry(experiment, values.parse_name(name), definition)
            entries[entry.name] = entry

    def enter(typed: str) -> str:
        entry = experiment.entry(typed)
        return entries.setdefault(values.parse_name(entry.name), entry).name

    find_suite = partial(load_suite, places=experiment.plugin_folders)
    studies = dict(experiment.studies)
    if "studies" in settings:
        with _error_context("studies"):
            studies = _choose_studies(studies, settings["studies"], enter, find_suite)
    leading = studies.get(MAIN_STUDY, next(iter(studies.values()), None))
    with _error_context("suite"):
        suite = find_suite(settings.get("suite", leading.suite if leading else DEFAULT_SUITE))
    selection = _parse_grid(settings, enter, suite)
    if MAIN_STUDY in studies and not _have_the_same_cases(
        suite, find_suite(studies[MAIN_STUDY].suite)
    ):
        studies[MAIN_STUDY] = _usual_study(MAIN_STUDY, suite, studies[MAIN_STUDY].entries)
    studies = {name: _select(study, selection) for name, study in studies.items()}

    def add(name: str) -> str:
        if MAIN_STUDY not in studies:
            raise ValueError(f"There is no study `{MAIN_STUDY}` to add {name} to.")
        extended = tuple(dict.fromkeys([*studies[MAIN_STUDY].entries, name]))
        studies[MAIN_STUDY] = replace(studies[MAIN_STUDY], entries=extended)
        return name

    with _error_context("add"):
        for name in values.parse_list(settings.get("add")):
            add(enter(name))
    parsers: dict[str, Callable[[object], Any]] = {
        "imports": _parse_imports,
        "reuse": _parse_reuse,
        "time_limit": values.parse_time_limit,
        "marks": lambda value: match_name(value, MARKS, "kind of marks"),
        "bias": partial(Option(True).check, "bias"),
    }
    for key, parse in parsers.items():
        if key in settings:
            with _error_context(key):
                chosen: dict[str, Any] = {key: parse(settings[key])}
            experiment = replace(experiment, **chosen)
    if subject := settings.get("subject", experiment.subject):
        with _error_context("subject"):
            imported = {squash(name): name for name in import_folders(experiment)}
            subject = imported.get(squash(str(subject))) or add(enter(str(subject)))
        if "subject" in settings and "studies" not in settings:  # The others are shown nowhere.
            studies = {name: study for name, study in studies.items() if name == MAIN_STUDY}
    if "evaluations_per_dim" in settings:
        budget = settings["evaluations_per_dim"]
        budget = values.parse_integer(budget, "evaluations_per_dim", 1, 10**9)
        entries |= _with_budget(entries, budget)
        experiment = replace(experiment, default_budget=budget)
    kept = {n: s for n, s in studies.items() if s.size or (n == MAIN_STUDY and experiment.imports)}
    size = sum(study.size for study in kept.values())
    if not kept or size > MAX_RUNS:
        raise ValueError(f"This selects {size:,} runs; an experiment needs 1 to {MAX_RUNS:,}.")
    dropped = [] if "studies" in settings else [n for n in experiment.studies if n not in kept]
    left_out = (*experiment.left_out, *dropped)
    return replace(experiment, studies=kept, subject=subject or None, left_out=left_out)


def _parse_imports(setting: object) -> tuple[Path, ...]:
    """Read names in data/imported, or the paths of imports' folders."""
    return tuple(map(find_import, values.parse_paths(setting)))


def find_import(typed: Path) -> Path:
    """Return the folder of an import that is given by path or name."""
    if (in_project(typed) / "import.json").is_file():
        return in_project(typed)
    known = [folder.name for folder in _stored_imports()]
    return in_project(IMPORTS_FOLDER) / match_name(str(typed), known, "import")


def _parse_reuse(setting: object) -> tuple[Path, ...]:
    """Read true for the stored experiments, false for none, or results folders by path or name."""
    if values.is_word(setting, "true", "yes", "on", "all"):
        return tuple(stored_folders())
    folders = [] if values.is_word(setting, "false", "no", "off") else values.parse_paths(setting)
    return tuple(open_results(find_results(folder)).folder for folder in folders)


def _define_entry(experiment: Plan, name: str, definition: object) -> Entry:
    """Define an entry, or change the stated fields and options of an existing one."""
    fields = values.parse_keys(definition, _ENTRY_KEYS)
    fields = {key: _ENTRY_KEYS[key](value) for key, value in fields.items()}
    if {"evaluations", "evaluations_per_dim"} <= fields.keys():
        raise ValueError("Give `evaluations` or `evaluations_per_dim`, not both.")
    folders = experiment.plugin_folders
    earlier = next((e for e in experiment.entries.values() if squash(e.name) == squash(name)), None)
    if earlier and squash(fields.get("algorithm", earlier.algorithm)) == squash(earlier.algorithm):
        stated = fields.get("options", {})
        if "evaluations_per_dim" in fields:
            fields.setdefault("evaluations", None)
        fields = earlier.describe() | fields | {"options": {**earlier.options, **stated}}
        return make_entry(fields.pop("name"), folders, **fields)
    if "algorithm" not in fields:
        name = experiment.entry(name).name
    fields.setdefault("evaluations_per_dim", experiment.default_budget)
    return make_entry(earlier.name if earlier else name, folders, **fields)


def _choose_studies(
    studies: Mapping[str, Study],
    setting: object,
    enter: Callable[[str], str],
    find_suite: Callable[[object], Suite],
) -> dict[str, Study]:
    """Return the studies that a mapping defines, or those that a list picks."""
    if not isinstance(setting, Mapping):
        picked = {match_name(name, studies, "study") for name in values.parse_list(setting)}
        return {name: study for name, study in studies.items() if name in picked}
    defined = {}
    for name, definition in setting.items():
        with _error_context(name):
            stated = values.parse_keys(definition, _AXES)
            with _error_context("suite"):
                suite = find_suite(stated.get("suite", DEFAULT_SUITE))
            grid = _parse_grid(stated, enter, suite)
            if "entries" not in grid:
                raise ValueError("A study needs `algorithms`.")
            study = _usual_study(values.parse_name(name), suite)
        defined[study.name] = replace(study, **grid)
    return defined


def _usual_study(name: str, suite: Suite, entries: tuple[str, ...] = ()) -> Study:
    seeds = values.parse_seeds(suite.protocol.runs)
    return Study(
        name, suite.name, entries, suite.functions, suite.protocol.dims, seeds, suite.fixed_dims
    )


def _have_the_same_cases(one: Suite, other: Suite) -> bool:
    return (one.functions, one.dims, one.problems) == (other.functions, other.dims, other.problems)


def _parse_grid(
    settings: Mapping[str, Any], enter: Callable[[str], str], suite: Suite
) -> dict[str, Any]:
    """Return the fields of a Study that these settings state."""
    parsers: dict[str, Callable[[Any], Any]] = {
        "suite": lambda _: suite.name,
        "algorithms": lambda value: tuple(dict.fromkeys(map(enter, values.parse_list(value)))),
        "functions": partial(parse_functions, suite),
        "dims": partial(parse_dims, suite),
        "seeds": values.parse_seeds,
    }
    grid = {}
    for key in filter(settings.__contains__, _AXES):
        with _error_context(key):
            grid["entries" if key == "algorithms" else key] = parsers[key](settings[key])
    return grid


def _select(study: Study, selection: Mapping[str, Any]) -> Study:
    """Apply a selection: as given to the main study, and as an intersection to the others."""
    if study.name == MAIN_STUDY:
        return replace(study, **selection)
    if selection.get("suite", study.suite) != study.suite:
        return replace(study, entries=())
    shared: dict[str, Any] = {
        axis: tuple(filter(set(chosen).__contains__, getattr(study, axis)))
        for axis, chosen in selection.items()
        if axis != "suite"
    }
    return replace(study, **shared)


def _with_budget(entries: Mapping[str, Entry], budget: int) -> dict[str, Entry]:
    return {
        name: replace(entry, evaluations_per_dim=budget, has_usual_budget=False, evaluations=None)
        for name, entry in entries.items()
        if entry.evaluations_per_dim is not None
    }
