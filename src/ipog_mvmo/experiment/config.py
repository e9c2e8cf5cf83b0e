"""Build an Experiment from a config file and command-line overrides (docs/config.md)."""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ipog_mvmo.benchmarks import SUITES
from ipog_mvmo.experiment import values
from ipog_mvmo.experiment.config_file import read_config_file
from ipog_mvmo.experiment.plan import MAIN_STUDY, Entry, Experiment, Study, digest_of, make_entry
from ipog_mvmo.names import match_name, squash

__all__ = ["DEFAULT_CONFIG", "load_experiment"]

DEFAULT_CONFIG = Path("config/paper.yaml")
MAX_RUNS = 1_000_000

_AXES: dict[str, Callable[[Any], Any]] = {
    "suite": lambda value: match_name(value, SUITES, "suite"),
    "algorithms": values.parse_list,
    "functions": values.parse_functions,
    "dims": values.parse_dims,
    "seeds": values.parse_seeds,
}
_KEYS = (*_AXES, "add", "entries", "studies", "evaluations_per_dim", "plugins")
_ENTRY_KEYS: dict[str, Callable[[Any], Any]] = {
    "algorithm": str,
    "label": values.parse_label,
    "options": values.parse_mapping,
    "evaluations_per_dim": values.parse_budget,
}


def load_experiment(
    path: Path | str = DEFAULT_CONFIG, overrides: Mapping[str, Any] | None = None
) -> Experiment:
    """Read and check a config. Any mistake raises ValueError with its place and cause.

    Overrides that change the plan also change the experiment's name, so that their outputs
    never replace those of the file itself.
    """
    path = Path(path)
    name = re.sub(r"[^\w.-]+", "-", path.stem).strip(".-") or "experiment"
    if name.lower() == "reference":
        raise ValueError(f"{path}: The name `reference` is kept for the stored full run.")
    layers = _read_layers(path)
    with _blame("--config"):
        selection = values.parse_keys(overrides, (*_KEYS, "name"))
        suffix = values.parse_name(selection.pop("name")) if "name" in selection else None

    folders = [Path("plugins")]
    for source, settings in [*layers, ("--config", selection)]:
        for folder in map(Path, values.parse_list(settings.get("plugins"))):
            if not folder.is_dir():
                raise ValueError(f"{source}: plugins: There is no folder {folder}.")
            if folder not in folders:
                folders.append(folder)
    shown = Path(os.path.relpath(path))
    config_file = None if shown == DEFAULT_CONFIG else shown.as_posix()
    whole = Experiment(name, name, {}, {}, tuple(filter(Path.is_dir, folders)), config_file)
    for source, settings in layers:
        with _blame(source):
            whole = _apply(whole, settings)
    with _blame("--config"):
        selected = _apply(whole, selection)
    if suffix is None and selected.describe() != whole.describe():
        suffix = f"subset-{digest_of(selected.describe())[:6]}"
    return replace(selected, name=f"{name}-{suffix}") if suffix else selected


@contextmanager
def _blame(place: object) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{place}: {error}") from None


def _read_layers(path: Path) -> list[tuple[str, dict[str, Any]]]:
    """A file that defines no studies of its own is laid over the default config."""
    with _blame(path):
        settings = values.parse_keys(read_config_file(path), _KEYS)
    if isinstance(settings.get("studies"), Mapping):
        return [(str(path), settings)]
    for base in (path.with_name(DEFAULT_CONFIG.name), DEFAULT_CONFIG):
        if base.exists() and not base.samefile(path):
            return [*_read_layers(base), (str(path), settings)]
    raise ValueError(f"{path}: It defines no studies, and there is no {DEFAULT_CONFIG} to extend.")


