"""Turn the arguments of `ipog-mvmo compare` into a config that repeats the comparison."""

import os
import re
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from copy import deepcopy
from pathlib import Path
from typing import Any

import yaml

from ipog_mvmo.benchmarks.registry import DEFAULT_SUITE, find_suite
from ipog_mvmo.compare.entries import EntryCollector
from ipog_mvmo.compare.sweeps import variant_studies
from ipog_mvmo.exchange import import_results, read_imported, read_summaries
from ipog_mvmo.exchange.importing.options import case_of
from ipog_mvmo.experiment.config import HERE, PACKAGE, load_experiment
from ipog_mvmo.experiment.config_file import read_config_file
from ipog_mvmo.experiment.plan import Plan
from ipog_mvmo.results.bias_file import BIAS_FILE
from ipog_mvmo.results.code_copy import CODE
from ipog_mvmo.results.columns import RESULT_FILES
from ipog_mvmo.results.earlier import EARLIER
from ipog_mvmo.results.files import package_path, write_atomically
from ipog_mvmo.results.schema import MAIN_STUDY
from ipog_mvmo.text.values import parse_integer, parse_paths

CONFIG = "config.yaml"
_HEADING = "# Written by `ipog-mvmo compare`, which repeats the comparison if given this file.\n"
_IMPORTED = "imported"
_OUTPUTS = (CONFIG, *RESULT_FILES, BIAS_FILE, "report.html", "tables", "figures", "records")
_OUTPUTS += (_IMPORTED, CODE, EARLIER)


def write(
    algorithms: Sequence[str],
    out: Path | None,
    *,
    against: str | None = None,
    suite: str = DEFAULT_SUITE,
    sweep: Sequence[str] = (),
    ablate: str | None = None,
    budget: str | None = None,
    import_options: Mapping[str, Any] | None = None,
    **stated: object,
) -> Path:
    """Check the whole request, then write its config into `out` and return that file.

    `import_options` has keywords of `import_results`, and `stated` further keys of the config.
    """
    chosen, import_options = find_suite(suite), dict(import_options or {})
    named = [*parse_paths(list(algorithms)), *parse_paths(against)]
    collector = EntryCollector(chosen, [path for path in named if path.suffix == ".py"])
    for typed in named:
        collector.add(typed)
    has_variants = bool(sweep or ablate)
    if against is None and not has_variants:
        collector.add_default_rivals()
    subject, *rivals = collector.names
    if not rivals and not has_variants:
        raise ValueError(f"{subject} needs a rival. Name some, such as with --against winners.")
    if import_options and all(
        (path / "import.json").exists() for path in collector.imports.values()
    ):
        hint = " Did you mean --dims?" if "dim" in import_options else ""
        raise ValueError(
            f"The option --{min(import_options)} is for a file of results to import.{hint}"
        )
    out = _check_output_dir(out or Path(f"comparison-{subject}"))

    dims = chosen.protocol.compared_dims or chosen.protocol.dims[:1]
    grid: dict[str, Any] = {
        "suite": chosen.name,
        "algorithms": list(collector.entries),
        "functions": "all",
        "dims": [import_options["dim"]]
        if "dim" in import_options and len(dims) == 1
        else list(dims),
        "seeds": min(chosen.protocol.compared_runs, chosen.protocol.runs),
    }
    grid |= {axis: stated.pop(axis) for axis in ("functions", "dims", "seeds") if axis in stated}
    if budget is not None:
        collector.set_budget(_parse_budget(budget))
    studies, variants = {MAIN_STUDY: grid}, dict[str, Any]()
    for name, entries in variant_studies(collector, sweep, ablate).items():
        studies[name], variants = deepcopy(grid) | {"algorithms": list(entries)}, variants | entries
    plugins = [*([Path(suite).resolve()] if suite.endswith(".py") else []), *collector.plugins]

    def save(folder: Path, imports: Sequence[Path]) -> Path:
        paths = {"plugins": plugins, "imports": imports}
        settings = {"subject": subject, "reuse": True}
        settings |= {key: [_relative_path(folder, path) for path in paths[key]] for key in paths}
        settings |= {"entries": collector.entries | variants, "studies": studies, **stated}
        return _save(settings, folder / CONFIG)

    with tempfile.TemporaryDirectory() as scratch:  # So that a mistake leaves `out` as it is.
        imports = _read_imports(collector.imports, Path(scratch), suite, import_options)
        draft = save(Path(scratch), imports)
        try:
            _check_imports(load_experiment(draft))
        except ValueError as error:
            message = str(error).removeprefix(f"{draft}: ").removeprefix("studies: main: ")
            raise ValueError(message) from None
        copies = [out.resolve() / _IMPORTED / folder.name for folder in imports]
        for folder, copy in zip(imports, copies, strict=True):
            if folder != copy:
                shutil.copytree(folder, copy, dirs_exist_ok=True)
        kept = [c if i.parent == Path(scratch) else i for i, c in zip(imports, copies, strict=True)]
    return save(out, kept)


def _parse_budget(typed: str) -> dict[str, int]:
    """Read a number of evaluations, or with a final D one for each variable, as an entry's key."""
    number = re.sub(r"(?i)\s*[*x]?\s*d\s*$", "", str(typed))
    key = "evaluations" if number == str(typed) else "evaluations_per_dim"
    return {key: parse_integer(number, "--budget, such as 15000 or 1000D,", 1, 10**9)}


def _relative_path(folder: Path, path: Path) -> str:
    """Return a path relative to the folder or the package, so that the folder can be moved."""
    if path.is_relative_to(package_path("plugins").resolve()):
        return f"{PACKAGE}plugins/{path.name}"
    return HERE + Path(os.path.relpath(path, folder.resolve())).as_posix()


def copy_config(config: Path, out: Path | None) -> Path:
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
    if set("{}") & set(str(out)):
        raise ValueError(f"Snakemake cannot write to a path with braces: {out}.")
    is_built_in = (out / ".workflow").is_dir() or (
        (out / CONFIG).is_file() and (out / CONFIG).read_bytes().startswith(_HEADING.encode())
    )
    taken = [name for name in _OUTPUTS if name != kept_name and (out / name).exists()]
    if taken and not is_built_in:
        raise ValueError(f"{out} already has {', '.join(taken)}. Choose another with --out.")
    return out


def _read_imports(
    sources: Mapping[str, Path], scratch: Path, suite: str, import_options: Mapping[str, Any]
) -> list[Path]:
    """Return the folder of each import. A file of results is imported into `scratch`."""
    folders = dict(sources)
    for name, source in sources.items():
        if not (source / "import.json").exists():
            folders[name] = scratch / name
            options = {"default_suite": suite, "say": print, "describe": print, **import_options}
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
