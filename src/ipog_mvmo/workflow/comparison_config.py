"""Turn the arguments of `ipog-mvmo compare` into a config that repeats the comparison."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from ipog_mvmo.algorithms import algorithm_names, load_algorithm
from ipog_mvmo.benchmarks.registry import DEFAULT_SUITE, load_suite
from ipog_mvmo.benchmarks.suite import Suite
from ipog_mvmo.evaluation.checkpoints import EVALUATIONS_PER_DIM
from ipog_mvmo.evaluation.plugin_files import algorithm_files, name_of
from ipog_mvmo.exchange import import_results, read_imported, read_summaries
from ipog_mvmo.experiment.config import IMPORTED, load_experiment
from ipog_mvmo.experiment.plan import Plan
from ipog_mvmo.results.files import write_atomically
from ipog_mvmo.results.folder import Results, open_results
from ipog_mvmo.results.rows import RESULT_FILES
from ipog_mvmo.results.schema import MAIN_STUDY, Entry
from ipog_mvmo.results.stored import stored_folders
from ipog_mvmo.text.names import match_name, squash
from ipog_mvmo.text.values import as_name, parse_paths

CONFIG = "config.yaml"
DEFAULT_SEEDS = 20
_HEADING = "# Written by `ipog-mvmo compare`, which repeats the comparison if given this file.\n"
_OUTPUTS = (CONFIG, *RESULT_FILES, "report.html", "tables", "figures", "records", "imported")


@dataclass
class _Contestants:
    """Collects the config's keys, one algorithm at a time."""

    stored: dict[str, Entry]
    entries: dict[str, dict[str, Any]] = field(default_factory=dict)
    plugins: list[str] = field(default_factory=list)
    imports: dict[str, Path] = field(default_factory=dict)  # An import, or results to import.
    _owners: dict[str, object] = field(default_factory=dict)

    def add(self, typed: Path) -> str:
        if typed.suffix == ".py":
            return self._add_plugin(typed)
        imported = {path.parent.name: path.parent for path in IMPORTED.glob("[!.]*/import.json")}
        known = dict.fromkeys([*self.stored, *algorithm_names(["plugins"]), *sorted(imported)])
        if squash(str(typed)) not in map(squash, known) and (typed.exists() or typed.suffix):
            return self._add_import(typed)
        name = match_name(typed, known, "algorithm")
        if name in imported and name not in self.stored:
            return self._add_import(imported[name])
        self._reserve(name, f"the algorithm {name}")
        if name in self.stored:
            entry = self.stored[name]
            defaults = load_algorithm(entry.algorithm, ["plugins"]).defaults
            changed = {key: v for key, v in entry.options.items() if v != defaults.get(key)}
            settings = {"label": entry.label, "options": changed}
            budget = {None: "unlimited", EVALUATIONS_PER_DIM: None}.get(
                entry.evaluations_per_dim, entry.evaluations_per_dim
            )
            self._add_entry(name, entry.algorithm, **settings, evaluations_per_dim=budget)
        else:
            self._add_entry(name, name)
        return name

    def _add_entry(self, name: str, algorithm: str, **more: object) -> None:
        stated = {key: value for key, value in more.items() if value}
        self.entries[name] = {"algorithm": algorithm, **stated}

    def _add_plugin(self, path: Path) -> str:
        if not path.is_file():
            raise ValueError(f"There is no plug-in file {path}.")
        algorithm = load_algorithm(name_of(path), [path])
        name = self._reserve(as_name(algorithm.name) or "plug-in", path.resolve())
        self.plugins = list(dict.fromkeys([*self.plugins, str(path.resolve())]))
        label = None if name == algorithm.name else algorithm.label
        self._add_entry(name, algorithm.name, label=label)
        return name

    def _add_import(self, source: Path) -> str:
        if not source.exists():
            raise ValueError(f"There is no file or folder {source}.")
        source = source.resolve()
        name = as_name(source.name if source.is_dir() else source.stem) or "imported"
        self.imports[self._reserve(name, source)] = source
        return name

    def _reserve(self, name: str, owner: object) -> str:
        first = self._owners.setdefault(squash(name), owner)
        if first != owner:
            raise ValueError(f"{first} and {owner} would both be called {name}. Rename one.")
        return name


