"""The numbers that the findings state. The words around them are in templates/."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from ipog_mvmo.algorithms import load_algorithm
from ipog_mvmo.analysis.significance import BEATS
from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.audit import Audit
from ipog_mvmo.paper.checks.centre_bias import LARGE_T0, SMALL_T0
from ipog_mvmo.paper.checks.consistency import repeated_rows
from ipog_mvmo.paper.checks.readings import OFFICIAL
from ipog_mvmo.paper.printed import METHOD

READINGS = ("literal", "default", "closest")
_OPTIONS_CHANGED = {METHOD: {}, SMALL_T0: {"t0": 1e-6}, LARGE_T0: {"t0": 1e4}}
_ABOUT_AS_MANY = 0.9


@dataclass(frozen=True)
class Facts:
    """What the verdict and the findings state, computed from an audit."""

    audit: Audit

    @property
    def counts(self) -> pd.DataFrame:
        """The outcomes of each trial that was run, by its role."""
        return self.audit.trial_counts

    @property
    def readings(self) -> pd.DataFrame:
        return self.counts[self.counts.index.isin(READINGS)]

    @cached_property
    def support_the_finding(self) -> bool:
        """Whether the runs bear out every sentence of the verdict. If not, it gives only counts."""
        counts, rivals = self.counts, list(paper.RIVALS)
        needed = counts.reindex([*rivals, "control", "default", "origin", "origin_weak"])
        if self.audit.is_subset or not needed["cases"].eq(paper.CASES).all():
            return False
        share = counts["reached"] / counts["cases"]
        return bool(
            all(map(self.is_as_described, _OPTIONS_CHANGED))
            and (2 * self.readings["lead_missed"] > self.readings["lead_cases"]).all()
            and 2 * counts.at["origin", "lead_reached"] > counts.at["origin", "lead_cases"]
            and 2 * counts.at["origin_weak", "lead_reached"] < counts.at["origin", "lead_cases"]
            and (share[rivals] > 0.5).all()
            and share["control"] >= _ABOUT_AS_MANY * share["default"]
        )

    def is_as_described(self, name: str) -> bool:
        """Return whether an entry has the budget and options that the text gives it."""
        entry = self.audit.results.entries[name]
        described = load_algorithm(METHOD).defaults | _OPTIONS_CHANGED[name]
        is_uncapped = entry.evaluations_per_dim is None
        return is_uncapped and all(described.get(k) == v for k, v in entry.options.items())

    def version(self, name: str) -> str:
        """Return the one name by which all outputs call a version of IPOG-MVMO."""
        if name not in _OPTIONS_CHANGED:
            return self.audit.label(name)
        if not self.is_as_described(name):
            return f"{self.audit.label(name)}, other settings"
        return "IPOG-MVMO (default)" if name == METHOD else self.audit.label(name)

    def label(self, role: str) -> str:
        """Describe the runs that have this role in the verdict."""
        trial = self.audit.trials[role]
        name = self.version(trial.algorithm)
        if role in paper.RIVALS:
            return f"{name}, against its own printed errors"
        if role == "control":
            return f"Control: {name}, against IPOG-MVMO's"
        return f"{name}, optimum at the origin" if trial.suite == paper.ORIGIN_SUITE else name

    @property
    def readings_tried(self) -> int:
        """The number of readings that ran on the official suite."""
        audit = self.audit
        return int(audit.reading_scores["optimum"].eq(OFFICIAL).sum()) if audit.readings else 0

    def rivals_beaten(self, name: str) -> int:
        """Count the paper's other algorithms that this version beats."""
        tests = self.audit.head_to_head
        return int((tests["algorithm"].eq(name) & tests["overall"].eq(BEATS)).sum())

    def claim(self, statistic: str) -> dict[str, Any]:
        """Return the paper's and our counts of the cases in which this statistic is lowest."""
        claims = self.audit.claims
        overall = claims["measure"].eq("lowest") & claims["cases"].eq(paper.CASES)
        return claims[overall & claims["statistic"].eq(statistic)].to_dict("records")[0]

    @cached_property
    def repeated_rows(self) -> dict[int, list[str]]:
        """By function, the algorithms whose printed row at D = 50 has the digits of D = 30."""
        rows = repeated_rows(paper.printed_errors())
        return rows["algorithm"].map(paper.LABELS).groupby(rows["function"]).agg(list).to_dict()

    @cached_property
    def far_below_together(self) -> pd.DataFrame:
        """The printed means at D = 10 where NBIPOPaCMA's and IPOG-MVMO's are both far below all
        published ones, and within a tenth of each other."""
        far, pair = self.audit.results.table("far_below.csv"), [paper.RIVALS[0], METHOD]
        if far.empty:
            return far
        rows = paper.printed_errors().merge(far.query("dim == 10 and times_lower == 10"))
        means = rows.pivot(index="function", columns="algorithm", values="mean")
        means = means.reindex(columns=pair).dropna()
        return means[means.min(axis=1) > _ABOUT_AS_MANY * means.max(axis=1)]
