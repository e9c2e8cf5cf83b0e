"""Say how long a plan's missing runs will take, from runs like them that have been made."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from statistics import fmean

from ipog_mvmo.experiment.plan import Plan
from ipog_mvmo.experiment.run import read_record
from ipog_mvmo.experiment.stored_runs import source_finder
from ipog_mvmo.results.folder import open_results
from ipog_mvmo.results.schema import Key
from ipog_mvmo.results.stored import stored_folders

_SECONDS_A_JOB = 0.01  # Snakemake's own, by `make bench`.


def forecast(plan: Plan, pending: Sequence[Key], records: Path, cores: int) -> list[str]:
    """Estimate the time of the pending runs. An untimed case is scaled from the entry's others."""
    known, seconds = _seconds_a_run(plan, records), 0.0
    unknown: Counter[str] = Counter()
    for case, count in Counter(key.case for key in pending).items():
        if timed_cases := known[case.algorithm]:
            per_dim = fmean(time / other.dim for other, time in timed_cases.items())
            seconds += count * (timed_cases.get(case, per_dim * case.dim) + _SECONDS_A_JOB)
        else:
            unknown[case.algorithm] += count
    lines = []
    if timed := len(pending) - unknown.total():
        lines.append(
            f"By earlier timings, {timed:,} runs will take about {_duration(seconds / cores)} "
            f"on {cores} {'core' if cores == 1 else 'cores'}."
        )
    for name, count in unknown.items():
        lines.append(
            f"No timing data for the {count:,} runs of {name}. Run one seed first for an estimate."
        )
    return lines


def _seconds_a_run(plan: Plan, records: Path) -> dict[str, dict[Key, float]]:
    """Return the time of a run by entry and case, from its first seed's record or stored run."""
    stored = list(map(open_results, stored_folders()))
    find_source = source_finder(plan, stored)
    known: dict[str, dict[Key, float]] = defaultdict(dict)
    usual = {
        n: replace(e, has_usual_budget=True, evaluations=None) for n, e in plan.entries.items()
    }
    find_usual = source_finder(replace(plan, entries=usual), stored)
    for case, key in {key.case: key for key in reversed(plan.keys)}.items():
        if source := find_source(key):
            known[key.algorithm][case] = float(source.rows("runs.csv", key)[0]["seconds"])
        elif (source := find_usual(key)) and (budget := plan.run(key).budget):
            row = source.rows("runs.csv", key)[0]  # Its time is scaled to the other budget.
            is_solved = row["stop"] == "target"
            used = min(budget, int(row["evaluations"])) if is_solved else budget
            known[key.algorithm][case] = float(row["seconds"]) * used / int(row["evaluations"])
        with suppress(ValueError):  # It has not been made.
            known[key.algorithm][case] = read_record(plan.run(key), records)["seconds"]
    return known


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
