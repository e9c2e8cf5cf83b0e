"""The imported results' types, and the options and context with which a source is read."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

from ipog_mvmo.benchmarks.registry import (
    DEFAULT_SUITE,
    built_in_suites,
    is_function_number,
    load_suite,
    parse_dim,
    parse_function,
)
from ipog_mvmo.benchmarks.suite import Case, Suite
from ipog_mvmo.evaluation.checkpoints import ZERO_BELOW
from ipog_mvmo.exchange.importing.lines import Line, parse_number, parse_whole
from ipog_mvmo.exchange.importing.notation import SUITE_PATTERN, dims_in, suite_in, suites_in
from ipog_mvmo.text.names import match_name, squash
from ipog_mvmo.text.values import parse_integer

MAX_IMPORTED_RUNS = 50_000
FUNCTION_ROWS, FUNCTION_COLUMNS, FINAL_ERRORS, LAST_ROW = LAYOUTS = (
    "function-rows",
    "function-columns",
    "final-errors",
    "last-row",
)

_SAME_FUNCTIONS = {f"cec{year}": "cec2017" for year in (2018, 2024, 2025, 2026)}

Curve = tuple[float, ...]
Place = TypeVar("Place")


class ImportedRun(NamedTuple):
    """One run of another program.

    Attributes
    ----------
    suite, function, dim, seed
        Identify the run.
    error : float
    evaluations : int or None
    checkpoints : tuple of float, or None
        The errors after 1, 10, 20, ..., 100 % of the budget.

    Examples
    --------
    >>> from ipog_mvmo.exchange import ImportedRun
    >>> ImportedRun("cec2013", 9, 10, 1, 3.25, None, None).error
    3.25
    """

    suite: str
    function: int
    dim: int
    seed: int
    error: float
    evaluations: int | None
    checkpoints: Curve | None


class ImportedSummary(NamedTuple):
    """A case of which only the mean error, and perhaps its deviation, was published.

    Attributes
    ----------
    suite, function, dim
        Identify the case.
    mean : float
    std : float or None

    Examples
    --------
    >>> from ipog_mvmo.exchange import ImportedSummary
    >>> ImportedSummary("cec2013", 9, 10, 3.25, None).mean
    3.25
    """

    suite: str
    function: int
    dim: int
    mean: float
    std: float | None


Result = ImportedRun | ImportedSummary


def case_of(result: Result) -> tuple[str, int, int]:
    """Return a result's suite, function and dimension."""
    return result.suite, result.function, result.dim


class ImportedCase(NamedTuple):
    """The case that an imported number belongs to."""

    suite: Suite
    function: int
    dim: int
    instance: int | None = None

    @property
    def place(self) -> tuple[str, int, int]:
        return self.suite.name, self.function, self.dim


def parse_error(cell: str) -> float:
    """Parse an error, which must not be negative."""
    error = parse_number(cell)
    if error < -ZERO_BELOW:
        raise ValueError(
            f"{cell} is negative. Give errors f - f*, or pass --values for function values."
        )
    return error


