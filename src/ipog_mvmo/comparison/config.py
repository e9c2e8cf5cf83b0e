"""Turn a request into a config that repeats the comparison."""

import re
import shutil
import tempfile
from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from pathlib import Path
from typing import Any

import yaml

from ipog_mvmo.benchmarks.registry import DEFAULT_SUITE, find_suite, forget_user_suites
from ipog_mvmo.comparison.entries import EntryCollector
from ipog_mvmo.comparison.function_file import function_files
from ipog_mvmo.comparison.request import Request, as_setting
from ipog_mvmo.comparison.sweeps import variant_studies
from ipog_mvmo.exchange import import_results, read_imported, read_summaries
from ipog_mvmo.exchange.importing.options import case_of
from ipog_mvmo.experiment.config import HERE, PACKAGE, load_experiment, plan_from
from ipog_mvmo.experiment.config_file import read_config_file
from ipog_mvmo.experiment.plan import Plan
from ipog_mvmo.locations import package_path, relative_path
from ipog_mvmo.results.bias_file import BIAS_FILE
from ipog_mvmo.results.code_copy import CODE
from ipog_mvmo.results.columns import RESULT_FILES
from ipog_mvmo.results.earlier import EARLIER
from ipog_mvmo.results.files import write_atomically
from ipog_mvmo.results.schema import MAIN_STUDY
from ipog_mvmo.text.values import parse_integer, parse_paths

CONFIG = "config.yaml"
_HEADING = "# Written by `ipog-mvmo compare`, which repeats the comparison if given this file.\n"
_IMPORTED, _FUNCTIONS = "imported", ".functions"
_OUTPUTS = (CONFIG, *RESULT_FILES, BIAS_FILE, "report.html", "tables", "figures", "records")
_OUTPUTS += (_IMPORTED, CODE, EARLIER)


def write(request: Request, say: Callable[[str], None] = print) -> Path:
    """Check the whole request, then write its config, and return that file."""
    first = request.algorithms[0]
    if not callable(first) and Path(first).suffix in (".yaml", ".yml"):
        if request != Request([first], request.out):
            raise ValueError(f"{first} says what to compare. Give it alone, or edit it.")
        return _copy_config(Path(first), request.out)
    forget_user_suites()
    with tempfile.TemporaryDirectory() as name:  # So that a mistake leaves the folder as it is.
        scratch = Path(name).resolve()
        settings = _settings(request, scratch, say)
        out = _check_output_dir(request.out or Path(f"comparison-{settings['subject']}"))
        try:
            _check_imports(plan_from(settings))
        except ValueError as error:
            raise ValueError(str(error).removeprefix("studies: main: ")) from None
        for folder in settings["imports"]:  # A reviewer needs a copy of each.
            if folder != (copy := out.resolve() / _IMPORTED / folder.name):
                shutil.copytree(folder, copy, dirs_exist_ok=True)
        for file in scratch.glob(f"{_FUNCTIONS}/*"):
            copy = out / _FUNCTIONS / file.name
            if file.suffix == ".py" or not copy.exists():  # A pickle's name says what it holds.
                with write_atomically(copy, "wb") as stream:
                    stream.write(file.read_bytes())

    def kept(path: Path) -> Path:
        return out.resolve() / path.relative_to(scratch) if path.is_relative_to(scratch) else path

    for key in "plugins", "imports":
        settings[key] = [_relative_path(out, kept(path)) for path in settings[key]]
    return _save(settings, out / CONFIG)


def _settings(request: Request, scratch: Path, say: Callable[[str], None]) -> dict[str, Any]:
    """Return the config's settings. Functions and imported files are written into `scratch`."""
    typed_suite, import_options = str(request.suite or DEFAULT_SUITE), request.import_options
    suite = find_suite(typed_suite)
    named = _as_paths([*request.algorithms, request.against], scratch / _FUNCTIONS)
    collector = EntryCollector(suite, [path for path in named if path.suffix == ".py"])
    for typed in named:
        collector.add(typed)
    has_variants = bool(request.sweep or request.ablate)
    if request.against is None and not has_variants:
        collector.add_default_rivals()
    subject, *rivals = collector.names
    if not rivals and not has_variants:
        raise ValueError(f"{subject} needs a rival. Name some, such as with --against winners.")
    if import_options and all((p / "import.json").exists() for p in collector.imports.values()):
        hint = " Did you mean --dims?" if "dim" in import_options else ""
        flag = min(import_options)
        raise ValueError(f"The option --{flag} is for a file of results to import.{hint}")
    if request.budget is not None:
        collector.set_budget(_parse_budget(request.budget))

    dims = list(suite.protocol.compared_dims or suite.protocol.dims[:1])
    grid: dict[str, Any] = {
        "suite": suite.name,
        "algorithms": list(collector.entries),
        "functions": "all",
        "dims": [import_options["dim"]] if "dim" in import_options and len(dims) == 1 else dims,
        "seeds": min(suite.protocol.compared_runs, suite.protocol.runs),
        **request.stated("functions", "dims", "seeds"),
    }
    studies, variants = {MAIN_STUDY: grid}, dict[str, Any]()
    for name, entries in variant_studies(
        collector, request.sweep, as_setting(request.ablate)
    ).items():
        studies[name], variants = deepcopy(grid) | {"algorithms": list(entries)}, variants | entries
    suite_file = [Path(typed_suite).resolve()] if typed_suite.endswith(".py") else []
    options = {"default_suite": typed_suite, "say": say, "describe": say, **import_options}
    return {
        "subject": subject,
        "reuse": True,
        "plugins": [*suite_file, *collector.plugins],
        "imports": _read_imports(collector.imports, scratch / _IMPORTED, options),
        "entries": collector.entries | variants,
        "studies": studies,
        **request.stated("time_limit", "marks", "bias"),
    }


