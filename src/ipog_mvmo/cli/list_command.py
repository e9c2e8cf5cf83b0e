"""List the algorithms and their options, the suites, the config, and the stored experiments.

With a NAME, describe that algorithm's options or that suite's problems.

example:
  ipog-mvmo list l-shade
"""

import argparse
import sys
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ipog_mvmo.cli.project import add_config_argument, load_project
from ipog_mvmo.text.names import squash

if TYPE_CHECKING:
    from ipog_mvmo.experiment.plan import Plan
    from ipog_mvmo.results.folder import Results


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="an algorithm or a suite")
    add_config_argument(parser)


def execute(arguments: argparse.Namespace) -> int:
    from ipog_mvmo.algorithms import algorithm_names, load_algorithm
    from ipog_mvmo.benchmarks.registry import built_in_suites, load_suite, suite_files
    from ipog_mvmo.results.folder import open_results
    from ipog_mvmo.results.stored import stored_by_name

    experiment = load_project(arguments.config)
    folders = experiment.plugin_folders
    if arguments.name:
        _describe(arguments.name, experiment)
        return 0
    algorithms = _loaded(algorithm_names(folders), lambda name: load_algorithm(name, folders))

    print("Algorithms, with their default options, which `ipog-mvmo list NAME` describes")
    _print_rows((name, a.summary, _options(a.defaults)) for name, a in algorithms.items())

    print("\nSuites")
    names = [*built_in_suites(), *(str(path) for _, path in suite_files(folders))]
    suites = _loaded(names, lambda name: load_suite(name, folders)).values()
    _print_rows(
        (s.name, f"{s.title}: {len(s.functions)} functions, D = {', '.join(map(str, s.dims))}")
        for s in suites
    )

    print("\nEntries, for `run --algorithm`")
    rows = []
    for entry in (entry for entry in experiment.used_entries if entry.algorithm in algorithms):
        per_dim, defaults = entry.evaluations_per_dim, algorithms[entry.algorithm].defaults
        budget = "no cap on evaluations" if per_dim is None else f"{per_dim:,} D evaluations"
        budget = f"{entry.evaluations:,} evaluations" if entry.evaluations else budget
        changed = {key: value for key, value in entry.options.items() if value != defaults[key]}
        rows.append((entry.name, f"{entry.algorithm}, {budget}", _options(changed)))
    _print_rows(rows)

    print("\nStudies")
    _print_rows(
        (
            study.name,
            f"{study.suite}: {len(study.entries)} entries x {len(study.functions)} functions x "
            f"D = {', '.join(map(str, study.dims))} x {len(study.seeds)} seeds",
        )
        for study in experiment.studies.values()
    )

    print("\nStored experiments, for `load_results`, `verify --reference` and `export --results`")
    _print_rows((name, _contents(open_results(path))) for name, path in stored_by_name().items())
    return 0


def _describe(name: str, project: "Plan") -> None:
    """Print a suite's problems, or an algorithm's options."""
    from ipog_mvmo.benchmarks.registry import built_in_suites, suite_files
    from ipog_mvmo.cli.chosen_algorithm import find_entry

    suites = [*built_in_suites(), *dict(suite_files(project.plugin_folders))]
    if squash(name) in map(squash, suites):
        suite = project.suite(name)
        print(f"{suite.name}: {suite.title}")
        _print_rows(
            (problem.name, suite.class_of[n] + (f", D = {problem.dim}" if problem.dim else ""))
            for n, problem in suite.problems.items()
        )
        return
    label, algorithm, values = find_entry(name, project)
    print(f"{label}: {algorithm.summary}")
    for key, option in algorithm.options.items():
        allowed = f" ({option.allowed})" if option.allowed else ""
        print(f"  {key} = {values[key]}{allowed}")
        if option.description:
            print(f"      {option.description}")


def _contents(results: "Results") -> str:
    studies = results.studies.values()
    suites = ", ".join(dict.fromkeys(study.suite for study in studies))
    dims = ", ".join(map(str, sorted({dim for study in studies for dim in study.dims})))
    return f"{len(results.entries)} entries on {suites} at D = {dims}"


def _loaded(names: Iterable[str], load: Callable[[str], Any]) -> dict[str, Any]:
    """Load each name. A broken plug-in gives a warning, and does not hide the others."""
    loaded = {}
    for name in names:
        try:
            loaded[name] = load(name)
        except ValueError as error:
            print(f"ipog-mvmo: warning: {error}", file=sys.stderr)
    return loaded


def _options(options: Mapping[str, object]) -> str:
    return " ".join(f"{key}={value}" for key, value in options.items())


def _print_rows(rows: Iterable[Sequence[str]]) -> None:
    """Print each row's name, and its paragraphs wrapped beside it."""
    for name, *paragraphs in rows:
        for line in (line for paragraph in paragraphs for line in textwrap.wrap(paragraph, 76)):
            print(f"  {name:<20} {line}")
            name = ""
        if name:
            print(f"  {name}")