def write(
    algorithms: Sequence[str],
    out: Path | None,
    *,
    against: str | None = None,
    suite: str = DEFAULT_SUITE,
    time_limit: str | None = None,
    **grid: object,
) -> Path:
    """Check the whole request, then write its config into `out` and return that file."""
    suite_files = [str(Path(suite).resolve())] if suite.endswith(".py") else []
    if suite_files and not Path(suite).is_file():
        raise ValueError(f"There is no file of problems {suite}.")
    chosen = load_suite(suite, ["plugins", *suite_files])
    stored = [each for each in map(open_results, stored_folders()) if MAIN_STUDY in each.studies]
    on_suite = [each for each in stored if chosen.name in {s.suite for s in each.studies.values()}]
    by_priority = reversed([*on_suite, *stored])  # A name means what it meant on this suite.
    known = {n: e for each in by_priority for n, e in each.entries.items() if not e.imported}
    if chosen.problems:  # A stored rival may leave the box, where a user's function means nothing.
        known = {name: entry for name, entry in known.items() if entry.options.get("bounded", True)}
    named = [*parse_paths(list(algorithms)), *parse_paths(against)]
    displaced = _displaced(known, named)
    known = {name: entry for name, entry in known.items() if name not in displaced}
    contestants = _Contestants(known, plugins=suite_files)
    for rival in _stored_rivals(on_suite, chosen) if against is None else ():
        if rival in displaced:
            print(f"The stored {rival} is left out. To have it too, rename {displaced[rival]}.")
        else:
            named.append(Path(rival))
    names = list(map(contestants.add, named))
    if len(set(names)) < 2:
        raise ValueError(
            f"{names[0]} needs a rival. "
            f"{'' if on_suite else f'None is stored for {chosen.name}. '}Name some with "
            "--against, such as --against shade,nbipop-acma."
        )
    out = _claim(out or Path(f"comparison-{names[0]}"))

    study: dict[str, Any] = {
        "suite": chosen.name,
        "algorithms": list(contestants.entries),
        "functions": "all",
    }
    dims = on_suite[0].main.dims if on_suite else chosen.protocol.dims
    study |= {
        "dims": "all" if chosen.problems else [dims[0]],
        "seeds": min(DEFAULT_SEEDS, chosen.protocol.runs),
    }
    settings = {"subject": names[0], "reuse": True, "plugins": contestants.plugins, "imports": []}
    settings |= {"entries": contestants.entries, "studies": {MAIN_STUDY: study | grid}}
    settings |= {"time_limit": time_limit} if time_limit else {}
    with tempfile.TemporaryDirectory() as scratch:  # So that a mistake leaves `out` as it is.
        settings["imports"] = _store_imports(contestants.imports, Path(scratch), chosen, say=print)
        draft = _save(settings, Path(scratch, CONFIG))
        try:
            _check_imports(load_experiment(draft))
        except ValueError as error:
            raise ValueError(
                str(error).removeprefix(f"{draft}: ").removeprefix("studies: main: ")
            ) from None
    settings["imports"] = _store_imports(
        contestants.imports, out.resolve() / "imported", chosen, say=lambda _: None
    )
    return _save(settings, out / CONFIG)


def adopt(config: Path, out: Path | None) -> Path:
    """Return a comparison's config, or its copy in `out`."""
    if load_experiment(config).subject is None:
        raise ValueError(f"{config} names no subject. Run it with Snakemake.")
    if out is None or (out / config.name).resolve() == config.resolve():
        return _claim(config.parent, config.name) / config.name
    text = config.read_text(encoding="utf-8-sig").removeprefix(_HEADING)
    with write_atomically(_claim(out) / CONFIG) as stream:
        stream.write(_HEADING + text)
    return out / CONFIG


def _displaced(stored: dict[str, Entry], named: Sequence[Path]) -> dict[str, Path]:
    """The stored entries whose algorithm's name one of the user's files has, with that file."""
    files = algorithm_files(["plugins", *(path for path in named if path.suffix == ".py")])
    own = {squash(name): path for name, path in files}
    return {n: path for n, e in stored.items() if (path := own.get(squash(e.algorithm)))}


def _stored_rivals(stored: Sequence[Results], suite: Suite) -> Iterator[str]:
    for each in stored:
        dim = each.main.dims[0]
        for name in each.main.entries:
            entry = each.entries[name]
            if not entry.imported and entry.per_dim(suite, dim) == suite.protocol.per_dim(dim):
                yield name


def _claim(out: Path, own: str = "") -> Path:
    """The workflow replaces its outputs, so they must not be anybody else's."""
    if set("{}") & set(str(out)):
        raise ValueError(f"Snakemake cannot write to a path with braces: {out}.")
    is_ours = (out / ".workflow").is_dir() or (
        (out / CONFIG).is_file() and (out / CONFIG).read_bytes().startswith(_HEADING.encode())
    )
    taken = [name for name in _OUTPUTS if name != own and (out / name).exists()]
    if taken and not is_ours:
        raise ValueError(f"{out} already has {', '.join(taken)}. Choose another with --out.")
    return out


def _store_imports(
    sources: dict[str, Path], folder: Path, suite: Suite, say: Callable[[str], Any]
) -> list[str]:
    stored = dict(sources)
    for name, source in sources.items():
        if not (source / "import.json").exists():
            stored[name] = folder / name
            import_results(source, name, stored[name], suite=suite.name, replace=True, say=say)
    return list(map(str, stored.values()))


def _check_imports(experiment: Plan) -> None:
    study = experiment.studies[MAIN_STUDY]
    for folder in experiment.imports or ():
        known = [
            *(run[:3] for run in read_imported(folder)),
            *(s[:3] for s in read_summaries(folder)),
        ]
        cases = {(function, dim) for suite, function, dim in known if suite == study.suite}
        if not cases & set(study.cases):
            dims = sorted({dim for _, dim in cases})
            raise ValueError(
                f"{folder.name} has no run of the chosen functions at D = {list(study.dims)}. "
                f"On {study.suite} it has runs at D = {dims}."
            )


def _save(settings: dict[str, Any], path: Path) -> Path:
    text = yaml.safe_dump(settings, sort_keys=False, default_flow_style=None, allow_unicode=True)
    with write_atomically(path) as stream:
        stream.write(_HEADING + text)
    return path