def _apply(experiment: Experiment, settings: Mapping[str, Any]) -> Experiment:
    entries = dict(experiment.entries)
    experiment = replace(experiment, entries=entries)
    with _blame("entries"):
        for name, definition in values.parse_mapping(settings.get("entries")).items():
            with _blame(name):
                entry = _define_entry(experiment, values.parse_name(name), definition)
            entries[entry.name] = entry

    def enter(typed: str) -> str:
        entry = experiment.entry(typed)
        return entries.setdefault(values.parse_name(entry.name), entry).name

    studies = dict(experiment.studies)
    if "studies" in settings:
        with _blame("studies"):
            studies = _choose_studies(studies, settings["studies"], enter)
    selection = _parse_grid(settings, enter)
    studies = {name: _select(study, selection) for name, study in studies.items()}
    with _blame("add"):
        for name in map(enter, values.parse_list(settings.get("add"))):
            if MAIN_STUDY not in studies:
                raise ValueError(f"There is no study `{MAIN_STUDY}` to add {name} to.")
            extended = tuple(dict.fromkeys([*studies[MAIN_STUDY].entries, name]))
            studies[MAIN_STUDY] = replace(studies[MAIN_STUDY], entries=extended)
    if "evaluations_per_dim" in settings:
        entries |= _with_budget(entries, settings["evaluations_per_dim"])

    size = sum(map(len, studies.values()))
    if not 0 < size <= MAX_RUNS:
        raise ValueError(f"This selects {size:,} runs; an experiment needs 1 to {MAX_RUNS:,}.")
    return replace(experiment, studies={name: study for name, study in studies.items() if study})


def _define_entry(experiment: Experiment, name: str, definition: object) -> Entry:
    """Define an entry, or change the stated fields and options of one defined before."""
    fields = values.parse_keys(definition, _ENTRY_KEYS)
    fields = {key: _ENTRY_KEYS[key](value) for key, value in fields.items()}
    folders = experiment.plugin_folders
    earlier = next((e for e in experiment.entries.values() if squash(e.name) == squash(name)), None)
    if earlier and squash(fields.get("algorithm", earlier.algorithm)) == squash(earlier.algorithm):
        options = values.parse_keys(fields.get("options"), earlier.options)
        fields = earlier.describe() | fields | {"options": {**earlier.options, **options}}
        return make_entry(fields.pop("name"), folders, **fields)
    if "algorithm" not in fields:
        name = experiment.entry(name).name
    return make_entry(earlier.name if earlier else name, folders, **fields)


def _choose_studies(
    studies: Mapping[str, Study], setting: object, enter: Callable[[str], str]
) -> dict[str, Study]:
    """A mapping defines the studies; a list picks from those defined."""
    if not isinstance(setting, Mapping):
        picked = {match_name(name, studies, "study") for name in values.parse_list(setting)}
        return {name: study for name, study in studies.items() if name in picked}
    defined = {}
    for name, definition in setting.items():
        with _blame(name):
            grid = _parse_grid(values.parse_keys(definition, _AXES), enter)
            if "entries" not in grid:
                raise ValueError("A study needs `algorithms`.")
            study = Study(
                values.parse_name(name), SUITES[0], (), values.FUNCTIONS, (10, 30, 50),
                values.parse_seeds(50),
            )  # fmt: skip
        defined[study.name] = replace(study, **grid)
    return defined


def _parse_grid(settings: Mapping[str, Any], enter: Callable[[str], str]) -> dict[str, Any]:
    """Return the fields of a Study that these settings state."""
    grid = {}
    for key, parse in _AXES.items():
        if key in settings:
            with _blame(key):
                grid[key] = parse(settings[key])
    if "algorithms" in grid:
        with _blame("algorithms"):
            grid["entries"] = tuple(dict.fromkeys(map(enter, grid.pop("algorithms"))))
    return grid


def _select(study: Study, selection: Mapping[str, Any]) -> Study:
    """The main study takes a selection as given; the others keep what they share with it."""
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


def _with_budget(entries: Mapping[str, Entry], setting: object) -> dict[str, Entry]:
    budget = values.parse_integer(setting, "evaluations_per_dim", 1, 10**9)
    return {
        name: replace(entry, evaluations_per_dim=budget)
        for name, entry in entries.items()
        if entry.evaluations_per_dim is not None
    }
