"""Take runs from stored experiments, once it is clear that today's code would make the same.

Where other code stored them, a sample is made again like any other run, and then compared.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ipog_mvmo.experiment.plan import Plan
from ipog_mvmo.experiment.run import read_record
from ipog_mvmo.experiment.stored_runs import (
    Source,
    choose_repeats,
    differences,
    rows_in,
    source_finder,
)
from ipog_mvmo.results.columns import CHECKSUMMED_FILES
from ipog_mvmo.results.folder import Results, open_results
from ipog_mvmo.results.schema import Key


@dataclass(frozen=True)
class Reuse:
    """The runs of a plan that stored experiments supply, and those repeated to confirm them."""

    plan: Plan
    sources: dict[Key, Source] = field(default_factory=dict)
    repeats: dict[Key, Source] = field(default_factory=dict)
    refused: dict[str, str] = field(default_factory=dict)  # A run that differed, by entry.

    @property
    def folders(self) -> list[Results]:
        return list(dict.fromkeys(source.results for source in self.sources.values()))

    @property
    def to_make(self) -> list[Key]:
        return [key for key in self.plan.keys if key not in self.sources or key in self.repeats]

    def checked(self, records: Path) -> "Reuse":
        """Compare the repeats that have been made, and give up each entry of which one differs."""
        refused: dict[str, str] = {}
        for key, source in self.repeats.items():
            run = self.plan.run(key)
            if (records / run.record_name).exists():
                fresh = rows_in(read_record(run, records))
                if any(differences(key, fresh, source)):
                    refused.setdefault(key.algorithm, str(key))
        kept = {key: source for key, source in self.sources.items() if key.algorithm not in refused}
        return replace(self, sources=kept, refused=refused)

    def rounded_otherwise(self) -> set[str]:
        """Return the suites whose library rounded differently where their runs were stored."""
        used = {(key.suite, source.results) for key, source in self.sources.items()}
        return {
            name
            for name, results in used
            if self.plan.suites[name].library
            and results.provenance.get("probes", {}).get(name) != self.plan.suites[name].probe
        }

    def notes(self) -> Iterator[str]:
        """Yield what the user should know about the reused runs."""
        for name, count in Counter(key.algorithm for key in self.repeats).items():
            outcome = "All are identical, so its stored runs are used."
            if name in self.refused:
                outcome = f"{self.refused[name]} differs, so all of its runs are made afresh."
            yield f"{name} may be stored by other code: {count} runs were repeated. {outcome}"
        for suite in sorted(self.rounded_otherwise()):
            yield (
                f"The stored runs on {suite} are from a machine on which its library rounds "
                "differently. They are as valid as new ones, but would not repeat exactly here."
            )

    def provenance(self) -> dict[str, Any]:
        """Return the keys that reuse adds to provenance.json."""
        environments = []
        for results in self.folders:
            for each in [
                *results.provenance["computed_on"],
                *results.provenance.get("reused_computed_on", []),
            ]:
                environment = {key: value for key, value in each.items() if key != "runs"}
                if environment not in environments:
                    environments.append(environment)
        return {
            "reused": dict(Counter(key.algorithm for key in self.sources)),
            "repeated": dict(Counter(key.algorithm for key in self.repeats)),
            "made_afresh": self.refused,
            "rounded_otherwise": sorted(self.rounded_otherwise()),
            "reused_computed_on": environments,
        }


def plan_reuse(plan: Plan) -> Reuse:
    """Find the stored runs and choose the repeats, from the folders' descriptions alone."""
    if not plan.reuse:
        return Reuse(plan)
    find_source = source_finder(plan, list(map(open_results, plan.reuse)))
    sources = {key: source for key in plan.keys if (source := find_source(key))}
    groups = defaultdict(list)
    for key, source in sources.items():
        groups[key.algorithm, key.suite, source].append(key)
    repeats = {
        key: source
        for (name, suite, source), keys in groups.items()
        if not _is_by_the_same_code(source, plan, name, suite)
        for key in choose_repeats(keys)
    }
    reuse = Reuse(plan, sources, repeats)
    for results in reuse.folders:
        if not results.provenance:
            raise ValueError(f"{results.folder} cannot be reused: it has no provenance.json.")
        results.check_unaltered(*CHECKSUMMED_FILES)
    return reuse


def _is_by_the_same_code(source: Source, plan: Plan, name: str, suite: str) -> bool:
    provenance = source.results.provenance
    if plan.plugins_of(name, suite):  # What they read or import may have changed.
        return False
    return bool(
        provenance.get("fingerprints", {}).get(source.entry) == plan.code(name).fingerprint
        and provenance.get("suite_fingerprints", {}).get(suite) == plan.suites[suite].fingerprint
    )