def _as_paths(named: Sequence[Any], folder: Path) -> list[Path]:
    """Return names and files as paths, in a flat list. A function is written into the folder."""
    paths = []
    for item in named:
        if callable(item):
            files = {folder / name: content for name, content in function_files(item).items()}
            paths.append(plugin := next(iter(files)))
            if plugin.exists() and plugin.read_bytes() != files[plugin]:
                raise ValueError(f"Two functions are called {plugin.stem}. Rename one.")
            folder.mkdir(exist_ok=True)
            for path, content in files.items():
                path.write_bytes(content)
        else:
            is_list = isinstance(item, list | tuple)
            paths += _as_paths(item, folder) if is_list else parse_paths(item)
    return paths


def _parse_budget(typed: object) -> dict[str, int]:
    """Read a number of evaluations, or with a final D one for each variable, as an entry's key."""
    number = re.sub(r"(?i)\s*[*x]?\s*d\s*$", "", str(typed))
    key = "evaluations" if number == str(typed) else "evaluations_per_dim"
    return {key: parse_integer(number, "--budget, such as 15000 or 1000D,", 1, 10**9)}


def _relative_path(folder: Path, path: Path) -> str:
    """Return a path relative to the folder or the package, so that the folder can be moved."""
    if path.is_relative_to(package_path("plugins").resolve()):
        return f"{PACKAGE}plugins/{path.name}"
    return HERE + relative_path(path, folder.resolve())


def _copy_config(config: Path, out: Path | None) -> Path:
    """Return a comparison's config, or its copy in `out`."""
    if (plan := load_experiment(config)).subject is None:
        raise ValueError(f"{config} names no subject. Run it with Snakemake.")
    if out is None or (out / config.name).resolve() == config.resolve():
        return _check_output_dir(config.parent, config.name) / config.name
    settings = read_config_file(config)
    paths = {"plugins": plan.plugin_folders, "imports": plan.imports or ()}
    for key in filter(settings.get, paths):
        settings[key] = [_relative_path(out, path.resolve()) for path in paths[key]]
    return _save(settings, _check_output_dir(out) / CONFIG)


def _check_output_dir(out: Path, kept_name: str = "") -> Path:
    """Return `out`, or raise ValueError if the workflow would overwrite other files there."""
    if set("{}") & set(str(out)):  # The same folder must serve on a cluster.
        raise ValueError(f"Snakemake cannot write to a path with braces: {out}.")
    is_built_in = (out / ".workflow").is_dir() or (
        (out / CONFIG).is_file() and (out / CONFIG).read_bytes().startswith(_HEADING.encode())
    )
    taken = [name for name in _OUTPUTS if name != kept_name and (out / name).exists()]
    if taken and not is_built_in:
        raise ValueError(f"{out} already has {', '.join(taken)}. Choose another with --out.")
    return out


def _read_imports(
    sources: Mapping[str, Path], scratch: Path, options: Mapping[str, Any]
) -> list[Path]:
    """Return the folder of each import. A file of results is imported into `scratch`."""
    folders = dict(sources)
    for name, source in sources.items():
        if not (source / "import.json").exists():
            folders[name] = scratch / name
            import_results(source, name, folders[name], **options)
    return list(folders.values())


def _check_imports(experiment: Plan) -> None:
    study = experiment.studies[MAIN_STUDY]
    for folder in experiment.imports or ():
        known = [*map(case_of, read_imported(folder)), *map(case_of, read_summaries(folder))]
        cases = {(function, dim) for suite, function, dim in known if suite == study.suite}
        if not cases & set(study.cases):
            suite = study.suite if cases else known[0][0]
            dims = sorted({dim for name, _, dim in known if name == suite})
            raise ValueError(
                f"{folder.name} has no run of the chosen functions of {study.suite} at D = "
                f"{list(study.dims)}. On {suite} it has runs at D = {dims}."
            )


def _save(settings: dict[str, Any], path: Path) -> Path:
    text = yaml.safe_dump(settings, sort_keys=False, default_flow_style=None, allow_unicode=True)
    with write_atomically(path) as stream:
        stream.write(_HEADING + text)
    return path