@dataclass(frozen=True)
class ImportOptions:
    """The user's flags, and what the names and titles around a table say.

    A label in a table comes first, a flag must agree with it, and names fill in the rest.
    """

    suite: Suite = field(default_factory=lambda: load_suite(DEFAULT_SUITE))
    is_suite_stated: bool = False
    algorithm: str | None = None
    dim: int | None = None
    layout: str | None = None  # One of LAYOUTS.
    values: bool = False  # Function values in place of errors.
    errors: bool = False  # Errors, although they look like values.
    renumbered: bool = False  # The functions are counted without the gaps in the suite's numbers.
    columns: tuple[tuple[str, str], ...] = ()  # Pairs of a role and what names its column.
    ignored: tuple[str, ...] = ()  # Texts that the user has declared harmless.
    names: tuple[str, ...] = ()  # Of the sheet, its containers and its titles.
    mentioned_suites: tuple[str, ...] = ()  # By the nearest text that mentions any.
    notes: dict[str, None] = field(default_factory=dict)  # For the user. All copies share it.

    def named(self, names: Sequence[str]) -> "ImportOptions":
        """Return a copy that knows these names or titles, which are nearer than those before."""
        return replace(self.mentioning(names), names=(*self.names, *names))

    def mentioning(self, texts: Iterable[str]) -> "ImportOptions":
        """Return a copy with the suite that these texts mention, unless the user stated one."""
        found = [suites for text in texts if not text.isdecimal() and (suites := suites_in(text))]
        if not found or self.suite.is_user_defined:
            return self
        mentioned = set.intersection(*found) or set.union(*found)
        suite = self.suite
        if not self.is_suite_stated and len(mentioned) == 1 and mentioned <= {*built_in_suites()}:
            suite = load_suite(*mentioned)
        return replace(self, suite=suite, mentioned_suites=tuple(sorted(mentioned)))

    def titled(self, titles: Sequence[Line]) -> "ImportOptions":
        """Return a copy that knows a table's titles, which a stated suite must not contradict."""
        for title in titles if self.is_suite_stated and not self.suite.is_user_defined else ():
            found = re.search(SUITE_PATTERN, title.text, re.IGNORECASE)
            if found and not any(self._fits(suites_in(other.text)) for other in titles):
                raise title.error(
                    f"the title says '{found[0]}', but --suite says {self.suite.name}. If the flag "
                    f"is right, also pass --ignore '{found[0]}'."
                )
        return self.named([title.text for title in titles])

    def _fits(self, suites: Iterable[str]) -> bool:
        usual = (_SAME_FUNCTIONS.get(name, name) for name in suites)
        return self.suite.name.removesuffix("-origin") in usual

    def _unlabelled_suite(self) -> Suite:
        name, mentioned = self.suite.name, " and ".join(self.mentioned_suites)
        if self.is_suite_stated:
            if mentioned and not self._fits(self.mentioned_suites):
                warning = f"Warning: the source mentions {mentioned}, but --suite says {name}."
                self.notes[warning] = None
        elif not mentioned:
            self.notes[f"Assumed the suite {name}, since the source names none. See --suite."] = (
                None
            )
        elif mentioned != name:
            raise ValueError(
                f"the names and titles mention {mentioned}, so the suite is not clear. Choose one "
                f"of {', '.join(built_in_suites())} with --suite."
            )
        return self.suite

    def case(self, labels: Iterable[tuple[str, str]]) -> ImportedCase:
        """Combine the labels of one number with the flags."""
        said: dict[str, list[str]] = {"suite": [], "dim": [], "function": [], "instance": []}
        for role, label in labels:
            said[role].append(label)
        suites = {self.suite_called(label) for label in said["suite"] if label}
        suite = _only("suite", {each.name: each for each in suites}) or self._unlabelled_suite()
        if self.is_suite_stated and suite is not self.suite:
            raise ValueError(f"the file says {suite.name}, but --suite says {self.suite.name}.")
        function = self._function(suite, said["function"][0])
        dims = [dim for label in said["dim"] for dim in _dims_of(label, suite)]
        dim = _only("dimension", dict(zip(dims, dims, strict=True)))
        dim = dim or self._unlabelled_dim(suite, function)
        if self.dim and dim != self.dim:
            raise ValueError(f"the file says D = {dim}, but --dim says {self.dim}.")
        suite.check_dim(function, dim)
        instances = {number: number for number in map(parse_whole, said["instance"])}
        return ImportedCase(suite, function, parse_dim(suite, dim), _only("instance", instances))

    def suite_called(self, label: str) -> Suite:
        """Return the suite that a label names."""
        if squash(label) == squash(self.suite.name):
            return self.suite
        is_known = squash(label) in map(squash, built_in_suites())
        return load_suite(label if is_known else suite_in(label) or label)

    def _function(self, suite: Suite, label: str) -> int:
        """Parse a function's label. A withdrawn function passes here, and is left out later."""
        known = suite.functions
        if (label in suite.number_of and not self.renumbered) or not is_function_number(label):
            return parse_function(suite, label)
        label = label.replace(",", ".")
        if self.renumbered:
            return known[parse_integer(label, "A function", 1, len(known), prefix="F") - 1]
        return parse_integer(label, "A function", known[0], known[-1], prefix="F")

    def _unlabelled_dim(self, suite: Suite, function: int) -> int:
        if suite.fixed_dims:
            return suite.fixed_dims[function - 1]
        named = list(filter(None, (dims_in(name, suite.dims) for name in self.names)))
        possible = set.intersection(*named) if named else set()
        if len(possible) == 1:
            return possible.pop()
        mentioned = sorted(set().union(*named))
        if self.dim and (self.dim in mentioned or not named):
            return self.dim
        if named:
            raise ValueError(f"the names and titles give D = {mentioned}. Choose one with --dim.")
        raise ValueError("neither the table nor its name gives the dimension. Pass --dim.")

    def error(self, cell: str, case: ImportedCase, seed: int | None = None) -> float:
        """Return the error that a cell gives. `seed` is None for a mean."""
        if case.function in case.suite.without_optimum:
            return parse_number(cell)
        if not self.values:
            return parse_error(cell)
        if case.suite.has_relative_errors:
            raise ValueError(
                f"Costs on {case.suite.name} cannot be imported, since their feasibility is not "
                "known. Give the feasible runs' errors, (f - f_opt) / |f_opt|, without --values."
            )
        f_opt = f_opt_of(case, seed if len(case.suite.instances) > 1 else 1)
        if (error := parse_number(cell) - f_opt) < -ZERO_BELOW:
            raise ValueError(
                f"{cell} is below the optimum, {f_opt:g}. Are these errors? Then drop --values."
            )
        # The value of a run that is written as solved does not subtract exactly.
        return ZERO_BELOW if parse_number(cell) == f_opt + ZERO_BELOW else error


