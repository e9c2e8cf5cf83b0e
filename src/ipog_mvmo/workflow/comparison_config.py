"""Turn the arguments of `ipog-mvmo compare` into a config that repeats the comparison."""

import os
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from copy import deepcopy
from pathlib import Path
from typing import Any

import yaml

from ipog_mvmo.benchmarks.registry import DEFAULT_SUITE, find_suite
from ipog_mvmo.exchange import import_results, read_imported, read_summaries
from ipog_mvmo.experiment.config import HERE, PACKAGE, load_experiment
from ipog_mvmo.experiment.config_file import read_config_file
from ipog_mvmo.experiment.plan import Plan
from ipog_mvmo.results.bias_file import BIAS_FILE
from ipog_mvmo.results.code_copy import CODE
from ipog_mvmo.results.earlier import EARLIER
from ipog_mvmo.results.files import shipped, write_atomically
from ipog_mvmo.results.rows import RESULT_FILES
from ipog_mvmo.results.schema import MAIN_STUDY, SWEEP_STUDY
from ipog_mvmo.text.values import parse_paths
from ipog_mvmo.workflow.contestants import Contestants

CONFIG = "config.yaml"
DEFAULT_SEEDS = 20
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
    reading: Mapping[str, Any] | None = None,
    **stated: object,
) -> Path:
    """Check the whole request, then write its config into `out` and return that file.

    `reading` has keywords of `import_results`, and `stated` the grid and other keys of the config.
    """
    chosen, reading = find_suite(suite), dict(reading or {})
    named = [*parse_paths(list(algorithms)), *parse_paths(against)]
    contestants = Contestants(chosen, [path for path in named if path.suffix == ".py"])
    for typed in named:
        contestants.add(typed)
    if against is None:
        contestants.add_default_rivals()
    subject, *rivals = contestants.names
    if not rivals:
        raise ValueError(f"{subject} needs a rival. Name some, such as with --against winners.")
    if reading and all((path / "import.json").exists() for path in contestants.imports.values()):
        hint = " Did you mean --dims?" if "dim" in reading else ""
        raise ValueError(f"The option --{min(reading)} is for a file of results to import.{hint}")
    out = _claim(out or Path(f"comparison-{subject}"))

    dims = contestants.on_suite[0].main.dims if contestants.on_suite else chosen.protocol.dims
    grid: dict[str, Any] = {
        "suite": chosen.name,
        "algorithms": list(contestants.entries),
        "functions": "all",
        "dims": "all" if chosen.problems else [reading.get("dim", dims[0])],
        "seeds": min(DEFAULT_SEEDS, chosen.protocol.runs),
    }
    grid |= {axis: stated.pop(axis) for axis in ("functions", "dims", "seeds") if axis in stated}
    studies, variants = {MAIN_STUDY: grid}, contestants.variants(sweep)
    if variants:
        studies[SWEEP_STUDY] = deepcopy(grid) | {"algorithms": list(variants)}
    plugins = [*([Path(suite).resolve()] if suite.endswith(".py") else []), *contestants.plugins]

    def save(folder: Path, imports: Sequence[Path]) -> Path:
        paths = {"plugins": plugins, "imports": imports}
        settings = {"subject": subject, "reuse": True}
        settings |= {key: [_seen_from(folder, path) for path in own] for key, own in paths.items()}
        settings |= {"entries": contestants.entries | variants, "studies": studies, **stated}
        return _save(settings, folder / CONFIG)

    with tempfile.TemporaryDirectory() as scratch:  # So that a mistake leaves `out` as it is.
        imports = _read_imports(contestants.imports, Path(scratch), suite, reading)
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


def _seen_from(folder: Path, path: Path) -> str:
    """No path in the config is absolute, so that the folder can be sent to others."""
    if path.is_relative_to(shipped("plugins").resolve()):
        return f"{PACKAGE}plugins/{path.name}"
    return HERE + Path(os.path.relpath(path, folder.resolve())).as_posix()


def adopt(config: Path, out: Path | None) -> Path:
    """Return a comparison's config, or its copy in `out`."""
    if (plan := load_experiment(config)).subject is None:
        raise ValueError(f"{config} names no subject. Run it with Snakemake.")
    if out is None or (out / config.name).resolve() == config.resolve():
        return _claim(config.parent, config.name) / config.name
    settings = read_config_file(config)
    paths = {"plugins": plan.plugin_folders, "imports": plan.imports or ()}
    for key in filter(settings.get, paths):
        settings[key] = [_seen_from(out, path.resolve()) for path in paths[key]]
    return _save(settings, _claim(out) / CONFIG)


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


def _read_imports(
    sources: Mapping[str, Path], scratch: Path, suite: str, reading: Mapping[str, Any]
) -> list[Path]:
    """Return the folder of each import. A file of results is imported into `scratch`."""
    folders = dict(sources)
    for name, source in sources.items():
        if not (source / "import.json").exists():
            folders[name] = scratch / name
            options = {"default_suite": suite, "say": print, "describe": print, **reading}
            import_results(source, name, folders[name], **options)
    return list(folders.values())


def _check_imports(experiment: Plan) -> None:
    study = experiment.studies[MAIN_STUDY]
    for folder in experiment.imports or ():
        known = [
            *(run[:3] for run in read_imported(folder)),
            *(s[:3] for s in read_summaries(folder)),
        ]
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
