"""The warnings that stand next to a comparison's verdict, wherever that is printed."""

import math
from collections.abc import Iterator

from ipog_mvmo.analysis import fairness
from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.analysis.significance import TOO_FEW_RUNS, fewest_runs
from ipog_mvmo.analysis.summary import infeasible
from ipog_mvmo.analysis.variants import changes_since_earlier
from ipog_mvmo.reporting.wording import budget, listed, means_only_note, plural
from ipog_mvmo.results.schema import HOLM


def cautions(comparison: Comparison) -> Iterator[str]:
    """Yield a sentence for all that makes the comparison less than fair or complete."""
    yield from _budgets(comparison)
    yield from _randomness(comparison)
    yield from _changed_files(comparison)
    if unbounded := fairness.unbounded_entries(comparison):
        yield (
            f"{listed(map(comparison.label, unbounded))} may search outside the bounds, as its "
            "author's program does. The other algorithms may not."
        )
    if informed := fairness.entries_that_use_constraints(comparison):
        yield (
            f"{listed(map(comparison.label, informed))} used the value of each constraint. The "
            "other algorithms saw only one number, which ranks feasible points first."
        )
    clipped = comparison.results.provenance.get("clipped", ())
    if labels := [comparison.label(name) for name in comparison.entries if name in clipped]:
        yield (
            f"Where {listed(labels)} asked for a point outside the bounds, the nearest point "
            "inside was evaluated."
        )
    yield from _incomplete_results(comparison)


def too_few_runs(comparison: Comparison) -> str:
    """Say how many seeds the rank-sum tests need."""
    cases = int(comparison.outcomes.groupby("rival").size().max())
    is_corrected = comparison.results.marks == HOLM
    return (
        f"too few runs for any test to reach significance: over {plural(cases, 'case')} that "
        f"takes at least {fewest_runs(cases if is_corrected else 1)} seeds"
    )


def _budgets(comparison: Comparison) -> Iterator[str]:
    label, subject = comparison.label, comparison.subjects[0]
    if comparison.unequal:
        odd = [f"{label(name)} has {_budget(comparison, name)}" for name in comparison.unequal]
        yield (
            f"The budgets are not equal: {listed(odd)}, against {_budget(comparison, subject)} for "
            f"{label(subject)}. Such a rival is left out of the ranks and of the verdict."
        )
    for name in fairness.entries_that_stand_still(comparison):
        yield f"{label(name)} stands still: no run improves after the first 1% of its budget."
    for name, least, most in fairness.unused_budgets(comparison).itertuples():
        shares = " to ".join(dict.fromkeys(f"{100 * share:.3g}%" for share in (least, most)))
        yield (
            f"{label(name)} stopped after {shares} of its budget of evaluations, so its errors "
            "are not those of the whole budget."
        )


def _budget(comparison: Comparison, name: str) -> str:
    if not comparison.results.entries[name].imported:
        return budget(comparison, name)
    most = comparison.runs["evaluations"][comparison.runs["algorithm"] == name].max()
    if math.isnan(most):
        return "no count of evaluations, so presumably the suite's usual budget"
    return f"runs of up to {most:,.0f} evaluations"


def _randomness(comparison: Comparison) -> Iterator[str]:
    for name in fairness.entries_with_identical_runs(comparison):
        yield (
            f"The runs of {comparison.label(name)} are identical for all seeds, as when an "
            "algorithm sets its own seed. The rank-sum tests then count one run many times."
        )
    for name in comparison.results.provenance.get("not_reproducible", ()):
        yield (
            f"A run of {comparison.label(name)} gave another result when it was repeated with the "
            "same seed, so its runs cannot be reproduced. The usual cause is a random number "
            "generator other than the one that it is given."
        )


def _changed_files(comparison: Comparison) -> Iterator[str]:
    provenance = comparison.results.provenance
    if files := [*provenance.get("not_copied", ()), *provenance.get("untracked_files", ())]:
        yield (
            f"The results folder has no copy of {listed(files)}, so a reviewer cannot repeat the "
            "runs that need it."
        )
    if changes := changes_since_earlier(comparison):
        yield (
            f"The version before the last edit is not compared, because {listed(changes)} changed "
            "too."
        )


def _incomplete_results(comparison: Comparison) -> Iterator[str]:
    label = comparison.label
    ranked = [*comparison.ranks, *comparison.unequal]
    if unranked := [label(name) for name in comparison.entries if name not in ranked]:
        yield f"Left out of the ranking for lack of some cases: {listed(unranked)}."
    few = [label(name) for name, why in comparison.untested.items() if why == TOO_FEW_RUNS]
    if few:
        yield (
            f"Against {listed(few)}, some or all cases are not tested. They have "
            f"{too_few_runs(comparison)}."
        )
    is_infeasible = infeasible(comparison.runs)
    if count := is_infeasible.sum():
        yield f"In all, {plural(count, 'run')} found no feasible point. Such a run ranks last."
    if infinite := (comparison.runs["error"].eq(math.inf) & ~is_infeasible).sum():
        runs = plural(infinite, "run")
        yield f"In all, {runs} found no finite value. Such a run counts as the worst."
    if note := means_only_note(comparison):
        yield note