def _dims_of(label: str, suite: Suite) -> set[int]:
    return dims_in(label, suite.dims) or {parse_dim(suite, label.replace(",0", ".0"))}


def _only(what: str, found: Mapping[Any, Place]) -> Place | None:
    if len(found) > 1:
        raise ValueError(f"the labels give the {what} as both {' and '.join(map(str, found))}.")
    return next(iter(found.values()), None)


@lru_cache(maxsize=4096)
def f_opt_of(case: ImportedCase, seed: int | None) -> float:
    """Return the optimum that a run's value is measured from, or 0 if there is none."""
    suite, function, dim, instance = case
    if instance is not None and len(suite.instances) > 1:
        suite.require_library()
        return suite.build(Case(suite.name, function, dim, instance)).f_opt or 0.0
    if seed is None:
        raise ValueError(
            f"The optimum of {suite.name} depends on the run, so a mean value gives no error."
        )
    if function not in suite.functions:  # Withdrawn, and about to be left out.
        return suite.optima.get(function, 0.0)
    return suite.f_opt(function, dim, seed) or 0.0


def select_algorithm(names: Mapping[Place, str], wanted: str | None) -> list[Place]:
    """Return the files or lines of one algorithm, so that the runs of several are never pooled."""
    firsts: dict[str, Place] = {}
    for place, name in names.items():
        firsts.setdefault(squash(name), place)
    found = {names[place]: place for place in firsts.values()}
    if wanted is None and len(found) > 1:
        listing = "".join(f"\n  {name!r}: {place}" for name, place in list(found.items())[:20])
        raise ValueError(f"There are several algorithms. Choose one with --algorithm:{listing}")
    chosen = next(iter(found)) if wanted is None else match_name(wanted, found, "algorithm")
    return [place for place, name in names.items() if squash(name) == squash(chosen)]


def first_rise(curve: Curve) -> int | None:
    """Return the first checkpoint that is worse than the one before it, if any is."""
    steps = enumerate(pairwise(curve), start=1)
    return next((step for step, (old, new) in steps if new > max(old, ZERO_BELOW)), None)
